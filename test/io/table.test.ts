import { describe, expect, test } from "vitest";
import { formatCsv } from "../../src/io/csv.js";
import { parseDate } from "../../src/io/table/dates.js";
import { parseNumber } from "../../src/io/table/numbers.js";
import type { TableRequest } from "../../src/io/table/options.js";
import { openTable, readTable } from "../../src/io/table/read.js";
import { contextOf, sourceOf, workbookOf } from "../support/files.js";

const open = (content: string | Uint8Array, request: TableRequest = {}, context = contextOf()) =>
  readTable(sourceOf(content), { names: ["id", "cost"], ...request }, context);

async function content(...given: Parameters<typeof open>) {
  const table = await open(...given);
  return [table.texts(table.named("id", "")), [...table.numbers(table.named("cost", ""))]];
}

const clean = [
  ["a b", "007"],
  [1234.5, -2],
];

test.each([
  ["commas", "id,cost\na b,1234.5\n007,-2"],
  ["tabs", "id\tcost\na b\t1234.5\n007\t-2\n"],
  ["blanks", 'id   cost\n"a b"  1234.5\n007 -2\n'],
  ["semicolons and decimal commas", "id;cost\na b;1234,5\n007;-2\n"],
  ["thousands points", "id;cost\na b;1.234,5\n007;-2\n"],
  ["thousands commas and an accountant's minus", 'id,cost\na b,"$1,234.50"\n007,(2)\n'],
  ["no-break spaces", "id;cost\na b;1\u00a0234,5\n007;−2\n"],
  ["a title and notes", "Costs, by store\nExported,2024\n\nid,cost\na b,1234.5\n007,-2\n"],
  ["Excel's separator line", "sep=;\nid;cost\na b;1234.5\n007;-2\n"],
  ["empty rows and cells", "id,cost,\n\na b,1234.5,\n  \n007,-2,\n,,\n"],
  ["another order, case and a unit", 'Cost (EUR) , ID\n1234.5, "a b"\n-2, 007\n'],
  ["a row of totals", "id,cost\na b,1234.5\n007,-2\nTotal,1232.5\n"],
  ["JSON records", '[{"id":"a b","cost":1234.5},{"cost":"-2","id":"007"}]'],
  ["JSON in a fence", '```json\n// costs\n[["id","cost"],["a b",1234.5],["007",-2]]\n```'],
  ["JSON lines", '{"id":"a b","cost":1234.5}\n{"id":"007","cost":-2}\n'],
  ["JSON columns", '{"id":["a b","007"],"cost":[1234.5,-2]}'],
  ["wrapped JSON rows", '{"data":[["id","cost"],["a b",1234.5],["007",-2]]}'],
  [
    "xlsx",
    workbookOf({ Notes: [["hello"]], Data: [["Costs"], [], ["id", "cost"], ["a b", 1234.5], ["007", -2]] }),
  ],
])("a table with %s reads as the clean one", async (_, file) => {
  expect(await content(file)).toEqual(clean);
});

test("a store called Total stays", async () => {
  expect(await content("id,cost\nShell,1\nTotal,5")).toEqual([
    ["Shell", "Total"],
    [1, 5],
  ]);
});

test.each([
  ['id,cost\n"a\nb",1\nc,about 2', 'line 4: Expected a number in column "cost", but found "about 2"'],
  ["id,cost\na,", 'line 2: Expected a number in column "cost", but it is empty'],
  ["id,cost\n,EUR\na,1", "If the row holds units or a note, remove it"],
  ["id,cost\na,1\nb,1,5\nc,2", "line 3: Expected 2 cells as in the first row, but found 3"],
  ['id,cost\na,1\n"b,2\n', "line 3: A quoted cell does not end"],
  ["id;cost\na;1,5\nb;2.5", "Use one decimal mark throughout"],
  ["id,COST,Cost\na,1,2", 'Columns "COST" and "Cost" could both be meant'],
  ["id,cots\na,1", 'Did you mean "cots"?'],
  ["id,cost\n", "no rows below the header"],
  ['[{"id":"a","cost":1},{"id":"b"}]', 'test, record 2: Expected a number in column "cost"'],
  ['[{"id":"a",\n"cost":1,]', "line 2: It is not valid JSON"],
  [Uint8Array.of(208, 207, 17, 224, 1), "Save it as xlsx or CSV"],
  [
    workbookOf({
      S: [
        ["id", "cost"],
        ["a", "?"],
      ],
    }),
    'sheet "S", line 2',
  ],
  [workbookOf({ S: '<row r="999999"><c r="XFD999999"><v>1</v></c></row>' }), "the limits are"],
  [workbookOf({ S: '<row r="1e9"><c r="A1"><v>1</v></c></row>' }), "no sound xlsx workbook"],
])("fault %# is named", async (file, message) => {
  await expect(content(file)).rejects.toThrow(message);
});

describe("a number such as 1.234", () => {
  test("between semicolons needs --decimal", async () => {
    const file = "id;cost\na;1.234";
    await expect(content(file)).rejects.toThrow(
      '"1.234" in column "cost" may be 1.234 or 1234. Give --decimal',
    );
    expect((await content(file, { decimal: "comma" }))[1]).toEqual([1234]);
    expect((await content(file, { decimal: "point" }))[1]).toEqual([1.234]);
  });

  test("is settled by another column", async () => {
    expect((await content("id;cost;x\na;1.234;2,5"))[1]).toEqual([1234]);
    expect((await content('id,cost,x\na,"1,234",2.5'))[1]).toEqual([1234]);
  });

  test("has a decimal point between commas, and with a warning between tabs", async () => {
    const context = contextOf();
    expect((await content("id,cost\na,1.234", {}, context))[1]).toEqual([1.234]);
    expect(context.warnings).toEqual([]);
    expect((await content("id\tcost\na\t1.234", {}, context))[1]).toEqual([1.234]);
    expect(context.warnings).toEqual([expect.stringContaining("--decimal comma")]);
  });
});

test.each([
  ["5%", 0.05],
  ["1e-9", 1e-9],
  ["１２", 12],
  ["3-", -3],
  ["1'000", 1000],
  ["12,34,567", 1234567],
  ["1,23", NaN],
  ["1 2", NaN],
  ["10²", NaN],
  ["", NaN],
])("%j is %d", (cell, value) => expect(parseNumber(cell, "point")).toBe(value));

test("a sheet is chosen by name", async () => {
  const book = workbookOf({
    One: [
      ["id", "cost"],
      ["a", 1],
    ],
    Two: [
      ["id", "cost"],
      ["b", 2],
    ],
  });
  const context = contextOf({ "book.xlsx": book });
  expect(await content(book, {}, context)).toEqual([["a"], [1]]);
  expect(context.warnings).toEqual([expect.stringContaining("Choose with --sheet")]);
  expect(await content(book, { sheet: "Two" })).toEqual([["b"], [2]]);
  expect((await openTable("book.xlsx#Two", {}, context)).texts(0)).toEqual(["b"]);
});

describe("dates", () => {
  test.each([
    "2024-01-31",
    "2024/1/31",
    "20240131",
    "31.01.2024",
    "31/01/24",
    "31\u00a0Jan  2024",
    "31-Jan-24",
    "January 31st, 2024",
    "Wed, 31 Jan 2024",
    "2024-Jan-31",
    "2024-01-31T00:00:00Z",
    "45322",
  ])("%s is the last of January", (cell) => expect(parseDate(cell, "dmy")).toBe("2024-01-31"));

  test("keep their time of day, and must exist", () => {
    expect(parseDate("1/31/2024 4:30 PM", "mdy")).toBe("2024-01-31T16:30:00");
    expect(parseDate("2023-02-29", "dmy")).toBeUndefined();
  });

  test("take their order from the column, or else from --date-order", async () => {
    expect((await open("date,cost\n1/2/2024,1\n1/13/2024,2")).dates(0)).toEqual(["2024-01-02", "2024-01-13"]);
    const unclear = "date,cost\n1/2/2024,1";
    await expect(open(unclear).then((table) => table.dates(0))).rejects.toThrow(
      "may be 2024-02-01 or 2024-01-02",
    );
    expect((await open(unclear, { dateOrder: "dmy" })).dates(0)).toEqual(["2024-02-01"]);
  });
});

test("written CSV keeps text as text, and reads back", async () => {
  const written = formatCsv([
    ["id", "cost"],
    ["=1+1", -2],
    ['a,"b"\nc', 1e-9],
    ["-7", 3],
  ]);
  expect(await content(written)).toEqual([
    ["'=1+1", 'a,"b"\nc', "-7"],
    [-2, 1e-9, 3],
  ]);
});
