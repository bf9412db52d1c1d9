/*
 * STRICT          The optimality conditions must hold to this share of |w|.
 * OF_LIMIT        However large |w| is, a free row may pass its limit by no more than this share of the limit.
 * MOST_MISS       Nor does any miss count as rounding above this share of the largest row, since w may have run away.
 * MOST_DRIFT      The share of |w| by which the rounding of the multipliers may move a solved w.
 * DEPENDENT       What is left of a row beside the members, as a share of |p|, is rounding below this,
 * INDEPENDENT     and is trusted above this.
 * FEASIBLE        Hard limits that miss each other by less than this share of |w| count as met.
 * LEAST_PIVOT     A guessed row's squared pivot has too few digits to build on below this.
 * OVER_COST       How far a relaxed hard limit outweighs the cost,
 * OVER_SOFT       and the soft limits,
 * MOST_OVER_COST  up to a cap that leaves w some good digits.
 * TINY            Only keeps a division finite.
 */
#if SINGLE
#define STRICT 5e-7f
#define OF_LIMIT 1e-4f
#define MOST_MISS 1e-4f
#define MOST_DRIFT 1e-4f
#define DEPENDENT 1e-6f
#define INDEPENDENT 3e-2f
#define FEASIBLE 1e-5f
#define LEAST_PIVOT 1e-6f
#define OVER_COST 1e3f
#define OVER_SOFT 1e1f
#define MOST_OVER_COST 1e4f
#define TINY 1e-16f
#else
#define STRICT 1e-13
#define OF_LIMIT 1e-9
#define MOST_MISS 1e-6
#define MOST_DRIFT 1e-8
#define DEPENDENT 1e-11
#define INDEPENDENT 1e-4
#define FEASIBLE 1e-9
#define LEAST_PIVOT 1e-11
#define OVER_COST 1e7
#define OVER_SOFT 1e3
#define MOST_OVER_COST 1e10
#define TINY 1e-30
#endif
