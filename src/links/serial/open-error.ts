import { readdir } from "node:fs/promises";
import { SerialPort } from "serialport";
import { InputError } from "../../errors.js";

async function listPorts(): Promise<string[]> {
  try {
    return (await SerialPort.list()).map(({ path }) => path);
  } catch {
    // On Linux the listing needs udevadm, which containers and small systems lack.
    const names = await readdir("/dev").catch(() => []);
    return names.filter((name) => /^(tty(ACM|USB|AMA|S)|rfcomm)\d+$/.test(name)).map((name) => `/dev/${name}`);
  }
}

export function isAbsent(error: Error): boolean {
  return /no such file|not found/i.test(error.message);
}

/** Why a port did not open, with the mend. */
export async function explainOpenError(path: string, error: Error): Promise<InputError> {
  if (/lock|busy|access denied/i.test(error.message)) {
    return new InputError(`${path} is in use; close the serial monitor or other program that has it open`);
  }
  if (/permission denied/i.test(error.message)) {
    return new InputError(`${path}: permission denied; on Linux, join the group that owns it (usually dialout)`);
  }
  const problem = isAbsent(error)
    ? "does not exist"
    : `cannot be opened as a serial port (${error.message.replace(/^Error:? /, "")})`;
  const ports = await listPorts();
  const found = ports.length > 0 ? `Serial ports here: ${ports.join(", ")}` : "No serial ports were found";
  return new InputError(`${path} ${problem}. ${found}`);
}
