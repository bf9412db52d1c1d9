// A controller on the board itself. Fill in the three functions at the top: this file is yours, and is never replaced.
// Values are in the model's units, and src/NAME.h names each signal's place.
#include "src/NAME.h"

static NAME_t controller;

// NAN for a reading that failed.
static void readSensors(NAME_real measurement[NAME_MEASUREMENTS]) {
  for (int i = 0; i < NAME_MEASUREMENTS; i++) measurement[i] = 0;
}

static void applyInput(const NAME_real u[NAME_INPUTS]) {
  (void)u;
}

// Before each sample. The references start at the operating point. To move them, for instance:
#if FOLLOWS_OUTPUTS
//   const NAME_real target[NAME_OUTPUTS] = {1};
//   NAME_set_reference(&controller, NULL, target, NULL);
#else
//   const NAME_real target[NAME_STATES] = {1};
//   NAME_set_reference(&controller, target, NULL, NULL);
#endif
static void updateController() {
#if NAME_DISTURBANCES > 0
  const NAME_real measured[NAME_DISTURBANCES] = {0};
  NAME_set_disturbance(&controller, measured);
#endif
}

static const uint64_t PERIOD_MICROSECONDS = (uint64_t)(1e6 * NAME_SAMPLE_TIME + 0.5);
static uint64_t sinceSample = PERIOD_MICROSECONDS;  // micros() itself wraps after 71 minutes.
static uint32_t lastMicros;
static int lastStatus = NAME_SOLVED;
#if NAME_DELAY > 0
static NAME_real waiting[NAME_DELAY][NAME_INPUTS];  // The model's delay: each input acts this many samples later.
#endif

static void runSample() {
  NAME_real measurement[NAME_MEASUREMENTS], u[NAME_INPUTS];
  readSensors(measurement);
#if NAME_DELAY > 0
  applyInput(waiting[0]);
#endif
  updateController();
  const int status = NAME_step(&controller, measurement, u);
#if NAME_DELAY > 0
  memmove(waiting, waiting + 1, sizeof waiting - sizeof u);
  memcpy(waiting[NAME_DELAY - 1], u, sizeof u);
#else
  applyInput(u);
#endif
  if (status != lastStatus) Serial.println(NAME_status_name(status));
  lastStatus = status;
}

void setup() {
  Serial.begin(115200);
  NAME_init(&controller);
  applyInput(NAME_safe_input(&controller));

  // Once this has passed on your board, you may delete it, which saves its flash and its time.
  const int failed = NAME_self_test(&controller);
  Serial.print(failed ? F("self-test failed at sample ") : F("self-test passed"));
  if (failed) Serial.print(failed);
  Serial.println();
  while (failed) delay(1000);

  NAME_reset(&controller, NAME_safe_input(&controller), NULL);
#if NAME_DELAY > 0
  for (int k = 0; k < NAME_DELAY; k++) memcpy(waiting[k], NAME_safe_input(&controller), sizeof waiting[k]);
#endif
  lastMicros = micros();
}

void loop() {
  const uint32_t now = micros();
  sinceSample += (uint32_t)(now - lastMicros);
  lastMicros = now;
  if (sinceSample >= 2 * PERIOD_MICROSECONDS) {
    Serial.println(F("a sample was missed: shorten the horizon, lengthen sampleTime or use a faster board"));
    sinceSample = PERIOD_MICROSECONDS;
  }
  if (sinceSample >= PERIOD_MICROSECONDS) {
    sinceSample -= PERIOD_MICROSECONDS;
    runSample();
  }
}
