// Chooses a state-space model's order: up a ladder of subspace fits while they gain, then down again a mode at a time.
import { indices } from "../../algebra/matrices.js";
import { longestStretch, type DataRecord } from "../data/record.js";
import { ModesFit } from "./fit.js";
import { orderOf, type ModalModel, type Mode } from "./modes.js";
import { Subspace } from "./subspace.js";

export interface ModalTask {
  record: DataRecord;
  /** The ways to look at the data that are worth a try. */
  views: { delays: number[]; stride: number }[];
  atRest: boolean;
  order?: number;
  onProgress(message: string): void;
  /** Whether a model with this misfit is as good as one with the best, or near enough for the simpler to win. */
  isAsGood(misfit: number, best: number): boolean;
}

export const LARGEST_ORDER = 40;
const LADDER = [1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 32];
/** The climb ends this many states above its last gain. */
const PATIENCE = 6;
/** How many of the weakest modes are tried for removal. */
const REMOVALS = 3;
/** A mode must gain this many times what it would by chance. */
const EVIDENCE = 4;
/** A mode that takes over this share of the test to settle may be an integrator. */
const SLOW_SHARE = 0.05;

/** For each view, fits of rising order. Once one view has done well, another is followed little further than that. */
function climb({ record, views, atRest, order, isAsGood, onProgress }: ModalTask): ModesFit[][] {
  const levels = record.stretches.map(() => record.outputs.map(() => 0));
  const orders = order ? [order, ...LADDER.filter((rung) => rung > order).slice(0, 2)] : LADDER;
  let best = { misfit: Infinity, order: 0, view: 0 };
  const ladders = views.map(({ delays, stride }, view) => {
    const subspace = new Subspace(record, delays, stride);
    const fits: ModesFit[] = [];
    for (const rung of orders.filter((rung) => rung <= subspace.largestOrder)) {
      onProgress(`a state-space model of order ${rung}`);
      const start = { modes: subspace.modes(rung), delays, feedthrough: null, settling: [], levels, atRest };
      const { misfit } = fits[fits.push(new ModesFit(record, start, "glance")) - 1];
      if (!isAsGood(best.misfit, misfit)) best = { misfit, order: rung, view };
      if (rung >= best.order + (best.view === view ? PATIENCE : PATIENCE / 2)) break;
    }
    return fits;
  });
  return ladders.filter((fits) => fits.length > 0);
}

/** Models with one or two states fewer, the likeliest first. */
function smaller({ model, sizes }: ModesFit): ModalModel[] {
  const strength = (at: number): number => sizes[at] * Math.hypot(...model.modes[at].c.flat());
  const weakest = indices(sizes.length).sort((a, b) => strength(a) - strength(b));
  // A slow mode can be large, and still only follow the noise's wander.
  const radii = model.modes.map(({ radius }) => radius);
  const suspects = new Set([...weakest.slice(0, REMOVALS), radii.indexOf(Math.max(...radii))]);
  const removed = sizes.length > 1 ? [...suspects].map((at) => model.modes.toSpliced(at, 1)) : [];
  // A pair that dies away before it has turned far may be one lag.
  const flattened = model.modes.flatMap((mode, at) =>
    mode.kind === "ringing" && mode.angle < 1 - mode.radius ? [model.modes.with(at, undriven(mode, "real"))] : [],
  );
  return [...removed, ...flattened].map((modes) => ({ ...model, modes }));
}

/** The mode as another, real, kind, seen in the outputs as before. The next fit finds its drives. */
function undriven(mode: Mode, kind: "real" | "integrating"): Mode {
  const part = Math.hypot(...mode.c.map(([re]) => re)) >= Math.hypot(...mode.c.map(([, im]) => im)) ? 0 : 1;
  return {
    ...{ kind, angle: 0, radius: kind === "real" ? mode.radius : 1 },
    b: mode.b.map(() => [0, 0]),
    c: mode.c.map((c) => [c[part], 0]),
    starts: mode.starts.map(() => ({ state: [0, 0], drift: [0, 0] })),
  };
}

/** Models in which one more of the slow modes is an integrator. A slow pair may be one that drifts. */
function integrating({ model, record }: ModesFit): ModalModel[] {
  const isSlow = ({ kind, radius, angle }: Mode): boolean =>
    kind !== "integrating" && Math.hypot(1 - radius, angle) * SLOW_SHARE * longestStretch(record) < 1;
  return model.modes.flatMap((mode, at) =>
    isSlow(mode) ? [{ ...model, settling: [], modes: model.modes.with(at, undriven(mode, "integrating")) }] : [],
  );
}

/** Models in which one more output is free of the integrators. The least trace of one would make it run away. */
function settled({ model, record }: ModesFit): ModalModel[] {
  const moved = indices(record.outputs.length).filter((i) => !model.settling.includes(i));
  if (moved.length < 2 || !model.modes.some(({ kind }) => kind === "integrating")) return [];
  return moved.map((i) => ({
    ...model,
    settling: [...model.settling, i],
    modes: model.modes.map((mode) => (mode.kind === "integrating" ? { ...mode, c: mode.c.with(i, [0, 0]) } : mode)),
  }));
}

/** The first rung that is as good as any, or rather the one above it: a mode too many is removed, but none is added. */
function startingRung(ladders: ModesFit[][], { isAsGood }: ModalTask): ModesFit {
  const rungs = ladders.flat().sort((a, b) => orderOf(a.model) - orderOf(b.model));
  const least = Math.min(...rungs.map(({ misfit }) => misfit));
  const first = rungs.find(({ misfit }) => isAsGood(misfit, least)) ?? rungs[0];
  const ladder = ladders.find((fits) => fits.includes(first))!;
  return ladder.slice(ladder.indexOf(first) + 1).find(({ misfit }) => misfit < 1.1 * first.misfit) ?? first;
}

/** Undefined if the data has too few rows for a subspace fit. */
export function searchModes(task: ModalTask): ModesFit | undefined {
  const { record, order, isAsGood } = task;
  const ladders = climb(task);
  if (ladders.length === 0) return undefined;
  let fit = new ModesFit(record, startingRung(ladders, task).model, "rough");
  const feedthrough = record.outputs.map(() => record.drives.map(() => 0));
  const direct = new ModesFit(record, { ...fit.model, feedthrough }, "glance");
  if (!isAsGood(fit.misfit, direct.misfit)) fit = direct;

  // What a model has more must show on the rows held out, and be beyond chance on the rest.
  let best = fit.misfit;
  const simplify = (models: ModalModel[], isForced = false): boolean => {
    const trials: ModesFit[] = [];
    const suffices = (trial: ModesFit): boolean => isAsGood(trial.misfit, best) || fit.evidenceOver(trial) < EVIDENCE;
    const found = models.some((model) => suffices(trials[trials.push(new ModesFit(record, model, "rough")) - 1]));
    if (!found && !(isForced && trials.length > 0)) return false;
    fit = found ? trials.at(-1)! : trials.sort((a, b) => a.misfit - b.misfit)[0];
    best = isAsGood(fit.misfit, best) ? Math.min(best, fit.misfit) : fit.misfit;
    return true;
  };
  while (
    simplify(
      smaller(fit).filter((model) => orderOf(model) >= (order ?? 1)),
      order !== undefined,
    )
  );
  while (simplify(integrating(fit))) while (!order && simplify(smaller(fit)));
  while (simplify(settled(fit)));
  if (order && orderOf(fit.model) !== order)
    fit = ladders.map(([first]) => first).sort((a, b) => a.misfit - b.misfit)[0];
  if (fit.model.feedthrough) simplify([{ ...fit.model, feedthrough: null }]);
  return new ModesFit(record, fit.model, "fine");
}
