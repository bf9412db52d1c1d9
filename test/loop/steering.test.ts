// Changes from the command line, a file, a pipe and a real terminal.
import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { Shorthand } from "../../cli/live/shorthand.js";
import { readLines } from "../../cli/live/line-source.js";
import { compile } from "../../offline/compile.js";
import { Controller } from "../../src/controller/controller.js";
import { replayLog } from "../../src/loop/index.js";
import { aircraft } from "../links/support/models.js";
import { background, modelFile, start, startController, until } from "../links/support/processes.js";
import { aedes, mqttClient } from "../links/support/wires.js";
import { CLI, parseCsv, scratchFolder, trimtab } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { findTool } from "../support/tools.js";
import { HEATER, ROOM } from "./support/models.js";

const python = findTool("python3", "typing at a terminal");
const mkfifo = findTool("mkfifo", "changes through a named pipe");
const heater = compile({ ...HEATER, states: [{ name: "T1" }], weights: { state: 1, move: 0.01 } }, UNTUNED);

describe("a typed line", () => {
  const [plane, room] = [aircraft(), ROOM].map((model) => new Shorthand(compile(model, UNTUNED)));
  it.each([
    [plane, "pitch = 4.5", { reference: { state: { pitch: 4.5 } } }],
    [plane, "PITCH=-1e1", { reference: { state: { pitch: -10 } } }],
    [plane, "attack.max = 0.3", { limits: { outputs: { attack: { max: 0.3 } } } }],
    [plane, "elevator.min = none", { limits: { inputs: { elevator: { min: null } } } }],
    [plane, "elevator = 3", { manual: { elevator: 3 } }],
    [plane, "elevator = manual", { manual: { elevator: true } }],
    [plane, "elevator = auto", { manual: { elevator: false } }],
    [plane, "elevator.reference = 2", { reference: { input: { elevator: 2 } } }],
    [plane, "weights.input = [1, 2]", { weights: { input: [1, 2] } }],
    [room, "room.min = 20", { limits: { states: { room: { min: 20 } } } }],
    [room, "outside = -3", { disturbances: { value: { outside: -3 } } }],
    [room, "pump.price = 0.4", { prices: { value: { pump: 0.4 } } }],
  ])("%# is read", (shorthand, line, change) => expect(shorthand.read(line)).toEqual(change));

  it.each([
    ["pitch", "NAME = VALUE"],
    ["pitch =", "is not a number"],
    ["pitch = 4,5", "is not a number"],
    ["roll = 1", 'no "roll"; it has attack, pitch'],
    ["speed = 1", "has no weight, so a reference for it would do nothing"],
    ["pitch.top = 1", "use one of min, max"],
    ['{"reference":', "not valid JSON"],
  ])("%s is refused", (line, message) => expect(() => plane.read(line)).toThrow(message));
});

it("on an adjustable model, a name means the signal that has a weight now", () => {
  const compiled = compile(aircraft({ adjustable: true }), UNTUNED);
  const controller = new Controller(compiled);
  const shorthand = new Shorthand(compiled, controller);
  expect(shorthand.read("pitch = 1")).toEqual({ reference: { state: { pitch: 1 } } });
  controller.setWeights({ state: 0, output: [1, 1] });
  expect(shorthand.read("pitch = 1")).toEqual({ reference: { output: { pitch: 1 } } });
});

it("a file of commands is followed through additions and rewrites, in UTF-16 too, and no line is taken twice", async () => {
  const path = join(scratchFolder(), "commands");
  const lines = [];
  writeFileSync(path, "\uFEFFa = 1\r\nb = 2", "utf16le");
  onTestFinished(readLines(path, { line: (text) => lines.push(text), problem: (text) => lines.push(text) }));
  appendFileSync(path, "\r\nc = 3\r\n", "utf16le");
  await until(() => lines.length === 3);
  writeFileSync(path, "a = 15");
  await until(() => lines.length === 4);
  expect(lines).toEqual(["a = 1", "b = 2", "c = 3", "a = 15"]);
});

it("--reference and a file of --commands act from the first sample, past a wrong line, and replay", async () => {
  const [commands, log] = ["commands", "log"].map((name) => join(scratchFolder(), name));
  const ahead = '{"reference": {"preview": [{"step": 40, "state": [1]}]}}';
  writeFileSync(commands, ["\uFEFF# limits", "power.max = 4", "T2 = 1", "", ahead].join("\r\n"));
  const flags = [
    "--lockstep",
    "--steps",
    "80",
    "--reference",
    "T1=3",
    "--commands",
    commands,
    "--log",
    log,
    "--csv",
    "-",
  ];
  const { status, stdout, stderr } = trimtab(["hil", modelFile(heater), ...flags]);
  const rows = parseCsv(stdout);
  expect([status, stderr.match(/refused.*/g)]).toEqual([0, [expect.stringContaining('T2 = 1: the model has no "T2"')]]);
  expect([rows[0]["u.power"], rows[39]["x.T1"], rows[79]["x.T1"]].map(Number)).toEqual(
    [4, 3, 1].map((value) => expect.closeTo(value, 3)),
  );
  expect(await replayLog(log)).toMatchObject({ samples: 80, differences: 0 });
});

it("a wrong --reference is refused before anything moves", () => {
  const result = trimtab(["run", modelFile(heater), "--link", "serial:nowhere", "--reference", "T1=hot"]);
  expect(result).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--reference T1=hot: "hot" is not a number'),
  });
});

it.for(["standard input", "a file that grows", "a named pipe"])(
  "run takes changes from %s as it goes",
  async (source, { skip }) => {
    skip(source === "a named pipe" && !mkfifo);
    const { url } = await aedes();
    const path = source === "standard input" ? "-" : join(scratchFolder(), "commands");
    if (source === "a named pipe") execFileSync(mkfifo, [path]);
    else if (path !== "-") writeFileSync(path, "");
    const controller = await startController([modelFile(heater), "--link", `${url}/rig`, "--commands", path]);
    const say = (line: string) =>
      path === "-" ? controller.child.stdin.write(`${line}\n`) : appendFileSync(path, `${line}\n`);
    const { ask, heard } = await mqttClient(url);
    say('{"manual": {"power": 1.5}}');
    await until(() => heard("controllers").length > 0);
    expect((await ask({ seq: 0, x: [0.25] })).u).toEqual([1.5]);
    say("stop");
    expect(await controller.ended).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("T1 0.25 → 0 | power 1.5 (manual)"),
    });
    expect(heard("command").at(-1).status).toBe("stopped");
  },
);

it("stop in hil leaves the plant on its safe input, and is no failure", async () => {
  const hil = start(["hil", modelFile(heater), "--lockstep", "--commands", "-", "--csv", "-"]);
  await hil.says("solved");
  hil.child.stdin.write("stop\n");
  const { status, stdout } = await hil.ended;
  expect([status, parseCsv(stdout).at(-1)["u.power"]]).toEqual([0, "-0.75"]);
});

describe.skipIf(!python)("at a terminal", () => {
  /** The command under a pseudo-terminal, whose keyboard and screen are this process's pipes. */
  const atTerminal = (command: string[]) =>
    background(python, [
      "-c",
      "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))",
      ...command,
    ]);
  const hil = (...flags) => [process.execPath, CLI, "hil", modelFile(heater), ...flags];

  it("the signals are shown, a set point can be typed, and Ctrl-C ends the run in good order", async () => {
    const log = join(scratchFolder(), "log");
    const { child, says, ended } = atTerminal(hil("--log", log));
    await says("→ 2 | power");
    child.stdin.write("T1 = 1\r");
    await says("T1 1 → 1 | power 1 |");
    child.stdin.write("\x03");
    expect((await ended).status).toBe(0);
    expect(readFileSync(log, "utf8")).toMatch(/"reference":\{"state":\[1\]\}.*"type":"end"/s);
  });

  it("a background job leaves the keyboard alone, and so is not frozen", async () => {
    const { ended } = atTerminal(["sh", "-mc", '"$@" & wait $!', "sh", ...hil("--steps", "5")]);
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining("finished after 5 samples") });
  });
});
