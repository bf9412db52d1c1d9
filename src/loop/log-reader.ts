import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { z } from "zod";
import { InputError } from "../errors.js";
import { CHANGE_KINDS, type Change } from "../links/change.js";
import { headerSchema, LOG_FORMAT, LOG_VERSION, recordSchema, type LogHeader, type LogRecord } from "./log-format.js";

const KNOWN_TYPES: unknown[] = recordSchema.options.map((option) => option.shape.type.value);

function parseJson(text: string): Record<string, unknown> | undefined {
  try {
    const data: unknown = JSON.parse(text);
    return typeof data === "object" && data !== null ? (data as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a log of any length, a line at a time. */
export class LogReader {
  /** Whether the last line was cut short, as by a crash or a power cut. */
  truncated = false;
  private line = 0;
  private readonly stream;
  private readonly lines: AsyncIterator<string>;

  constructor(private readonly path: string) {
    this.stream = createReadStream(path);
    this.lines = createInterface({ input: this.stream, crlfDelay: Infinity })[Symbol.asyncIterator]();
  }

  async header(): Promise<LogHeader> {
    const data = parseJson((await this.nextLine()) ?? "");
    if (data?.format !== LOG_FORMAT) {
      throw new InputError(`${this.path}: is not a Trimtab log, or its first line is damaged; run --log writes one`);
    }
    if (typeof data.version === "number" && data.version > LOG_VERSION) {
      throw new InputError(`${this.path}: is a version ${data.version} log, from a newer Trimtab; update to read it`);
    }
    return this.validate(headerSchema, data);
  }

  /** Skips kinds of record that a later release has added. */
  async next(): Promise<LogRecord | undefined> {
    for (let text = await this.nextLine(); text !== undefined; text = await this.nextLine()) {
      const data = parseJson(text);
      if (data && KNOWN_TYPES.includes(data.type)) return this.validate(recordSchema, data);
      const kind = CHANGE_KINDS.find((known) => known === data?.type);
      if (kind) return { type: "change", change: { [kind]: data![kind] ?? null } as Change };
      if (typeof data?.type === "string") continue;
      const damaged = this.error("is damaged; cut the log before this line to replay the start");
      if ((await this.nextLine()) !== undefined) throw damaged;
      this.truncated = true;
      break;
    }
    return undefined;
  }

  /** An error at the line last read. */
  error(problem: string): InputError {
    return new InputError(`${this.path}:${this.line}: ${problem}`);
  }

  close(): void {
    this.stream.destroy();
  }

  private validate<Data>(schema: z.ZodType<Data>, data: unknown): Data {
    const result = schema.safeParse(data);
    if (result.success) return result.data;
    const { path, message } = result.error.issues[0];
    throw this.error(`is damaged at ${z.core.toDotPath(path)} (${message})`);
  }

  /** The next line that is not blank. */
  private async nextLine(): Promise<string | undefined> {
    for (;;) {
      const { done, value } = await this.lines.next().catch((error: NodeJS.ErrnoException) => {
        const why = { ENOENT: "no such file", EISDIR: "it is a folder", EACCES: "permission denied" }[error.code ?? ""];
        throw new InputError(`${this.path}: cannot be read: ${why ?? error.message}`);
      });
      if (done) return undefined;
      this.line++;
      const text = (value as string).trim();
      if (text) return text;
    }
  }
}
