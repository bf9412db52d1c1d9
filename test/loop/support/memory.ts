import { setImmediate } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { deliver } from "../../../src/links/link.js";
import { ControlLoop } from "../../../src/loop/index.js";

/** A link of one's own, as a user of the library would write it. */
export function memoryLink() {
  const link = {
    name: "memory",
    sent: [],
    closed: false,
    listener: undefined,
    onSend: (message): unknown => link.sent.push(message),
    open: async (listener) => void (link.listener = listener),
    send: (message) => void link.onSend(message),
    close: async () => void (link.closed = true),
    receive: (message) => link.listener && deliver(link.listener, message),
  };
  return link;
}

/** A running loop whose device is the test. */
export async function startLoop(compiled, options = {}) {
  const link = memoryLink();
  const notices: string[] = [];
  const loop = new ControlLoop(compiled, { link, timeout: 0, onNotice: (text) => notices.push(text), ...options });
  const ended = loop.run();
  const stop = () => (loop.stop(), ended);
  // Its last words take up to a second, and the next test need not wait for them.
  onTestFinished(() => void stop().catch(() => {}));
  await setImmediate();
  /** Delivers the measurements together, and returns the last command that they cause. */
  const ask = async (...measurements) => {
    const before = link.sent.length;
    for (const measurement of measurements) link.receive({ measurement });
    await setImmediate();
    return link.sent.slice(before).at(-1);
  };
  return { loop, link, notices, ended, stop, ask };
}
