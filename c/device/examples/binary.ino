// A board on Trimtab's binary link. Fill in readSensors and applyInput, then:
//   trimtab run MODEL --link serial:PORT
#include "trimtab_device.h"

static trimtab_device device;
static uint32_t lastSample;

// In the model's units, in the order that trimtab_model.h lists.
static void readSensors(trimtab_device_real readings[TRIMTAB_MODEL_READINGS]) {
  for (int i = 0; i < TRIMTAB_MODEL_READINGS; i++) readings[i] = 0;
}

static void applyInput(const trimtab_device_real input[TRIMTAB_MODEL_INPUTS]) {
  (void)input;
}

static void writeToPort(void *, const uint8_t *bytes, size_t length) { Serial.write(bytes, length); }

void setup() {
  Serial.begin(115200);
  // With a random number or a boot counter in place of 0, the controller notices every restart at once.
  trimtab_device_init(&device, writeToPort, NULL, 0, NULL);
  applyInput(trimtab_device_input(&device));
  lastSample = micros();
}

void loop() {
  while (Serial.available() > 0) {
    if (trimtab_device_receive(&device, (uint8_t)Serial.read())) applyInput(trimtab_device_input(&device));
  }
  if ((uint32_t)(micros() - lastSample) >= TRIMTAB_MODEL_PERIOD_MICROSECONDS) {
    lastSample += TRIMTAB_MODEL_PERIOD_MICROSECONDS;  // Not micros(), which would let the clock drift.
    trimtab_device_real readings[TRIMTAB_MODEL_READINGS];
    readSensors(readings);
    trimtab_device_sample(&device, readings, NULL, NULL);
    applyInput(trimtab_device_input(&device));  // The plan's next input, until this sample's command arrives.
  }
}
