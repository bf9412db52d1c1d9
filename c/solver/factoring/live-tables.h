/* What is a constant table in other controllers lies in this one's memory. */
#define unit (s->unit)
#define give (s->give)
#define stated_slope (s->stated_slope)
#define W (s->W)
#if SQUARED
#define shrink (s->shrink)
#endif
#define F ((causal_map){s->F_values, 0})
#define H ((causal_map){s->H_values, 0})
#define V ((causal_map){s->V_values, 1})

typedef struct {
  const real *values;
  int is_answer;
} causal_map;

/* How a change ends, in the order of the header's names. */
enum { ACCEPTED, OVERFLOWS, NOT_CONVEX, UNDETERMINED, NO_LQR, NOT_STABILISABLE, UNSUPPORTED };
