/* FMI 2.0 for co-simulation. A sample runs in the step that holds its instant, on the inputs at that step's start. */
#include "NAME.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include "fmu/types.h"

typedef double real;

#include "tables.h"
#include "fmu/sampler.h"

/* ---- The interface ---- */

typedef struct {
  sampler state;
  fmi2CallbackLogger logger;
  void *environment;
  char name[128];
  int has_warned_of_step;
} instance;

static sampler *state_of(fmi2Component c) { return &((instance *)c)->state; }

static fmi2Status report(fmi2Component c, fmi2Status status, const char *message) {
  const instance *fmu = (const instance *)c;
  const char *category = status == fmi2Error ? "logStatusError" : "logStatusWarning";
  if (fmu->logger) fmu->logger(fmu->environment, fmu->name, status, category, message);
  return status;
}

static fmi2Status failing_if(fmi2Component c, const char *fault) { return fault ? report(c, fmi2Error, fault) : fmi2OK; }

static fmi2Status unsupported(fmi2Component c) { return failing_if(c, "this FMU does not have that capability"); }

static fmi2Status check_references(fmi2Component c, const fmi2ValueReference at[], size_t count, int to_set) {
  for (size_t i = 0; i < count; i++) {
    if (at[i] >= VALUES) return failing_if(c, "there is no variable with that value reference");
    if (to_set && is_output[at[i]] && state_of(c)->samples > 0) return failing_if(c, "an output cannot be set");
  }
  return fmi2OK;
}

FMU_API const char *fmi2GetTypesPlatform(void) { return "default"; }

FMU_API const char *fmi2GetVersion(void) { return "2.0"; }

FMU_API fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                                      const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
  instance *fmu = (instance *)calloc(1, sizeof *fmu);
  (void)resources, (void)visible, (void)logging;
  if (!fmu) return NULL;
  if (callbacks) fmu->logger = callbacks->logger, fmu->environment = callbacks->componentEnvironment;
  if (name) strncpy(fmu->name, name, sizeof fmu->name - 1);
  start_sampler(&fmu->state);
  if (type == fmi2CoSimulation && guid && !strcmp(guid, MODEL_GUID)) return fmu;
  report(fmu, fmi2Error, "this binary is for co-simulation, with the modelDescription.xml that came with it");
  free(fmu);
  return NULL;
}

FMU_API void fmi2FreeInstance(fmi2Component c) { free(c); }

FMU_API fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                                       fmi2Boolean has_stop, fmi2Real stop) {
  (void)has_tolerance, (void)tolerance, (void)has_stop, (void)stop;
  state_of(c)->start_time = state_of(c)->time = start;
  return fmi2OK;
}

FMU_API fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return (void)c, fmi2OK; }

/* The commands' start values are what the plant already has. What is set by now holds from the start, whatever the lead. */
FMU_API fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
  NAME_real input[NAME_INPUTS];
  sampler *s = state_of(c);
  if (NAME_reset(&s->controller, block(s, COMMAND_AT, NAME_INPUTS, input), NULL) != 0) return failing_if(c, "a command's start is not finite");
  return failing_if(c, pass_changes(s, 0));
}

FMU_API fmi2Status fmi2DoStep(fmi2Component c, fmi2Real from, fmi2Real length, fmi2Boolean is_final) {
  instance *fmu = (instance *)c;
  const double due = samples_due(&fmu->state, from, length), before = fmu->state.values[STATUS_AT];
  fmi2Status status = fmi2OK;
  (void)is_final;
  if (!(length > 0 && due < 1e9)) return failing_if(c, "the communication step must be positive and finite");
  if (due > 1 && !fmu->has_warned_of_step++) {
    status = report(c, fmi2Warning, "the communication step is longer than the model's sampleTime, so commands are lost");
  }
  for (long k = 0; k < (long)due; k++) {
    if (failing_if(c, run_sample(&fmu->state)) != fmi2OK) return fmi2Error;
  }
  fmu->state.time = from + length;
  const double now = fmu->state.values[STATUS_AT];
  return now != NAME_SOLVED && now != before ? report(c, fmi2Warning, NAME_status_name((int)now)) : status;
}

FMU_API fmi2Status fmi2Terminate(fmi2Component c) { return (void)c, fmi2OK; }

FMU_API fmi2Status fmi2Reset(fmi2Component c) { return start_sampler(state_of(c)), fmi2OK; }

#define ACCESSORS(getter, setter, type)                                                               \
  FMU_API fmi2Status getter(fmi2Component c, const fmi2ValueReference at[], size_t count, type values[]) { \
    if (check_references(c, at, count, 0) != fmi2OK) return fmi2Error;                                \
    for (size_t i = 0; i < count; i++) values[i] = (type)state_of(c)->values[at[i]];                  \
    return fmi2OK;                                                                                    \
  }                                                                                                   \
  FMU_API fmi2Status setter(fmi2Component c, const fmi2ValueReference at[], size_t count, const type values[]) { \
    if (check_references(c, at, count, 1) != fmi2OK) return fmi2Error;                                \
    for (size_t i = 0; i < count; i++) state_of(c)->values[at[i]] = values[i];                        \
    return fmi2OK;                                                                                    \
  }

ACCESSORS(fmi2GetReal, fmi2SetReal, fmi2Real)
ACCESSORS(fmi2GetInteger, fmi2SetInteger, fmi2Integer)
ACCESSORS(fmi2GetBoolean, fmi2SetBoolean, fmi2Boolean)
#include "fmu/saving.h"
#include "fmu/unused.h"
