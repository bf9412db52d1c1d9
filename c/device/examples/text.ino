// A board on Trimtab's text link, with no library. Set the constants, fill in the two functions, then:
//   trimtab run MODEL --link "serial:PORT?format=text"
const int READINGS = 4, INPUTS = 2;  // READINGS counts any measured disturbances, which come last.
const uint32_t PERIOD_MICROSECONDS = 50000;
const float SAFE_INPUT[INPUTS] = {0, 0};

static float readSensor(int) { return 0; }
static void applyInput(const float *) {}

static uint32_t lastSample, samples, missed;
static float acting[INPUTS];
static char line[16 + 26 * INPUTS];
static size_t length;

static void act(const float *input) {
  for (int i = 0; i < INPUTS; i++) acting[i] = input[i];
  applyInput(acting);
}

// Takes "SEQ,u1,u2,..." if it is whole and answers the newest measurement.
static void takeCommand(char *at) {
  float input[INPUTS];
  if (strtoul(at, &at, 10) + 1 != samples) return;
  for (int i = 0; i < INPUTS; i++) {
    char *field = at + 1;
    if (*at != ',') return;
    input[i] = strtod(field, &at);
    if (at == field) return;
  }
  if (*at != '\0') return;
  act(input);
  missed = 0;
}

static void readPort() {
  while (Serial.available() > 0) {
    const char c = Serial.read();
    if (c != '\n' && length < sizeof line - 1) line[length++] = c;
    if (c != '\n') continue;
    line[length] = '\0';
    length = 0;
    takeCommand(line);
  }
}

// "@SEQ,v1,v2,...;u1,u2,...". The @ tells it from debug output, and the inputs show whether commands act.
static void sendMeasurement() {
  Serial.print('@');
  Serial.print(samples++);
  for (int i = 0; i < READINGS; i++) {
    Serial.print(',');
    Serial.print(readSensor(i), 6);
  }
  for (int i = 0; i < INPUTS; i++) {
    Serial.print(i == 0 ? ';' : ',');
    Serial.print(acting[i], 6);
  }
  Serial.println();
}

void setup() {
  Serial.begin(115200);
  act(SAFE_INPUT);
  lastSample = micros() - PERIOD_MICROSECONDS;
}

void loop() {
  readPort();
  if ((uint32_t)(micros() - lastSample) >= PERIOD_MICROSECONDS) {
    lastSample += PERIOD_MICROSECONDS;
    sendMeasurement();
    if (++missed > 4) act(SAFE_INPUT);  // Three missed commands are bridged by holding the input.
    // Waits briefly for the command, which could overflow Serial's buffer during other work.
    const uint32_t sent = micros();
    while (missed > 0 && micros() - sent < 30000 && micros() - lastSample < PERIOD_MICROSECONDS / 2) readPort();
  }
  // Other work goes here.
}
