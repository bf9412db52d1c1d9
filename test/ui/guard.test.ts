import { once } from "node:events";
import { connect, createServer } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { History } from "../../ui/live/history.js";
import { Guard } from "../../ui/server/guard.js";
import { PROJECT, trimtab } from "../support/cli.js";
import { ask, send, startServing } from "../support/pages.js";

const COMPILED = join(PROJECT, "test/fixtures/compiled/aircraft.v1.json");

describe("the live page's server", () => {
  let run, layout, change;
  const frame = () => ask(run.url, "frame", { rig: 0, row: 0, notice: 0 });
  const changesTaken = async () => (await frame()).notices.filter(({ isChange }) => isChange).map(({ text }) => text);
  const fieldOf = (name) => layout.fields.findIndex((field) => field.name === name);

  beforeAll(async () => {
    run = await startServing(["hil", COMPILED, "--ui", "--steps", "100000", "--timeout", "0"]);
    layout = await ask(run.url, "layout");
    change = { rig: 0, field: fieldOf("pitch.reference"), value: 3 };
  });
  afterAll(() => run.child.kill());

  it("is on loopback, behind a long token", () => {
    expect(run.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{32}$/);
  });

  it("lets nothing be changed, stopped or read without the token, from another site, or under another name", async () => {
    const { port } = new URL(run.url);
    const strangers = [
      { query: "" },
      { query: "?token=" },
      { query: `?token=${"0".repeat(32)}` },
      { query: `?token=${"é".repeat(16).replace(/./g, encodeURIComponent)}` },
      { headers: { origin: "http://other.example" } },
      { headers: { origin: "null" } },
      { headers: { origin: "http://127.0.0.1:1" } },
      { headers: { host: `other.example:${port}` } },
      { headers: { host: `127.0.0.1.other.example:${port}`, origin: `http://127.0.0.1.other.example:${port}` } },
    ];
    for (const stranger of strangers) {
      for (const [route, body] of [
        ["change", change],
        ["stop", {}],
        ["layout", {}],
      ]) {
        expect((await send(run.url, route, body, stranger)).status).toBe(403);
      }
      for (const file of ["", "uplot.js"]) {
        expect((await send(run.url, file, undefined, { ...stranger, method: "GET" })).status).toBe(403);
      }
    }
  });

  it("refuses a body that is too large, declared or not, and one that is not a change", async () => {
    const padded = JSON.stringify(change) + " ".repeat(70_000);
    expect((await send(run.url, "change", padded)).status).toBe(413);
    expect((await send(run.url, "change", padded, { headers: { "transfer-encoding": "chunked" } })).status).toBe(413);
    for (const body of ["{", "null", { ...change, rig: 1 }, { ...change, value: "3" }]) {
      expect((await send(run.url, "change", body)).status).toBe(400);
    }
    for (const body of [
      { ...change, field: 999 },
      { ...change, value: null },
      { ...change, value: true },
    ]) {
      expect((await send(run.url, "change", body)).status).toBe(422);
    }
    for (const path of ["stop", "../package.json", "server/guard.js"]) {
      expect((await send(run.url, path, undefined, { method: "GET" })).status).toBe(404);
    }
  });

  it("has taken none of those, and takes the same change from its own page", async () => {
    await ask(run.url, "change", { ...change, value: 2 });
    await expect.poll(changesTaken, { timeout: 20_000 }).toEqual(["pitch.reference = 2"]);
    expect((await frame()).rigs[0].summary.ended).toBeUndefined();
  });

  it("says why a compiled controller's weights and missing limits cannot be changed", async () => {
    expect(layout.fixedWeights).toContain("compiled with fixed weights");
    expect(layout.fields.filter(({ role }) => role === "weight")).toEqual([]);
    const field = fieldOf("elevator.maxMove");
    expect(layout.fields[field].locked).toContain("moveLimitable");
    expect((await send(run.url, "change", { rig: 0, field, value: 1 })).text).toContain("moveLimitable");
  });

  it("limits the rate of changes, and still stops, past a client that never reads", async () => {
    const { port, host, search } = new URL(run.url);
    const stalled = connect(Number(port), "127.0.0.1").on("error", () => {});
    onTestFinished(() => void stalled.destroy());
    stalled.write(`GET /uplot.js${search} HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(200));
    const answers = await Promise.all(Array.from({ length: 100 }, () => send(run.url, "change", change)));
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 429]));
    await ask(run.url, "stop");
    expect((await run.ended).stdout).toMatch(/controller on .*: stopped after/);
  });
});

it("refuses a port that is taken, before the plant is touched", async () => {
  const other = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void other.close());
  await once(other, "listening");
  const { status, stderr } = trimtab(["hil", COMPILED, "--ui-port", String(other.address().port)]);
  expect(stderr).toMatch(/the page cannot be served on 127.0.0.1:\d+ \(EADDRINUSE\); choose another port/);
  expect(stderr).not.toContain("ready for measurements");
  expect(status).toBe(2);
});

it("keeps a bounded past, from which a page that fell behind catches up in small frames", () => {
  const history = new History();
  const rowAt = (k) => [k, ...Array(99).fill(1)];
  for (let k = 0; k < 10_000; k += 100) {
    history.add({ rows: Array.from({ length: 100 }, (_, i) => rowAt(k + i)), notices: [] });
  }
  const times = [];
  for (let frame = { isBehind: true, nextRow: 0 }; frame.isBehind;) {
    frame = history.since(frame.nextRow, 0);
    expect(frame.rows.length).toBeLessThanOrEqual(200);
    times.push(...frame.rows.map(([time]) => time));
  }
  expect(times).toEqual(Array.from({ length: 4000 }, (_, i) => 6000 + i));
});

it("goes by the machine's name only when it is open to the network, and never by another's", () => {
  const admits = (listening, host) => {
    const guard = new Guard(listening);
    return () => guard.admit({ host: `${host}:8080` }, guard.token);
  };
  expect(admits("0.0.0.0", hostname())).not.toThrow();
  expect(admits("0.0.0.0", "other.example")).toThrow("does not go by that name");
  expect(admits("127.0.0.1", `${hostname()}.local`)).toThrow("does not go by that name");
  expect(admits("::1", "[::1]")).not.toThrow();
});
