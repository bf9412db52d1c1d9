/* Which code serves each kind of table. */
#if LIVE
#include "solver/factoring/kinds.h"
#else
#if DENSE_OPTIMUM
#include "solver/dense-optimum.h"
#else
#include "solver/staged/windows.h"
#include "solver/staged/recurrence.h"
#include "solver/staged/free-plan.h"
#include "solver/staged/kinds.h"
#endif
#if STAGED_MAPS
#include "solver/staged/sweeps.h"
#else
#if STAGEWISE
#include "solver/sweep-map.h"
#else
#include "solver/dense-map.h"
#endif
#endif
#endif
#if FILTER
#include "solver/filter-factor.h"
#else
#include "solver/triangular-factor.h"
#endif
