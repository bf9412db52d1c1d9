/* Which code serves each kind of table. */
#include "solver/dense-optimum.h"
#if STAGEWISE
#include "solver/sweep-map.h"
#else
#include "solver/dense-map.h"
#endif
#if FILTER
#include "solver/filter-factor.h"
#else
#include "solver/triangular-factor.h"
#endif
