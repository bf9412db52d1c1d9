// Latency, rate and fleet size of `trimtab run`, as a device in another process sees them. Build first.
// Usage: npm run bench:links -- [latency] [rate] [fleet]
import { readFileSync, writeFileSync } from "node:fs";
import { loadavg } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { formatMicroseconds, table } from "../cli/terminal/text.js";
import { compile } from "../offline/compile.js";
import type { ModelDescription } from "../src/controller/description.js";
import { Clock } from "../src/loop/clock.js";
import { SimulatedDevice, type DeviceOptions, type DeviceSummary, type LoopSummary } from "../src/loop/index.js";
import { Latencies, type LatencySummary } from "../src/loop/latency.js";
import { openBare } from "./links/bare.mjs";
import { launch, PEER, scratch, startWires, type Wire } from "./links/wires.js";

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const AIRCRAFT = JSON.parse(readFileSync(new URL("../models/aircraft.json", import.meta.url), "utf8"));
const LATENCY_SAMPLES = 400;
const RATES = { hertz: [100, 200, 500, 1000], seconds: 8 };
const FLEETS = { sizes: [100, 200, 250, 300], samples: 600 };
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

/** One `trimtab run` for all the rigs, with a log of each. Gives the summaries of both ends. */
async function fly(
  wire: Wire,
  { file, model }: ReturnType<typeof flight>,
  rigs = 1,
  options: Partial<DeviceOptions> = {},
): Promise<{ devices: DeviceSummary[]; loops: LoopSummary[] }> {
  const ends = await Promise.all(Array.from({ length: rigs }, () => wire.connect()));
  const links = ends.flatMap(([host]) => ["--link", host]);
  const args = [CLI, "run", file, "--scenario", "--json", "--log", join(scratch, "log"), ...links];
  const { child } = await launch(process.execPath, args, "ready for measurements", rigs);
  const printed = text(child.stdout!);
  const devices = await Promise.all(
    ends.map(async ([, link], rig) => {
      // Separate rigs do not share a clock, so their samples are spread over the period.
      await new Promise((resolve) => setTimeout(resolve, (1000 * rig) / rigs));
      return new SimulatedDevice(model, { link, ...options }).run();
    }),
  );
  child.kill();
  return { devices, loops: [JSON.parse(await printed)].flat() };
}

/** A tick that was itself late counts as a miss, and so does the rest of a flight that ended early. */
function missedShare({ devices }: { devices: DeviceSummary[] }, steps: number): number {
  const missed = devices.map(({ missedDeadlines, overruns, samples }) => missedDeadlines + overruns + steps - samples);
  return Math.min(1, missed.reduce((sum, count) => sum + count) / (steps * devices.length));
}

/** The share missed at each load, and the highest load that was held. */
function sharesRow(name: string, loads: number[], shares: number[]): string[] {
  const held = loads.findLast((_, i) => shares[i] < ALLOWED_MISSES);
  return [name, ...shares.map((share) => `${(100 * share).toFixed(2)}%`), String(held ?? "none")];
}

const times = ({ median, p99 }: LatencySummary): string[] => [median, p99].map(formatMicroseconds);

/** A process that sends back whatever it is sent, over the wire's library alone. */
async function startEcho(
  wire: Wire,
  onBytes: (bytes: Buffer) => void,
): Promise<{ ping(): void; close(): Promise<void> }> {
  const [host, board] = await wire.connect();
  const { child } = await launch(process.execPath, [PEER, "echo", host], "ready");
  const bare = await openBare(board, "pong", "ping", onBytes);
  return { ping: () => bare.send(PING), close: () => bare.close().then(() => void child.kill()) };
}

/** The echo runs between the aircraft's samples, so that both meet the same machine. */
async function latency(wire: Wire): Promise<string[][]> {
  const echoes = new Latencies();
  let sent = 0;
  const bare = await startEcho(wire, () => echoes.record(performance.now() - sent));
  const ping = (): void => {
    sent = performance.now();
    bare.ping();
  };
  const onSample = (): void => void setTimeout(ping, 25);
  const { devices, loops } = await fly(wire, flight(20, LATENCY_SAMPLES), 1, { onSample });
  await bare.close();
  const [trimtab, inside] = [devices[0], loops[0]].map(({ latencyMicroseconds }) => latencyMicroseconds);
  const echo = echoes.summary();
  return [[wire.name, ...times(trimtab), ...times(echo), (trimtab.median / echo.median).toFixed(2), ...times(inside)]];
}

/** The share of pings, on the simulated device's clock, that are not back by the next tick. */
async function echoMissedShare(wire: Wire, hertz: number, steps: number): Promise<number> {
  let [received, ticks, missed] = [0, 0, 0];
  const bare = await startEcho(wire, (bytes) => (received += bytes.length));
  const overruns = await new Promise<number>((resolve) => {
    const clock = new Clock(1 / hertz, () => {
      if (received < ticks * PING.length) missed++;
      if (ticks++ < steps) return bare.ping();
      clock.stop();
      resolve(clock.overruns);
    });
  });
  await bare.close();
  return Math.min(1, (missed + overruns) / steps);
}

async function rate(wire: Wire): Promise<string[][]> {
  const [shares, echoShares]: number[][] = [[], []];
  for (const hertz of RATES.hertz) {
    const steps = hertz * RATES.seconds;
    shares.push(missedShare(await fly(wire, flight(hertz, steps)), steps));
    echoShares.push(await echoMissedShare(wire, hertz, steps));
  }
  return [sharesRow(wire.name, RATES.hertz, shares), sharesRow("  bare echo", RATES.hertz, echoShares)];
}

async function fleet(wire: Wire): Promise<string[][]> {
  const aircraft = flight(20, FLEETS.samples);
  const shares: number[] = [];
  for (const size of FLEETS.sizes) shares.push(missedShare(await fly(wire, aircraft, size), FLEETS.samples));
  return [sharesRow(wire.name, FLEETS.sizes, shares)];
}

const wires = await startWires();
const PARTS = {
  latency: {
    title: `Measurement to command at 20 Hz, beside a bare echo (${LATENCY_SAMPLES} samples)`,
    header: ["link", "median", "p99", "echo median", "echo p99", "ratio of medians", "inside run: median", "p99"],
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
  for (const wire of wires) rows.push(...(await measure(wire)));
  console.log([title, ...table(rows), ""].join("\n"));
}
process.exit();
