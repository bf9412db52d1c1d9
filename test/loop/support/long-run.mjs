// Both ends and the broker in one process, through the package's own export. Prints the memory in use, early and late.
import { readFileSync } from "node:fs";
import { ControlLoop, SimulatedDevice } from "trimtab-mpc/loop";
import { startBroker } from "../../../dist/src/links/mqtt/broker.js";

const [file, log] = process.argv.slice(2);
const compiled = JSON.parse(readFileSync(file, "utf8"));
const broker = await startBroker();
const shared = { link: `${broker.url}/long`, steps: 100_000, timeout: 60 };
const memory = {};

function onSample({ step }) {
  if (step % 60 === 0) loop.setReference({ state: [0, 0, 0, step % 120 === 0 ? 10 : 0] });
  const moment = { 19_999: "early", 99_999: "late" }[step];
  if (!moment) return;
  // Twice, since buffers are released only after the collection that frees their owners.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  memory[moment] = heapUsed + external;
}

const loop = new ControlLoop(compiled, { ...shared, log, onSample });
await Promise.all([loop.run(), new SimulatedDevice(compiled.model, { ...shared, lockstep: true }).run()]);
await broker.close();
console.log(JSON.stringify(memory));
