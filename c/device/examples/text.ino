// A board on Trimtab's text link, with no library. Set the constants, fill in the two functions, then:
//   trimtab run MODEL --link "serial:PORT?format=text"
const int READINGS = 4, INPUTS = 2;
const uint32_t PERIOD_MICROSECONDS = 50000;
const float SAFE_INPUT[INPUTS] = {0, 0};

static float readSensor(int) { return 0; }
static void applyInput(const float *) {}

static uint32_t lastSample, samples, missed;
static char line[16 + 26 * INPUTS];
static size_t length;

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
  applyInput(input);
  missed = 0;
}

void setup() {
  Serial.begin(115200);
  applyInput(SAFE_INPUT);
  lastSample = micros();
}

void loop() {
  while (Serial.available() > 0) {
    const char c = Serial.read();
    if (c != '\n' && length < sizeof line - 1) line[length++] = c;
    if (c != '\n') continue;
    line[length] = '\0';
    length = 0;
    takeCommand(line);
  }
  if ((uint32_t)(micros() - lastSample) < PERIOD_MICROSECONDS) return;
  lastSample += PERIOD_MICROSECONDS;
  if (++missed > 4) applyInput(SAFE_INPUT);  // Three missed commands are bridged by holding the input.
  Serial.print(samples++);
  for (int i = 0; i < READINGS; i++) {
    Serial.print(',');
    Serial.print(readSensor(i), 6);
  }
  Serial.println();
}
