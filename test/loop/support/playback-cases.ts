const SAFE = -1;
const INITIAL = -2;
/** The plan of sample k is 10k, 10k + 1, 10k + 2. */
const command = (seq: number) => ({ seq, plan: [10 * seq, 10 * seq + 1, 10 * seq + 2] });
const stop = (seq: number) => ({ seq, status: "stopped", plan: [SAFE] });

/** The commands that arrive in each sample, and the input at its end. The C library is held to the same cases. */
export const PLAYBACK_CASES = [
  {
    name: "holds its initial input, plays a plan out, falls safe and recovers",
    delay: 0,
    samples: [[], [command(1)], [], [], [], [command(5)]],
    expected: [INITIAL, 10, 11, 12, SAFE, 50],
  },
  {
    name: "applies no command that is late, or from the future",
    delay: 0,
    samples: [[command(0)], [], [command(1), command(3)], [command(2)]],
    expected: [0, 1, 2, SAFE],
  },
  {
    name: "falls safe at once when the controller stops",
    delay: 0,
    samples: [[command(0)], [command(1), stop(1)], [], [command(3)], [stop(3)]],
    expected: [0, SAFE, SAFE, 30, SAFE],
  },
  {
    name: "ignores a stop that a newer command has overtaken",
    delay: 0,
    samples: [[command(0)], [command(1), stop(0)], []],
    expected: [0, 10, 11],
  },
  {
    name: "holds a prompt command back for the model's delay",
    delay: 1,
    samples: [[command(0)], [command(1)], [command(2)], [], [], [], []],
    expected: [INITIAL, 0, 10, 20, 21, 22, SAFE],
  },
  {
    name: "adds nothing to a delay that the link has supplied",
    delay: 1,
    samples: [[], [command(0)], [command(1)], [command(2)], [], [command(3)], []],
    expected: [INITIAL, 0, 10, 20, 21, 22, SAFE],
  },
  {
    name: "keeps the newer of two commands that swapped places",
    delay: 2,
    samples: [[command(0)], [], [command(2), command(1)], [], [], []],
    expected: [INITIAL, INITIAL, 0, 1, 20, 21],
  },
  {
    name: "stays safe until a new controller's command is due",
    delay: 2,
    samples: [[command(0)], [stop(0)], [command(2)], [], []],
    expected: [INITIAL, SAFE, SAFE, SAFE, 20],
  },
];
