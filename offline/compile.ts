import { requireKnownKeys, requireOneOf } from "../src/controller/arguments.js";
import { METRICS, seal, type CompiledController, type Metric } from "../src/controller/compiled.js";
import { InputError } from "../src/errors.js";
import { unstableHorizonWarning } from "./design/diagnoses.js";
import { targetWarnings } from "./design/target-warnings.js";
import { draftController } from "./draft.js";
import { parseModel } from "./model/parse.js";
import { deadTimeWarnings, referenceWarnings } from "./model/warnings.js";
import { madeAdjustable } from "./qp/adjustable/index.js";
import { Trials } from "./tuning/trials.js";
import { tune } from "./tuning/tune.js";

/** A setting that is left out is chosen by `compile`. */
export interface CompileOptions {
  metric?: Metric;
  /** ADMM's step size, as a multiple of γ*. */
  gamma?: number;
  /** The paper's relaxation α: 0.5 is plain ADMM. */
  alpha?: number;
  /** `dense` suits short horizons; `stagewise` is linear in the horizon. Both give the same inputs. */
  form?: "dense" | "stagewise";
  onProgress?: (message: string) => void;
  /** Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

const GAMMA_RANGE = 1e9;

function requireOptions(options: CompileOptions): void {
  requireKnownKeys("options", options, ["metric", "gamma", "alpha", "form", "onProgress", "onWarning"]);
  const { metric = "optimal", form = "dense", gamma = 1, alpha = 0.5 } = options;
  requireOneOf("metric", metric, METRICS);
  requireOneOf("form", form, ["dense", "stagewise"]);
  if (!(Number.isFinite(gamma) && gamma >= 1 / GAMMA_RANGE && gamma <= GAMMA_RANGE)) {
    throw new InputError(`gamma is ${gamma}; give a multiple of γ* from 1e-9 to 1e9`);
  }
  if (!(Number.isFinite(alpha) && alpha > 0 && alpha <= 1)) {
    throw new InputError(`alpha is ${alpha}; give a number above 0 and at most 1 (0.5 is plain ADMM)`);
  }
}

/** The offline step: from a model file's data to a controller that is plain JSON data. The same input gives the same result. */
export function compile(model: unknown, options: CompileOptions = {}): CompiledController {
  requireOptions(options);
  const { onProgress = () => {}, onWarning = (message) => console.warn(`trimtab: ${message}`) } = options;
  const parsed = parseModel(model);
  onProgress("building the problem");
  const draft = draftController(parsed, options.form);
  const warning = unstableHorizonWarning(parsed, draft.closedLoop);
  const warnings = [referenceWarnings, deadTimeWarnings, targetWarnings].flatMap((warningsOf) => warningsOf(parsed));
  for (const message of [...warnings, ...(warning ? [warning] : [])]) onWarning(message);

  onProgress("collecting samples to tune on");
  const trials = new Trials(draft);
  const { settings, iterations } = tune(trials, draft.qp, options, onProgress);
  const { metric, gamma, alpha } = settings;
  const { gammaStar, condition: after } = draft.metrics.get(metric);
  const condition = { before: draft.metrics.get("none").condition, after };
  const tuning = { ...draft.provisional.tuning, metric, gammaStar, gamma, alpha, condition, iterations };
  // Whoever fixes the metric or the step size is given the paper's plain method.
  const isFree = options.metric === undefined && options.gamma === undefined;
  const qp = { ...trials.tables(settings), ...(isFree && { adaptsMetric: true }) };
  if (!parsed.description.adjustable) return seal({ ...draft.provisional, tuning, qp });
  const adjustable = madeAdjustable(parsed, draft.formulation, qp, draft.qp.rows, options.form);
  const size = {
    form: adjustable.qp.adjustable?.isDense ? "dense" : "stagewise",
    rows: adjustable.rowChannel.length,
  } as const;
  return seal({ ...draft.provisional, tuning: { ...tuning, ...size }, ...adjustable });
}
