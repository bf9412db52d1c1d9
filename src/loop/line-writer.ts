import { open, type FileHandle } from "node:fs/promises";

const FLUSH_MILLISECONDS = 100;
const MAX_BACKLOG_CHARACTERS = 64 << 20;

/**
 * Writes a file in the background: a slow or full disk costs the file, never the loop. It grows in place, so that a
 * crash leaves what came before. An earlier file is untouched until there is something to write.
 */
export class LineWriter {
  /** Why the file is incomplete, if it is. */
  failure?: string;
  private file?: FileHandle;
  private backlog = "";
  private timer?: NodeJS.Timeout;
  private flushing = Promise.resolve();

  constructor(
    private readonly path: string,
    private header: string,
    private readonly onFailure: (failure: string) => void,
  ) {}

  /** `text` has its own line ends. */
  write(text: string): void {
    if (this.failure) return;
    if (this.backlog.length > MAX_BACKLOG_CHARACTERS) return this.fail("the disk is too slow");
    this.backlog += text;
    this.timer ??= setTimeout(() => this.flush(), FLUSH_MILLISECONDS);
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    if (this.timer) this.flush();
    await this.flushing;
    await this.file?.close().catch((error: Error) => this.fail(error.message));
  }

  private flush(): void {
    this.flushing = this.flushing.then(() => this.writeBacklog()).catch((error: Error) => this.fail(error.message));
  }

  private async writeBacklog(): Promise<void> {
    const text = this.header + this.backlog;
    this.header = this.backlog = "";
    this.timer = undefined;
    this.file ??= await open(this.path, "w");
    await this.file.appendFile(text);
  }

  private fail(why: string): void {
    if (this.failure) return;
    this.failure = `${this.path} is incomplete: ${why}`;
    this.backlog = "";
    this.onFailure(this.failure);
  }
}
