import { lstat, realpath, stat } from "node:fs/promises";

const PSEUDO_TERMINAL = /^\/dev\/(pts\/|ttys)\d+$/;

/** Tells a device from the one that replaces it after replugging. Windows has no such file. */
async function deviceAt(path: string): Promise<string | undefined> {
  const file = process.platform === "win32" ? undefined : await stat(path).catch(() => undefined);
  return file && `${file.rdev}:${file.ino}`;
}

async function linkAt(path: string): Promise<string | undefined> {
  const file = await lstat(path).catch(() => undefined);
  return file?.isSymbolicLink() ? `${file.ino}:${file.ctimeMs}` : undefined;
}

/** What a port's path led to when it was opened. */
export class DeviceFile {
  private constructor(
    private readonly path: string,
    private readonly device: string | undefined,
    private readonly link: string | undefined,
    private readonly isPseudoTerminal: boolean,
  ) {}

  static async at(path: string): Promise<DeviceFile> {
    const target = await realpath(path).catch(() => path);
    return new DeviceFile(path, await deviceAt(path), await linkAt(path), PSEUDO_TERMINAL.test(target));
  }

  async isGone(): Promise<boolean> {
    return (await deviceAt(this.path)) !== this.device;
  }

  /** A pseudo-terminal's number passes to the next program that wants one, which may be somebody's shell. */
  async mayReopen(): Promise<boolean> {
    return !this.isPseudoTerminal || (await linkAt(this.path)) !== this.link;
  }
}
