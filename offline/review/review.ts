// Whether a design will survive a real plant, and what to change if not.
import { sensedSignalsOf } from "../../src/controller/sensor-tables.js";
import { compile, type CompileOptions } from "../compile.js";
import { parseModel } from "../model/parse.js";
import { dynamicsFindings } from "./dynamics.js";
import type { Finding } from "./finding.js";
import { hardLimitFindings } from "./hard-limits.js";
import type { Margin } from "./margins.js";
import { reviewNoise, type InputNoise } from "./noise.js";
import type { LoopPole } from "./poles.js";
import { rangesOf, type StatedRanges } from "./ranges.js";
import type { Point } from "./response.js";
import { reviewRobustness, type Robustness } from "./robustness.js";
import { reviewWork, type Search } from "./search.js";
import { reviewSettling, type LoadOffset, type Rest } from "./settling.js";
import { subjectOf, type Subject } from "./subject.js";
import { timingFindings } from "./timing.js";

export interface ReviewOptions extends Omit<CompileOptions, "onWarning"> {
  /** Of the wrong plants and the search. */
  seed?: number;
  samples?: number;
  ranges?: StatedRanges;
}

export interface Review {
  name: string;
  sampleTime: number;
  /** What to mend, the gravest first, and what is only worth knowing. */
  findings: Omit<Finding, "isNote">[];
  notes: Omit<Finding, "isNote">[];
  stable: boolean;
  poles: LoopPole[];
  margins: Margin[];
  sensors: string[];
  noise: InputNoise[];
  references: Rest[];
  loads: LoadOffset[];
  robustness: Robustness;
  search: Search;
}

/** Where the poles and the margins say less than they seem to. */
function caveatsOf({ compiled: { model }, linear }: Subject): Finding[] {
  const slow = sensedSignalsOf(model).findIndex(({ every = 1 }) => every > 1);
  const key = `${model.measures}s[${slow}].every`;
  const caveats: [boolean, string, string][] = [
    [slow >= 0, key, `the poles, margins and noise are those with every reading present; only the flights have ${key}`],
    [
      linear.law.state.norm() === 0,
      "weights.output",
      "no state or output is weighted, so the loop acts only while a limit binds, and only the flights test it",
    ],
    [
      !model.scenario,
      "scenario",
      "with no scenario, no limit binds in the flights; add one that works the plant as the rig will",
    ],
  ];
  return caveats.flatMap(([applies, key, message]) =>
    applies ? [{ topic: "margins", key, message, isNote: true }] : [],
  );
}

/** `compile`'s warnings start with their key. The review says more than they do of an unstable loop. */
function warningFindings(warnings: string[]): Finding[] {
  return warnings
    .filter((message) => !message.includes("closed loop is unstable"))
    .map((message) => {
      const key = /^[\w.[\]]+/.exec(message)?.[0] ?? "weights";
      return { topic: key === "horizon" ? "horizon" : "references", key, message: message.replace(`${key}: `, "") };
    });
}

export function review(data: unknown, options: ReviewOptions = {}): { review: Review; response: Point[] } {
  const { seed = 1, samples, ranges: stated = {}, ...forCompile } = options;
  const { onProgress = () => {} } = options;
  const warnings: string[] = [];
  const compiled = compile(data, { ...forCompile, onWarning: (message) => warnings.push(message) });
  onProgress("finding the poles and margins");
  const subject = subjectOf(parseModel(data), compiled);
  const ranges = rangesOf(subject, stated);
  const { stable, poles, margins, response } = subject.linear;
  const noisy = reviewNoise(subject);
  onProgress("flying each reference");
  const settled = reviewSettling(subject);
  onProgress("flying wrong plants");
  const wronged = reviewRobustness(subject, seed);
  onProgress("searching for the hardest sample");
  const searched = reviewWork(subject, ranges, seed, samples);
  const timing = timingFindings(subject);
  const all = [
    ...dynamicsFindings(subject),
    ...wronged.findings,
    ...timing,
    ...hardLimitFindings(compiled.model),
    ...settled.findings,
    ...warningFindings(warnings).filter(({ key }) => !timing.some((finding) => finding.key === key)),
    ...noisy.findings,
    ...searched.findings,
    ...caveatsOf(subject),
  ];
  const those = (areNotes: boolean): Review["findings"] =>
    all.filter(({ isNote = false }) => isNote === areNotes).map(({ topic, key, message }) => ({ topic, key, message }));
  const { name, sampleTime } = compiled.model;
  return {
    response,
    review: {
      name,
      sampleTime,
      findings: those(false),
      notes: those(true),
      stable,
      poles,
      margins,
      sensors: sensedSignalsOf(compiled.model).map((signal) => signal.name),
      noise: noisy.noise,
      references: settled.references,
      loads: settled.loads,
      robustness: wronged.robustness,
      search: searched.search,
    },
  };
}
