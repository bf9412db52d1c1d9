import { realpathSync, rmSync, symlinkSync } from "node:fs";
import { expect, it } from "vitest";
import { DeviceFile } from "../../src/links/serial/device-file.js";
import { scratchFolder } from "../support/cli.js";
import { findTool } from "../support/tools.js";
import { serialCable } from "./support/wires.js";

const socat = findTool("socat", "which ports are reopened");

it.skipIf(!socat)("a pseudo-terminal is reopened only through a link made anew", async () => {
  const { host, plug, unplug } = await serialCable(socat);
  const [linked, direct] = [await DeviceFile.at(host), await DeviceFile.at(realpathSync(host))];
  expect([await linked.isGone(), await linked.mayReopen()]).toEqual([false, false]);
  await unplug();
  expect(await linked.isGone()).toBe(true);
  await plug();
  expect([await linked.mayReopen(), await direct.mayReopen()]).toEqual([true, false]);
});

it("any other port is always tried again, and is gone once its path leads elsewhere", async () => {
  const path = `${scratchFolder()}/port`;
  symlinkSync(scratchFolder(), path);
  const file = await DeviceFile.at(path);
  expect([await file.isGone(), await file.mayReopen()]).toEqual([false, true]);
  rmSync(path);
  symlinkSync(scratchFolder(), path);
  expect(await file.isGone()).toBe(true);
});
