// Latency, rate and fleet size of `trimtab run`, as a device in another process sees them. Build first.
// Usage: npm run bench:links -- [latency] [rate] [fleet]
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { loadavg } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { formatMicroseconds, table } from "../cli/terminal/text.js";
import { compile } from "../offline/compile.js";
import type { ModelDescription } from "../src/controller/description.js";
import { SimulatedDevice, type DeviceOptions, type DeviceSummary } from "../src/loop/index.js";
import { Latencies, type LatencySummary } from "../src/loop/latency.js";
import { openBare } from "./links/bare.mjs";
import { launch, PEER, scratch, startWires, type Wire } from "./links/wires.js";

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const AIRCRAFT = JSON.parse(readFileSync(new URL("../models/aircraft.json", import.meta.url), "utf8"));
const LATENCY_SAMPLES = 400;
const RATES = { hertz: [100, 200, 500, 1000, 2000, 4000], seconds: 4 };
const FLEETS = { sizes: [50, 100, 200, 300, 400], samples: 200 };
const ALLOWED_MISSES = 0.01;
/** About the size of the aircraft's measurement, in any format. */
const PING = Buffer.alloc(100, "a");

/** The aircraft, climbing and descending for as long as it takes. Its model is discrete, so any clock can run it. */
function flight(hertz: number, steps: number): { file: string; model: ModelDescription } {
  const legs = Array.from({ length: Math.ceil(steps / 60) }, (_, leg) => leg);
  const reference = legs.map((leg) => ({ step: 60 * leg, state: [0, 0, 0, leg % 2 === 0 ? 10 : 0] }));
  const compiled = compile({ ...AIRCRAFT, sampleTime: 1 / hertz, scenario: { steps, reference } });
  const file = join(scratch, `aircraft-${hertz}-${steps}.json`);
  writeFileSync(file, JSON.stringify(compiled));
  return { file, model: compiled.model };
}

/** One `trimtab run` for all the rigs, with a log of each. */
async function fly(
  wire: Wire,
  { file, model }: ReturnType<typeof flight>,
  rigs = 1,
  options: Partial<DeviceOptions> = {},
): Promise<DeviceSummary[]> {
  const ends = await Promise.all(Array.from({ length: rigs }, () => wire.connect()));
  const links = ends.flatMap(([host]) => ["--link", host]);
  const args = [CLI, "run", file, "--scenario", "--log", join(scratch, "log"), ...links];
  const { child } = await launch(process.execPath, args, "ready for measurements", rigs);
  const closed = once(child, "close");
  const summaries = await Promise.all(
    ends.map(async ([, link], rig) => {
      // Separate rigs do not share a clock, so their samples are spread over the period.
      await new Promise((resolve) => setTimeout(resolve, (1000 * rig) / rigs));
      return new SimulatedDevice(model, { link, ...options }).run();
    }),
  );
  child.kill();
  await closed;
  return summaries;
}

/** A tick that was itself late counts as a miss, and so does the rest of a flight that ended early. */
function missedShare(summaries: DeviceSummary[], steps: number): number {
  const missed = summaries.map(
    ({ missedDeadlines, overruns, samples }) => missedDeadlines + overruns + steps - samples,
  );
  return Math.min(1, missed.reduce((sum, count) => sum + count) / (steps * summaries.length));
}

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
const times = ({ median, p99 }: LatencySummary): string[] => [median, p99].map(formatMicroseconds);

/** The echo runs between the aircraft's samples, so that both meet the same machine. */
async function latency(wire: Wire): Promise<string[]> {
  const [host, board] = await wire.connect();
  const { child } = await launch(process.execPath, [PEER, "echo", host], "ready");
  const echoes = new Latencies();
  let sent = 0;
  const bare = await openBare(board, "pong", "ping", () => echoes.record(performance.now() - sent));
  const ping = (): void => {
    sent = performance.now();
    bare.send(PING);
  };
  const onSample = (): void => void setTimeout(ping, 25);
  const [{ latencyMicroseconds: trimtab }] = await fly(wire, flight(20, LATENCY_SAMPLES), 1, { onSample });
  await bare.close();
  child.kill();
  const echo = echoes.summary();
  return [wire.name, ...times(trimtab), ...times(echo), (trimtab.median / echo.median).toFixed(2)];
}

async function rate(wire: Wire): Promise<string[]> {
  const shares: string[] = [];
  let held = 0;
  for (const hertz of RATES.hertz) {
    const steps = hertz * RATES.seconds;
    const share = missedShare(await fly(wire, flight(hertz, steps)), steps);
    shares.push(percent(share));
    if (share < ALLOWED_MISSES) held = hertz;
  }
  return [wire.name, ...shares, `${held} Hz`];
}

async function fleet(wire: Wire): Promise<string[]> {
  const aircraft = flight(20, FLEETS.samples);
  const shares: number[] = [];
  for (const size of FLEETS.sizes) shares.push(missedShare(await fly(wire, aircraft, size), FLEETS.samples));
  return [wire.name, ...shares.map(percent), String(FLEETS.sizes.findLast((_, i) => shares[i] < ALLOWED_MISSES) ?? 0)];
}

const wires = await startWires();
const PARTS = {
  latency: {
    title: `Measurement to command at 20 Hz, beside a bare echo (${LATENCY_SAMPLES} samples)`,
    header: ["link", "median", "p99", "echo median", "echo p99", "ratio of medians"],
    measure: latency,
    wires,
  },
  rate: {
    title: `Missed deadlines by rate (${RATES.seconds} s each)`,
    header: ["link", ...RATES.hertz.map((hertz) => `${hertz} Hz`), "highest under 1%"],
    measure: rate,
    wires,
  },
  fleet: {
    title: `Missed deadlines by number of aircraft at 20 Hz, on one process and one broker (${FLEETS.samples} samples)`,
    header: ["broker", ...FLEETS.sizes.map(String), "most under 1%"],
    measure: fleet,
    wires: wires.filter(({ name }) => name === "aedes" || name === "mosquitto"),
  },
};

const wanted = process.argv.slice(2);
for (const [name, { title, header, measure, wires }] of Object.entries(PARTS)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  console.error(`${name}: measuring, at a load average of ${loadavg()[0].toFixed(1)}`);
  const rows = [header];
  for (const wire of wires) rows.push(await measure(wire));
  console.log([title, ...table(rows), ""].join("\n"));
}
process.exit();
