import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { deflateSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { variablesIn } from "../../offline/files/arrays/read.js";
import { rowsOf } from "../../offline/files/arrays/variables.js";
import { filesNamedIn, readDataFile } from "../../offline/files/read.js";
import { parseModel } from "../../offline/model/parse.js";
import { InputError } from "../../src/errors.js";
import { Random } from "../../src/random.js";
import { PROJECT, scratchFolder } from "../support/cli.js";

const FOLDER = join(PROJECT, "test/fixtures/arrays");
const FILES = readdirSync(FOLDER).filter((name) => /\.(mat|npz)$/.test(name));
// prettier-ignore
const matrices = { A: [[0, 1, 0], [-2.5, -0.3, 1], [0, 0, -4]], B: [[0, 1], [0.5, 0], [3, 0]], C: [[1, 0, 0]] };
const modelWith = (plant: object) => ({
  sampleTime: 0.1,
  horizon: 5,
  plant: { time: "continuous", ...plant },
  weights: { output: 1, input: 1 },
});

function fromBytes(bytes: Uint8Array | string, plant = {}) {
  const file = join(scratchFolder(), "plant.mat");
  writeFileSync(file, bytes);
  return parseModel(modelWith({ file, ...plant }));
}

const octaveText = (variables: Record<string, number[][]>) =>
  Object.entries(variables)
    .map(
      ([name, rows]) =>
        `# name: ${name}\n# type: matrix\n# rows: ${rows.length}\n# columns: ${rows[0].length}\n${rows.map((row) => row.join(" ")).join("\n")}\n`,
    )
    .join("\n");

test.each(FILES.filter((name) => !/complex|object|flat/.test(name)))("%s gives the written plant", (name) => {
  expect(parseModel(modelWith({ file: join(FOLDER, name) }))).toEqual(parseModel(modelWith(matrices)));
});

test.each(["row", "column"])("flat lists that scipy saves each as a %s fit the plant", (side) => {
  const written = { A: [[0, 1], [0, -0.5]], B: [[0], [2]], C: [[3, 0]] }; // prettier-ignore
  const file = join(FOLDER, `scipy-flat-${side}.mat`);
  expect(parseModel(modelWith({ file }))).toEqual(parseModel(modelWith(written)));
});

test("the file is found from the model's folder, also for the true plant and in a copy of the data", () => {
  const folder = scratchFolder();
  const file = relative(folder, join(FOLDER, "scipy.mat"));
  const scenario = {
    steps: 1,
    plant: {
      file,
      B: [
        [1, 1],
        [1, 1],
        [1, 1],
      ],
    },
  };
  writeFileSync(join(folder, "model.json"), JSON.stringify({ ...modelWith({ file }), scenario }));
  expect(filesNamedIn(join(folder, "model.json"))).toEqual([1, 2].map(() => join(FOLDER, "scipy.mat")));
  const written = { ...modelWith(matrices), scenario: { steps: 1, plant: { B: scenario.plant.B } } };
  expect(parseModel(structuredClone(readDataFile(join(folder, "model.json"))))).toEqual(parseModel(written));
});

test.each<[string, () => unknown, RegExp]>([
  ["a complex matrix", () => fromBytes(readFileSync(join(FOLDER, "numpy-complex.npz"))), /plant.file: .*A is complex/],
  [
    "an object",
    () => fromBytes(readFileSync(join(FOLDER, "octave-object.mat"))),
    /no A or B \(it holds "sys"\).*ssdata/,
  ],
  ["no B", () => fromBytes(octaveText({ A: [[1]], K: [[1]] })), /no B \(it holds "A" and "K"\)/],
  ["a descriptor's E", () => fromBytes(octaveText({ ...matrices, E: matrices.A })), /two ways.*disturbances.*E·dx/],
  ["another rate", () => fromBytes(octaveText({ ...matrices, Ts: [[0.2]] }), { time: "discrete" }), /Ts is 0.2, but/],
  ["continuous time", () => fromBytes(octaveText({ ...matrices, Ts: [[0]] }), { time: "discrete" }), /Ts is 0, which/],
  [
    "a dead time on an output",
    () => fromBytes(octaveText({ ...matrices, OutputDelay: [[2]] })),
    /OutputDelay is not read/,
  ],
  [
    "a dead time in doubt",
    () => fromBytes(octaveText({ ...matrices, InputDelay: [[2], [0]] }), { time: "discrete" }),
    /in samples or in time/,
  ],
  ["a file cut short", () => fromBytes(readFileSync(join(FOLDER, "scipy.mat")).subarray(0, 300)), /cut short/],
  ["other text", () => fromBytes("1,2\n3,4\n"), /not a .mat .* or .npz file/],
  ["no file", () => parseModel(modelWith({ file: "gone.mat" })), /plant.file: gone.mat: cannot be read/],
])("%s is refused with the reason", (_, read, message) => {
  expect(read).toThrow(InputError);
  expect(read).toThrow(message);
});

test("a saved Ts of 0 and InputDelay give the kind of time and the dead times", () => {
  const saved = octaveText({ ...matrices, Ts: [[0]], InputDelay: [[0.25], [0]] });
  expect(fromBytes(saved, { time: undefined })).toEqual(parseModel(modelWith({ ...matrices, deadTime: [0.25, 0] })));
  expect(fromBytes(saved, { deadTime: 0 })).toEqual(parseModel(modelWith(matrices)));
});

test("files that unpack to too much are refused", () => {
  const zeros = Buffer.alloc(70e6);
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const header = readFileSync(join(FOLDER, "scipy.mat")).subarray(0, 128);
  for (const [side, message] of [
    [3000, /A is too large/],
    [3, /unpacks to over 64 MB/],
  ] as const) {
    words(14, zeros.length - 8, 6, 8, 6, 0, 5, 8, side, side, 0x10001, 65, 9, 8 * side * side).copy(zeros);
    const packed = deflateSync(zeros, { level: 1 });
    expect(() => fromBytes(Buffer.concat([header, words(15, packed.length), packed]), { B: [[1]] })).toThrow(message);
  }
  const archive = Buffer.from(zipSync({ "A.npy": zeros.subarray(0, 9e6) }, { level: 1 }));
  expect(() => fromBytes(archive, { B: [[1]] })).toThrow(/A is too large/);
  archive.writeUInt32LE(200, archive.indexOf("PK\x01\x02") + 24);
  expect(() => fromBytes(archive, { B: [[1]] })).toThrow(/damaged/);
});

test.each(FILES.filter((name) => !/(numpy|scipy)-mixed/.test(name)))(
  "a damaged %s is read or refused in a line",
  (name) => {
    const sound = readFileSync(join(FOLDER, name));
    for (let seed = 0; seed < 60 * Number(process.env.SWEEP ?? 1); seed++) {
      const random = new Random(seed);
      const below = (end: number) => Math.floor(random.uniform() * end);
      const bytes = Buffer.from(sound.subarray(0, seed % 10 ? undefined : below(sound.length)));
      for (let i = 0; i <= seed % 6; i++) bytes[below(bytes.length)] = [0, 255, below(256)][below(3)];
      try {
        for (const variable of variablesIn(bytes)) if (variable.kind === "numbers") rowsOf(variable);
      } catch (error) {
        expect(error, `seed ${seed}`).toBeInstanceOf(InputError);
      }
    }
  },
  300_000,
);
