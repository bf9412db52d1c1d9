import { defineConfig } from "vitest/config";

/** These fly against a clock, so they run after the others, one file at a time. */
const REAL_TIME = [
  "test/ui/live.test.ts",
  "test/loop/{hil,standby}.test.ts",
  "test/firmware/{emulated,sketches}.test.ts",
];
/** These mostly wait, on generous deadlines, so several can share the cores. */
const WAITING = ["test/loop/{brokers,failures,mqtt,mqtt-docs,steering}.test.ts", "test/excite/road.test.ts"];

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: "computed",
          include: ["test/**/*.test.ts"],
          exclude: [...REAL_TIME, ...WAITING],
          maxWorkers: "100%",
          // Otherwise each file loads and warms the compiler afresh.
          isolate: false,
        },
      },
      { extends: true, test: { name: "waiting", include: WAITING, maxWorkers: 4, sequence: { groupOrder: 1 } } },
      { extends: true, test: { name: "real time", include: REAL_TIME, maxWorkers: 1, sequence: { groupOrder: 2 } } },
    ],
  },
});
