// A board on Trimtab's binary link. Fill in the functions at the top, and put any other work in loop(). Then:
//   trimtab run MODEL --link "serial:PORT?baud=BAUD"      (`trimtab firmware` prints it, with TRIMTAB_MODEL_BAUD)
// Values are in the model's units, in the order that trimtab_model.h lists.
#include "trimtab_device.h"

// Where samples are too short to wait for loop(), an AVR serves the link from a timer interrupt. The functions below
// then interrupt loop(): keep them short, declare what they share with it volatile, and leave Serial, and any bus or
// converter that they use, to them alone. If loop() is always quick, you may make this 0.
#if TRIMTAB_MODEL_SHORT_SAMPLES && defined(TIMER0_COMPB_vect)
#define SERVE_FROM_INTERRUPT 1
#else
#define SERVE_FROM_INTERRUPT 0
#endif

static trimtab_device device;

static void readSensors(trimtab_device_real readings[TRIMTAB_MODEL_READINGS]) {
  for (int i = 0; i < TRIMTAB_MODEL_READINGS; i++) readings[i] = 0;
}

#if TRIMTAB_MODEL_DISTURBANCES > 0
static void readDisturbances(trimtab_device_real disturbances[TRIMTAB_MODEL_DISTURBANCES]) {
  for (int i = 0; i < TRIMTAB_MODEL_DISTURBANCES; i++) disturbances[i] = 0;
}
#endif

static void applyInput(const trimtab_device_real input[TRIMTAB_MODEL_INPUTS]) {
  (void)input;
}

// While the rig is in manual, write the operator's input and return true.
static bool readManualInput(trimtab_device_real input[TRIMTAB_MODEL_INPUTS]) {
  (void)input;
  return false;
}

// ---- The link ----

static uint32_t lastMicros;
static uint64_t sinceSample;  // In microseconds. micros() itself wraps after 71 minutes.
static bool isAnswered;

static void writeToPort(void *, const uint8_t *bytes, size_t length) { Serial.write(bytes, length); }

static void beginSample() {
  trimtab_device_real readings[TRIMTAB_MODEL_READINGS], manual[TRIMTAB_MODEL_INPUTS];
  readSensors(readings);
#if TRIMTAB_MODEL_DISTURBANCES > 0
  trimtab_device_real disturbances[TRIMTAB_MODEL_DISTURBANCES];
  readDisturbances(disturbances);
#else
  const trimtab_device_real *disturbances = NULL;
#endif
  trimtab_device_sample(&device, readings, disturbances, NULL);
  trimtab_device_set_manual(&device, readManualInput(manual) ? manual : NULL);
  applyInput(trimtab_device_input(&device));  // The plan's next input, until this sample's command arrives.
  isAnswered = false;
}

static void serveLink() {
  while (Serial.available() > 0) {
    if (!trimtab_device_receive(&device, (uint8_t)Serial.read())) continue;
    applyInput(trimtab_device_input(&device));
    isAnswered = true;
  }
  const uint32_t now = micros();
  sinceSample += (uint32_t)(now - lastMicros);
  lastMicros = now;
  if (sinceSample < TRIMTAB_MODEL_PERIOD_MICROSECONDS) return;
  sinceSample -= TRIMTAB_MODEL_PERIOD_MICROSECONDS;  // Not set to 0, which would let the clock drift.
  beginSample();
}

#if SERVE_FROM_INTERRUPT
// About once a millisecond, on the timer that millis() already runs. Other interrupts go on meanwhile.
ISR(TIMER0_COMPB_vect) {
  TIMSK0 &= ~_BV(OCIE0B);
  interrupts();
  serveLink();
  noInterrupts();
  TIMSK0 |= _BV(OCIE0B);
}
#endif

void setup() {
  Serial.begin(TRIMTAB_MODEL_BAUD);
  // With a random number or a boot counter in place of 0, the controller notices every restart at once.
  trimtab_device_init(&device, writeToPort, NULL, 0, NULL);
  applyInput(trimtab_device_input(&device));

  // Set up your sensors and actuators before this point: the first sample is due at once.
  sinceSample = TRIMTAB_MODEL_PERIOD_MICROSECONDS;
  lastMicros = micros();
#if SERVE_FROM_INTERRUPT
  TIMSK0 |= _BV(OCIE0B);
#endif
}

void loop() {
#if !SERVE_FROM_INTERRUPT
  // Waits briefly for each command, so that it acts at once, and cannot overflow Serial's buffer during other work.
  do serveLink();
  while (!isAnswered && sinceSample < TRIMTAB_MODEL_WAIT_MICROSECONDS);
#endif
  // Other work goes here.
}
