import { linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { AtomicFile, checkWritable, isSameFile, writeFileAtomically } from "../../offline/files/write.js";
import { scratchFolder } from "../support/cli.js";

function folderWithFile() {
  const folder = scratchFolder();
  const path = join(folder, "out.txt");
  writeFileSync(path, "old", { mode: 0o600 });
  return { folder, path };
}

test("the old contents stay until the new ones are complete", () => {
  const { folder, path } = folderWithFile();
  const file = new AtomicFile(path);
  const long = "x".repeat(200_000);
  file.write(long);
  file.write("end");
  expect(readFileSync(path, "utf8")).toBe("old");
  file.commit();
  expect(readFileSync(path, "utf8")).toBe(`${long}end`);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(readdirSync(folder)).toEqual(["out.txt"]);
});

test("a discarded file leaves nothing behind", () => {
  const { folder, path } = folderWithFile();
  const file = new AtomicFile(path);
  file.write("x".repeat(200_000));
  file.discard();
  expect(readFileSync(path, "utf8")).toBe("old");
  expect(readdirSync(folder)).toEqual(["out.txt"]);
});

test("a symbolic link is written through, not replaced", () => {
  const { folder, path } = folderWithFile();
  symlinkSync(path, join(folder, "link"));
  writeFileAtomically(join(folder, "link"), "new");
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(readFileSync(path, "utf8")).toBe("new");
});

test("paths that cannot be written are refused beforehand", () => {
  const { folder, path } = folderWithFile();
  expect(() => checkWritable(folder)).toThrow(/is a folder/);
  expect(() => checkWritable(join(folder, "gone/out.txt"))).toThrow(/gone does not exist/);
  expect(() => checkWritable(join(path, "out.txt"))).toThrow(/not a directory/);
  expect(() => checkWritable("")).toThrow(/empty/);
});

test("one file is recognised under other names", () => {
  const { folder, path } = folderWithFile();
  linkSync(path, join(folder, "hard"));
  symlinkSync(folder, join(folder, "here"));
  expect(isSameFile(path, join(folder, "hard"))).toBe(true);
  expect(isSameFile(join(folder, "new"), join(folder, "here/new"))).toBe(true);
  expect(isSameFile(path, join(folder, "new"))).toBe(false);
});
