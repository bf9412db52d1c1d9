/* The solver's own maps and optimum, and all that makes them. */
#include "solver/factoring/row-loops.h"
#if STAGEWISE
#include "solver/sweep-map.h"
#else
#include "solver/factoring/row-map.h"
#endif
#include "solver/factoring/narrow.h"
#include "solver/factoring/triangle.h"
#include "solver/factoring/riccati.h"
#include "solver/factoring/spread.h"
#include "solver/factoring/coefficients.h"
#include "solver/factoring/assembly.h"
#include "solver/factoring/units.h"
#if STAGEWISE
#include "solver/factoring/swept-maps.h"
#else
#include "solver/factoring/dense-maps.h"
#endif
#include "solver/factoring/simulation.h"
#include "solver/factoring/simulated-optimum.h"
#include "solver/factoring/refactoring.h"
#if ADJUSTMENT
#include "solver/factoring/grid.h"
#if SAMPLER
#include "solver/factoring/hold.h"
#include "solver/factoring/reach.h"
#include "solver/factoring/sampler.h"
#endif
#include "solver/factoring/root-finder.h"
#include "solver/factoring/doubling.h"
#include "solver/factoring/lqr.h"
#include "solver/factoring/terminal.h"
#include "solver/factoring/adjustment.h"
#endif
