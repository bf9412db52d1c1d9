import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readTable } from "../../offline/index.js";
import { readTextTable } from "../../offline/tables/text.js";
import { findTimeColumn, secondsOf } from "../../offline/tables/times.js";
import { scratchFolder } from "../support/cli.js";

function saved(contents: string | Uint8Array, name = "data.csv") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  return path;
}

const read = (text, options = {}) => readTextTable(saved(text), options);
const column = (table, key) => [...table.numbers(table.find(key))];

const CSV = "time (s),heater [W],temp (°C)\n0,0,20.25\n0.5,1500,-1.5\n1,1500,1234.5\n";
const withCommas = CSV.replaceAll(",", ";").replaceAll(".", ",");

describe("a table as people save it", () => {
  test.each([
    ["plain", CSV],
    ["tabs", CSV.replaceAll(",", "\t")],
    ["runs of spaces", CSV.replaceAll(",", "    ")],
    ["single spaces under a commented header", `# ${CSV.replaceAll(",", " ")}`],
    ["semicolons and decimal commas", withCommas],
    ["spaces and decimal commas", withCommas.replaceAll(";", "  ")],
    ["quoted decimal commas", withCommas.replace(/[^;\n]+/g, '"$&"').replaceAll(";", ",")],
    ["points between thousands", withCommas.replaceAll("1500", "1.500").replace("1234", "1.234")],
    ["commas between thousands", CSV.replaceAll("1500", '"1,500"').replace("1234.5", '"1,234.5"')],
    ["a title and details", `Step test, rig 2\n2024-03-05\nRate,2\n\n${CSV}`],
    ["a row of units", CSV.replace(/.*/, "time,heater,temp\ns,W,°C")],
    ["a row of groups", `,Rig,Rig\n${CSV}`],
    ["units beside the numbers", "time,heater,temp\n0 s,0W,20.25 °C\n0.5 s,1500W,−1.5 °C\n1 s,1500W,1234.5 °C\n"],
    ["a header cell of two lines", CSV.replace("temp (°C)", '"temp\n(°C)"')],
    ["CR CR LF", CSV.replaceAll("\n", "\r\r\n")],
    ["Excel's note and empty cells", `sep=;\n${withCommas.replaceAll("\n", ";;\n")};;;;\n`],
    ["a Markdown table", CSV.replaceAll(",", " | ").replace(/.+/g, "| $& |").replace("\n", "\n|---|---|---|\n")],
    ["a column of text", CSV.replace(/\n/g, ",ok; go\n")],
    ["UTF-16", Buffer.from(`\uFEFF${CSV}`, "utf16le")],
    ["Windows-1252", Buffer.from(CSV, "latin1")],
  ])("%s", (_, text) => {
    const table = read(text);
    expect(["Time", "heater", "temp"].map((name) => column(table, name))).toEqual([
      [0, 0.5, 1],
      [0, 1500, 1500],
      [20.25, -1.5, 1234.5],
    ]);
    expect(table.columns[table.find("temp")]).toMatchObject({ name: "temp", unit: "°C" });
  });

  test.each(["0,5;1\n1,5;2\n", "0,5 1\n1,5 2\n", "Test 3\n0.5,1\n1.5,2\n"])("%j has no header", (text) => {
    const table = read(text);
    expect([column(table, 1), column(table, "2")]).toEqual([
      [0.5, 1.5],
      [1, 2],
    ]);
    expect(() => table.find("time")).toThrow(/no header, so number the columns, from 1 to 2/);
  });

  test("missing values, switches, and lines that are no data", () => {
    const warnings = [];
    const table = read("t,on,y\n0,off,\n1,ON,#N/A\nsensor reset\nt,on,y\n2,true,nan\n3,0,4\n4,1", {
      onWarning: (text) => warnings.push(text),
    });
    expect([column(table, "on"), column(table, "y")]).toEqual([
      [0, 1, 1, 0],
      [NaN, NaN, NaN, 4],
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/:4: text among the data/),
      expect.stringMatching(/:8: the last row is cut short/),
    ]);
  });

  test("in a trace, a name is what the sensor read", () => {
    const table = read("step,time,x.level,y.level,u.pump,measured.level,ref.y.level,status\n0,0,1,2,3,4,5,solved\n");
    expect([column(table, "level"), column(table, "pump"), column(table, "y.level")]).toEqual([[4], [3], [2]]);
  });
});

describe("what is ambiguous or wrong is named", () => {
  test.each([
    ['a,b\n1,"1,500"\n2,"2,250"\n', /data.csv:2: the comma of "1,500" in b may mark decimals or thousands.*--decimal/],
    ["a,b\n0,5,1,25\n1,5,2,25\n", /line 2 has 4 cells, but the header has 2: if numbers hold commas/],
    ["a b c\n1 2 3\n2 4\n3 5 6\n4 5 6\n", /line 3 has 2 cells.*write nan/],
    ["a,b\n1,2\n2,about 3\n3,4\n", /data.csv:3: "about 3" in b is not a number/],
    ["a,b\n1,2\n2,1O\n3,4\n", /data.csv:3: "1O" in b is not a number/],
    ["a,b\n1,2 V\n2,3 mV\n", /"3 mV" in b is not in V/],
    ["b,b\n1,2\n", /columns 1 and 2 are each named "b"/],
    ['a,b\n1,"2\n3,4\n', /quotation mark in row 2 is never closed/],
    ["a,b\n", /no rows of numbers/],
    ["\n\n", /the file is empty/],
    ["\xd0\xcf\0\0\0\x11\xe0", /not a text file: save it as CSV or .xlsx/],
  ])("%j", (text, message) => {
    expect(() => column(read(text), "b")).toThrow(message);
  });

  test("the decimal mark can be given", () => {
    expect([",", "."].map((decimal) => column(read('a,b\n1,"1,500"\n', { decimal }), "b"))).toEqual([[1.5], [1500]]);
  });

  test("a file past the limits is refused unread", () => {
    const path = saved("");
    truncateSync(path, 101e6);
    expect(() => readTextTable(path)).toThrow(/larger than 100 MB/);
    expect(() => read("1\n".repeat(2_000_001))).toThrow(/over 2 million rows/);
    expect(() => read("1,".repeat(3000))).toThrow(/over 2000 cells/);
  });
});

describe("times", () => {
  const seconds = (text, unit?) => {
    const table = read(text);
    return [...secondsOf(table, findTimeColumn(table), unit)];
  };

  test.each([
    ["y,time (min)", ["1,3", "1,3.5"]],
    ["y,time_ms", ["1,1000", "1,31000"]],
    ["y,millis", ["1,1000", "1,31000"]],
    ["y,when", ["1,23:59:45", "1,00:00:15"]],
    ["y,when", ["1,11:59:45 PM", "1,12:00:15 AM"]],
    ["y,when", ["1,59:45.5", "1,60:15.5"]],
    ["y;when", ["1;10:00:00,25", "1;10:00:30,25"]],
    ["y,when", ["1,2024-03-31T01:59:45+01:00", "1,2024-03-31T03:00:15+02:00"]],
    ["y,when", ["1,01/02/2024 23:59:45", "1,02/02/2024 00:00:15"]],
    ["y,when", ["1,02/01/2024 23:59:45", "1,02/02/2024 00:00:15"]],
    ["y,when", ["1,31-Jan-2024 23:59:45", "1,01-Feb-2024 00:00:15"]],
    ["y,Date,Time", ["1,28.02.2023,23:59:45", "1,01.03.2023,00:00:15"]],
    ["y when", ["1 2024-01-31 23:59:45", "1 2024-02-01 00:00:15"]],
  ])("%s of %j is 30 s", (header, rows) => {
    expect(seconds([header, ...rows].join("\n"))).toEqual([0, 30]);
  });

  test("12:30 needs its unit", () => {
    expect(() => seconds("y,time\n1,12:30\n1,12:31\n")).toThrow(
      /hours and minutes, or minutes and seconds: give --time-unit/,
    );
    expect(["h", "min"].map((unit) => seconds("y,time\n1,12:30\n1,12:31\n", unit)[1])).toEqual([60, 1]);
  });

  test("a temperature called T is no time", () => {
    expect(["T (K),y", "T,time", "T1,y"].map((header) => findTimeColumn(read(`${header}\n1,2\n`)))).toEqual([
      undefined,
      1,
      undefined,
    ]);
  });
});

describe("a workbook", () => {
  /** A number in a list is a date. */
  function workbook(sheets) {
    const [main, office] = ["spreadsheetml/2006/main", "officeDocument/2006/relationships"].map(
      (name) => `http://schemas.openxmlformats.org/${name}`,
    );
    const cell = (value, place) =>
      typeof value === "string"
        ? `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`
        : `<c r="${place}" s="${Array.isArray(value) ? 1 : 0}"><v>${value}</v></c>`;
    const row = (values, n) =>
      `<row r="${n + 1}">${values.map((value, i) => cell(value, `${"ABC"[i]}${n + 1}`)).join("")}</row>`;
    const each = (write) => Object.keys(sheets).map(write).join("");
    const files = {
      "xl/workbook.xml": `<workbook xmlns="${main}" xmlns:r="${office}"><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n + 1}" r:id="r${n}"/>`)}</sheets></workbook>`,
      "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, n) => `<Relationship Id="r${n}" Type="${office}/worksheet" Target="worksheets/${n}.xml"/>`)}<Relationship Id="s" Type="${office}/styles" Target="styles.xml"/></Relationships>`,
      "xl/styles.xml": `<styleSheet xmlns="${main}"><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
      ...Object.fromEntries(
        Object.values(sheets).map((rows, n) => [
          `xl/worksheets/${n}.xml`,
          `<worksheet xmlns="${main}"><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`,
        ]),
      ),
    };
    return saved(
      zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))),
      "data.xlsx",
    );
  }
  const sheets = {
    notes: [
      ["a", "b"],
      [1, 2],
    ],
    test: [["Step test"], [], ["when", "heater (%)", "temp"], [[45356.5], 0, 1.234], [[45356.75], "12,5", 20]],
  };

  test("gives its longest sheet, with dates, and numbers typed as text", async () => {
    const warnings = [];
    const table = await readTable(workbook(sheets), { onWarning: (text) => warnings.push(text) });
    expect([[...secondsOf(table, 0)], column(table, "heater"), column(table, "temp")]).toEqual([
      [0, 21600],
      [0, 12.5],
      [1.234, 20],
    ]);
    expect(warnings).toEqual([expect.stringMatching(/reading "test"/)]);
  });

  test("gives the sheet that is asked for", async () => {
    expect(column(await readTable(workbook(sheets), { sheet: "notes" }), "b")).toEqual([2]);
    await expect(readTable(workbook(sheets), { sheet: "other" })).rejects.toThrow(
      /no sheet "other", only "notes", "test"/,
    );
  });

  test("is refused if it is some other archive", async () => {
    await expect(readTable(saved(zipSync({ "a.txt": strToU8("a") })))).rejects.toThrow(/no .xlsx workbook/);
  });
});
