import { defineConfig } from "vitest/config";

/** These fly against a clock, so they run after the others, one file at a time. */
const REAL_TIME = [
  "test/ui/live.test.ts",
  "test/excite/road.test.ts",
  "test/loop/{brokers,failures,hil,mqtt,mqtt-docs,standby,steering}.test.ts",
  "test/firmware/{emulated,sketches}.test.ts",
];

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: "computed", include: ["test/**/*.test.ts"], exclude: REAL_TIME, maxWorkers: "100%" },
      },
      { extends: true, test: { name: "real time", include: REAL_TIME, maxWorkers: 1, sequence: { groupOrder: 1 } } },
    ],
  },
});
