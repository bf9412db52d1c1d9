import { onTestFinished } from "vitest";
import { ControlLoop } from "../../../src/loop/index.js";
import { until } from "../../links/support/processes.js";

/** A loop in the test's own process, once it listens. */
export async function startOn(link: string, compiled, options = {}) {
  const notices: string[] = [];
  const loop = new ControlLoop(compiled, { link, timeout: 0, onNotice: (text) => notices.push(text), ...options });
  const ended = loop.run();
  const stop = () => (loop.stop(), ended);
  onTestFinished(async () => void (await stop().catch(() => {})));
  const says = (text: string) => until(() => notices.find((notice) => notice.includes(text)));
  await Promise.race([says("ready for measurements"), ended]);
  return { loop, notices, ended, stop, says };
}
