import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { expect, it } from "vitest";
import { PROJECT } from "../support/cli.js";

/** Formats, names and checks of what programs pass, and what `codegen` turns into tables and defines. */
const LIBRARY_ONLY = [
  ...["arguments", "channels", "checksum", "compiled", "description", "faults", "limit-changes", "saved", "types"],
  ...["constants", "sensor-tables", "warm-up"],
];
/** A class declares its own fields, where C needs structs. */
const C_ONLY = ["memory", "filter-memory"];

const namesIn = (folder, except) =>
  readdirSync(join(PROJECT, folder))
    .map((file) => parse(file).name)
    .filter((name) => !except.includes(name));

it("each file of the controller has a twin of the same name in C", () => {
  expect(["controller", ...namesIn("c/controller", C_ONLY)].sort()).toEqual(
    namesIn("src/controller", LIBRARY_ONLY).sort(),
  );
});
