import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readDataFile } from "../../offline/files/read.js";
import { InputError } from "../../src/errors.js";
import { scratchFolder } from "../support/cli.js";

function read(name: string, contents: string | Buffer, onWarning?) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  return readDataFile(path, onWarning);
}

const data = { name: "Température, €", values: [1e6, 0.5] };
const texts = {
  "m.json": JSON.stringify(data, null, 2),
  "m.yaml": "name: Température, €\nvalues:\n  - 1e6\n  - .5 # half\n",
};

const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character: string) => character.codePointAt(0)).buffer);
const savers = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "Windows line ends": (text) => text.replaceAll("\n", "\r\n"),
  "old Mac line ends": (text) => text.replaceAll("\n", "\r"),
  "no-break spaces": (text) => text.replaceAll("\n  ", "\n\u00A0\u00A0").replaceAll(": ", ":\u00A0"),
  tabs: (text) => text.replace(/^( {2})+/gm, (spaces) => "\t".repeat(spaces.length / 2)),
  "a Markdown fence": (text) => "```text\n" + text + "\n```\n",
  "a final Ctrl-Z": (text) => `${text}\x1a`,
  "UTF-16LE": (text) => utf16(`\uFEFF${text}`),
  "UTF-16BE": (text) => utf16(`\uFEFF${text}`).swap16(),
  "UTF-16LE without a mark": utf16,
  "UTF-16BE without a mark": (text) => utf16(text).swap16(),
  "UTF-32LE": (text) => utf32(`\uFEFF${text}`),
  "UTF-32BE": (text) => utf32(`\uFEFF${text}`).swap32(),
};

test.each(Object.keys(savers))("a file with %s reads like a clean one", (saver) => {
  for (const [name, text] of Object.entries(texts)) expect(read(name, savers[saver](text))).toEqual(data);
});

test("a Windows code page is read with a warning", () => {
  const warnings = [];
  const bytes = Buffer.from(texts["m.yaml"].replace("€", "\x80"), "latin1");
  expect(read("m.yaml", bytes, (warning) => warnings.push(warning))).toEqual(data);
  expect(warnings).toEqual([expect.stringMatching(/m.yaml: not UTF-8/)]);
});

test("one stray byte does not garble the rest of a UTF-8 file", () => {
  const warnings = [];
  const bytes = Buffer.concat([Buffer.from(texts["m.yaml"]), Buffer.from("# 20 °C", "latin1")]);
  expect(read("m.yaml", bytes, (warning) => warnings.push(warning))).toEqual(data);
  expect(warnings).toEqual([expect.stringMatching(/line 5 has a byte that is not UTF-8/)]);
});

test("the contents tell the format when the name does not", () => {
  for (const text of Object.values(texts)) expect(read("model.txt", text)).toEqual(data);
});

test("JSON may hold comments and Infinity, but its strings are left alone", () => {
  const text = '{ // "a": {\n"a": [-Infinity, Infinity], /* } */ "b": "Infinity // {"}';
  expect(read("m.json", text)).toEqual({ a: [-Infinity, Infinity], b: "Infinity // {" });
});

test("YAML may share values with anchors, and close its document", () => {
  const text = "---\na: &limits { max: .inf }\nb: { <<: *limits, min: 0 }\n---\n";
  expect(read("m.yml", text)).toEqual({ a: { max: Infinity }, b: { max: Infinity, min: 0 } });
});

test("a key may repeat in different objects", () => {
  expect(read("m.json", '{"a": {"a": 1}, "b": [{"a": "a"}, {"a": 2}]}')).toHaveProperty("b.1.a", 2);
});

test.each([
  ["m.json", '{\n"a": 1\n"b": 2}', /m.json: line 3: .*a comma is missing at the end of line 2/],
  ["m.json", '{\r\n"a": [1,,\r\n]}', /line 2: .*expected a value/],
  ["m.json", '{\n"a": [1,\n2', /line 3: .*ends too early/],
  ["m.json", "{\n\n'a': 1}", /line 3: .*double quotes/],
  ["m.json", '{"a": NaN}', /line 1: .*unexpected NaN/],
  ["m.json", '{"a": 1}\n/* open', /line 2: /],
  ["m.json", "// nothing", /not valid JSON/],
  ["m.json", '{"a": 1,\n"b": {},\n"\\u0061": 2}', /line 3: the key .* is given twice/],
  ["m.json", " \n", /the file is empty/],
  ["m.json", "[".repeat(100_000), /nested too deeply/],
  ["m.yaml", `a: ${"[".repeat(100_000)}`, /line 1: .*nested too deeply/],
  ["m.yaml", `${"- ".repeat(100_000)}1`, /line 1: .*nested too deeply/],
  ["m.yaml", "a: [0 1\n  2 3]\nb: 1\nb: 2\n", /line 4: the key b is given twice/],
  ["m.json", Buffer.from([0x89, 0x50, 0, 1, 2]), /not a text file/],
  ["m.yaml", "a: 1\nb: 2\na: 3\n", /line 3: the key a is given twice/],
  ["m.yaml", "a:\n\tb: 1\nc:\n  d: 1\n", /line 2: .*spaces, not tabs/],
  ["m.yaml", "a: 1\nb: [1, 2\nc: 3\n", /line 3: not valid YAML/],
  ["m.yaml", "a: 1\n---\nb: 2\n", /line 2: a second YAML document/],
  ["m.yaml", "a: 1\nb: *nothing\n", /line 2: .*nothing/],
  ["m.yaml", "a: 1\nb: !!python/object/apply:numpy.array [1]\n", /line 2: .*tolist/],
])("a broken %s is refused with the place and the mend (%#)", (name, contents, message) => {
  expect(() => read(name, contents)).toThrow(InputError);
  expect(() => read(name, contents)).toThrow(message);
});

test("a missing file and a folder are named", () => {
  const folder = scratchFolder();
  expect(() => readDataFile(join(folder, "gone.json"))).toThrow(/gone.json: cannot be read: no such file/);
  expect(() => readDataFile(folder)).toThrow(/is a folder/);
});
