// The numbers that the controller and its C twin share. Generated C defines those that it uses from this file.

/** As in a model file, a limit this large is none. A reading this large is a fault, which would swamp the estimate. */
export const ABSURD = 1e17;

/** The share of its range to which a solved input must be known, and the same for one that a limit holds firmly. */
export const RESOLUTION = 1e-6;
export const HELD_RESOLUTION = 1e-3;

/** A covariance whose variances are within this share of the steady ones is the steady one. */
export const SETTLED = 1e-10;
/** The steady covariance for a changed plant is sought for at most this many samples. */
export const MOST_SETTLING = 2000;
/** A row of a covariance's root with a smaller squared length has underflowed. */
export const LEAST_VARIANCE = 1e-280;
/** No doubt grows past this many times its steady size, so that a mode that nothing sees cannot overflow. */
export const MOST_DOUBT = 1e6;
/** A first estimate from only some readings, or for a changed plant, has this many times the steady doubt. */
export const ROUGH_START_DOUBT = 100;
/** The square of the share of a state by which rounding may move the state at rest. */
export const HANDOVER_ROUNDING = 1e-10;
/** A mode counts as seen if the sensors that remain would pin it down with this share of their noise. */
export const SHARPENED_NOISE = 0.01;

/** Noise does not explain a difference of this many standard deviations. */
export const SIGNIFICANT = 4;
/** A healthy quantised reading can stand while the model is still being put right, so to be stuck takes this many. */
export const STUCK_SPREADS = 8;
/** A quantum, the least change that a sensor has shown, counts as noise of this share of it, up to a cap. */
export const QUANTUM_SPREAD = 0.75;
export const MOST_QUANTUM_SPREAD = 8;
/** A measured state has no stated noise, so its noise is learnt over about this many changes. */
export const NOISE_MEMORY = 256;
/** A sensor's score is the mean square of its surprises, in standard deviations, over about this many readings. */
export const SCORE_MEMORY = 16;
/** One surprise counts for no more than this, so it takes two to disagree. */
export const MOST_SCORE = 200;
export const DISAGREEING_SCORE = 16;
export const AGREEING_SCORE = 4;
/** A reading that has stood for this many samples disagrees, once it has held the estimate back by this many deviations. */
export const FROZEN_SAMPLES = 10;
export const FROZEN_OUTPUT = 20;
export const FROZEN_STATE = 6;
/** With no estimator, the states are looked at this often, and one must be the same at this many more looks. */
export const FROZEN_PERIOD = 8;
export const FROZEN_CHECKS = 2;

/** Counts of samples stop here, so that the sum of two fits in 32 bits. */
export const MOST_COUNT = 1e9;

/** Those that are whole numbers in C. */
export const COUNTS = {
  FROZEN_PERIOD,
  FROZEN_CHECKS,
  MOST_SETTLING,
  NOISE_MEMORY,
  SCORE_MEMORY,
  FROZEN_SAMPLES,
  MOST_COUNT,
};
/** Those that differ in single precision. */
export const IN_FLOAT = { RESOLUTION: 1e-3, HELD_RESOLUTION: 1e-1, SETTLED: 1e-4, LEAST_VARIANCE: 1e-34 };
