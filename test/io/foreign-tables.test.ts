// The files are those that scripts/fixtures/tables.py has other programs write.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readInstance } from "../../src/problems/instance.js";
import type { Market } from "../../src/problems/portfolio/shared/market.js";
import { matheur } from "../cli/support.js";
import { read, rowsOf } from "../problems/location/shared/support.js";
import { scratch } from "../support/scratch.js";

const folder = "test/fixtures/foreign/tables";
const bytesOf = (name: string) => readFileSync(`${folder}/${name}`);
const named = (pattern: RegExp) => readdirSync(folder).filter((name) => pattern.test(name));
const path = scratch();

const towns = ["Leeds", "York", "Hull", "Selby"];
const demands = [1200, 450, 600, 250];
const minutes = [
  [5, 43, 100],
  [44, 5, 65],
  [101, 66, 5],
  [39, 28, 1501],
];
/** By the haversine formula. */
const leedsToYork = 35.576;

describe("a table of towns", () => {
  test.each(named(/towns|libreoffice-plan|gdal-(wgs84|etrs89|lines)/))("in %s", async (name) => {
    const data = await read(bytesOf(name));
    expect([data.clientIds, [...data.demands!]]).toEqual([towns, demands]);
    expect(rowsOf(data)[0][1]).toBeCloseTo(leedsToYork, 2);
    expect(data.warnings.join()).not.toMatch(/demand 1|unused/);
  });

  test.each(named(/gdal-(xy|wkt)/))("in %s, which does not say that it is in degrees", async (name) => {
    expect((await read(bytesOf(name))).warnings).toEqual([expect.stringContaining("--metric haversine")]);
    const data = await read(bytesOf(name), { metric: "haversine" });
    expect([data.clientIds, [...data.demands!], data.warnings]).toEqual([towns, demands, []]);
    expect(rowsOf(data)[0][1]).toBeCloseTo(leedsToYork, 2);
  });

  test("in a projection keeps it in the solution's map, which is read again", async () => {
    const [source, out] = [`${folder}/gdal-utm.geojson`, path("map.geojson")];
    const first = await matheur("solve p-median -p 2 --threads 1 --json --out", out, source);
    const [given, written] = [source, out].map((file) => JSON.parse(readFileSync(file, "utf8")));
    expect([written.crs, written.features[0].geometry]).toEqual([given.crs, given.features[0].geometry]);
    const again = await read(readFileSync(out));
    expect([again.clientIds, [...again.demands!]]).toEqual([towns, demands]);
    expect(rowsOf(again)).toEqual(rowsOf(await read(readFileSync(source))));
    expect(rowsOf(again)[0][1] / 1000).toBeCloseTo(leedsToYork, 0);
    expect(first.json.status).toBe("optimal");
  });
});

describe("travel times", () => {
  test.each(named(/journeys|pandas-(pairs|matrix|pivot)/))("in %s", async (name) => {
    const data = await read(bytesOf(name), /matrix|pivot/.test(name) ? { format: "matrix" } : {});
    expect(rowsOf(data)).toEqual(minutes);
    expect(data.clientIds).toEqual(/no-index|numbered/.test(name) ? undefined : towns);
    expect(data.warnings.some((warning) => warning.includes("as minutes"))).toBe(
      /journeys|timedelta/.test(name),
    );
    expect(data.warnings.some((warning) => warning.includes("hides 1 of its rows"))).toBe(
      /journeys/.test(name),
    );
  });

  test.each([
    ["libreoffice", 'line 3: Expected a number of at least 0 in column "B", but found "#DIV/0!"'],
    ["openpyxl", 'line 3: The formula in column "B" has no stored value'],
  ])("a formula without a number does not forbid its pair (%s)", async (program, message) => {
    const options = { format: "matrix", sheet: "Spoilt" };
    await expect(read(bytesOf(`${program}-journeys.xlsx`), options)).rejects.toThrow(message);
  });
});

test.each(named(/prices/))("the dates and prices of %s", async (name) => {
  const file = `${folder}/${name}`;
  const options = name.startsWith("pandas") ? {} : { index: `${file}#Benchmark` };
  const { data, warnings } = await readInstance("tracking", file, { holdings: 1, ...options });
  const { dates, tickers, index, prices } = (data as { market: Market }).market;
  expect(dates).toEqual(["2024-01-05", "2024-01-12", "2024-01-19", "2024-01-26"]);
  expect([tickers, [...index], prices[1], warnings]).toEqual([["AAA", "BBB"], [100, 101, 99, 103], 10.5, []]);
});

describe("a planner's workbook", () => {
  const book = `${folder}/libreoffice-plan.xlsx`;

  test("is solved with its clients and sites on two sheets", async () => {
    const { code, json } = await matheur(`solve cpmp ${book} --sites ${book}#Depots -p 2 --threads 1 --json`);
    expect([code, json.status, json.solution.clientIds]).toEqual([0, "optimal", towns]);
    expect(json.objective).toBeCloseTo(86.78982, 5);
  });

  test.each([
    [book, { sites: book }],
    [`./${book}`, { sites: `${book}#depots` }],
    [`${book}#Customers`, { sites: `${book}#Depots` }],
    [book, { sites: `${book}#Depots`, sheet: "Customers" }],
  ])("gives each table its sheet: %s with %j", async (file, options) => {
    const { data, warnings } = await readInstance("cpmp", file, { p: 2, ...options });
    expect(data).toMatchObject({
      clientIds: towns,
      siteIds: ["A", "B", "C"],
      demands: Float64Array.from(demands),
    });
    expect(warnings).toEqual([expect.stringContaining("notes"), expect.stringContaining("totals")]);
  });

  test("says which sheet went unread, and opens a hidden one by name only", async () => {
    const bytes = readFileSync(book);
    expect((await read(bytes)).warnings[0]).toMatch(
      /"Customers" was read, and not "Depots". Choose with --sheet/,
    );
    expect([...(await read(bytes, { sheet: "Old customers" })).demands!]).toEqual([1, 1, 1, 1]);
    await expect(read(bytes, { sheet: "Chart" })).rejects.toThrow('Sheet "Chart" has no cells');
  });

  test("is refused with the remedy while its formulas have no values", async () => {
    await expect(read(bytesOf("openpyxl-plan.xlsx"))).rejects.toThrow(
      /line 9: The formula in column "demand" has no stored value.*LibreOffice/,
    );
    expect((await read(bytesOf("openpyxl-plan.xlsx"), { sheet: "Depots" })).clientIds).toEqual([
      "A",
      "B",
      "C",
    ]);
  });
});
