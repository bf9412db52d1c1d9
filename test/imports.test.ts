// ESLint holds the direction between folders. A circle within one needs the whole graph, types included.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { PROJECT } from "./support/cli.js";

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(PROJECT, file), "utf8"));
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => join(dirname(file), fileName).replace(/(\.js)?$/, ".ts"))
    .filter((path) => existsSync(join(PROJECT, path)));
}

function circlesIn(files, next) {
  const [circles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) return circles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (done.has(file)) return;
    for (const other of next(file)) visit(other, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  return circles;
}

it("finds a circle where there is one", () => {
  expect(circlesIn(["a"], (file) => ({ a: ["b"], b: ["c"], c: ["b"] })[file])).toEqual(["b → c → b"]);
});

it("has no circle of imports", () => {
  const files = ["src", "offline", "ui", "cli"].flatMap((folder) =>
    readdirSync(join(PROJECT, folder), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => join(folder, name)),
  );
  expect(files).toContain("src/controller/controller.ts");
  expect(circlesIn(files, importsOf)).toEqual([]);
});
