// npm run bench:identify -- speed | accuracy [FIRST END] | n4sid [FIRST END]: the figures of docs/identify.md.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { identify, readTable } from "../dist/offline/index.js";
import { experiment, flyTruePlant, judge, range, seededProcess } from "../test/identify/support/plants.js";
import { meanFit, seededStructure, simulateModel } from "../test/identify/support/structures.js";

const LARGEST_PEER_ORDER = 14;
const folder = mkdtempSync(join(tmpdir(), "trimtab-"));

function writeCsv(name: string, columns: number[][], header: string[] = []): string {
  const lines = columns[0].map((_, k) => columns.map((column) => column[k]).join());
  writeFileSync(join(folder, name), `${[header.join(), ...lines].join("\n").trim()}\n`);
  return join(folder, name);
}

async function speed(): Promise<void> {
  const seconds: number[] = [];
  for (const rows of [10_000, 100_000]) {
    const { inputs, outputs } = seededProcess(1, { size: 4, rows });
    const [columns, options] = experiment(inputs, outputs);
    const path = writeCsv("data.csv", Object.values(columns), Object.keys(columns));
    const began = process.cpuUsage();
    identify(await readTable(path), options);
    const { user, system } = process.cpuUsage(began);
    seconds.push((user + system) / 1e6);
    console.log(`4×4, ${rows} rows: ${seconds.at(-1)!.toFixed(1)} s of CPU, to read and to fit`);
  }
  console.log(`ten times the rows take ${(seconds[1] / seconds[0]).toFixed(1)} times as long`);
}

function accuracy(seeds: number[]): void {
  const results = seeds.map((seed) => {
    const { plant, inputs, outputs } = seededProcess(seed);
    const found = identify(...experiment(inputs, outputs));
    return { ...judge(found, plant), flights: flyTruePlant(found.model, plant) };
  });
  const accurate = results.filter(({ gainError, deadTimeError }) => gainError < 0.05 && deadTimeError < 1).length;
  console.log(`all gains within 5% and all dead times within a sample: ${accurate} of ${seeds.length}`);
  const offset = Math.max(...results.flatMap(({ flights }) => flights.map((flight) => flight.offset)));
  console.log(`the largest offset on a true plant, as a share of the change of set point: ${offset.toExponential(1)}`);
  for (const key of ["gains", "deadTimes", "timeConstants"] as const) {
    const covered = results.flatMap((result) => result.covered[key]);
    console.log(`intervals that cover the true ${key}: ${covered.filter(Boolean).length} of ${covered.length}`);
  }
}

/** The best mean fit of any order, chosen on the very rows that judge it. */
function peerFit({ fitted, judged }: ReturnType<typeof seededStructure>): number {
  const [a, b] = [fitted, judged].map(({ inputs, outputs }, n) => writeCsv(`${n}.csv`, [...inputs, ...outputs]));
  const m = fitted.inputs.length;
  const script = `pkg load control; warning off; a = csvread("${a}"); b = csvread("${b}"); y = b(:, ${m + 1}:end); best = -Inf;
    for order = 1:${LARGEST_PEER_ORDER}
      try
        error = y - lsim(n4sid(iddata(a(:, ${m + 1}:end), a(:, 1:${m}), 1), order, "s", 20), b(:, 1:${m}));
        best = max(best, mean(100 * (1 - sqrt(sumsq(error) ./ sumsq(y - mean(y))))));
      end
    end
    printf("%.6f", best)`;
  return Number(
    execFileSync("octave", ["--no-gui", "--quiet", "--eval", script], {
      encoding: "utf8",
      stdio: "pipe",
      timeout: 300_000,
      killSignal: "SIGKILL",
    }),
  );
}

function againstN4sid(seeds: number[]): void {
  for (const seed of seeds) {
    const plant = seededStructure(seed);
    const { fitted, judged } = plant;
    const { model } = identify(...experiment(fitted.inputs, fitted.outputs));
    const fits = [
      meanFit(judged.outputs, simulateModel(model, judged.inputs)),
      peerFit(plant),
      meanFit(judged.outputs, judged.clean),
    ];
    const [ours, peer, truth] = fits.map((fit) => fit.toFixed(1));
    console.log(
      `seed ${seed}, ${fitted.outputs.length}×${fitted.inputs.length}: Trimtab ${ours}%, n4sid ${peer}%, the true plant ${truth}%`,
    );
  }
}

const [part = "speed", first = "0", end = part === "accuracy" ? "50" : "24"] = process.argv.slice(2);
const seeds = range(Number(end)).slice(Number(first));
try {
  await (part === "accuracy" ? accuracy(seeds) : part === "n4sid" ? againstN4sid(seeds) : speed());
} finally {
  rmSync(folder, { recursive: true, force: true });
}
