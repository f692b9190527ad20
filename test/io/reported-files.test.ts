// Small files in the shapes of public bug reports, each with its right answer and the warning that it must draw.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { matheur } from "../cli/support.js";
import { scratch } from "../support/scratch.js";

const path = scratch();

/** Runs `matheur solve`, with the files of one folder of fixtures. */
function solve(folder: string, line: string, ...rest: string[]) {
  const located = line.replace(/\S+\.[a-z]{3,}\S*/g, (name) => `test/fixtures/reported/${folder}/${name}`);
  return matheur(`solve ${located} --threads 1 --iterations 200 --json`, ...rest);
}

async function expectOptimum(folder: string, line: string, optimum: number, warning?: string) {
  const { code, json, err } = await solve(folder, line);
  expect([code, json.objective / optimum]).toEqual([0, expect.closeTo(1, 5)]);
  expect(err.match(/^warning: .*/gm) ?? []).toEqual(warning ? [expect.stringContaining(warning)] : []);
}

test.each<[string, number, string?]>([
  ["p-median excel-namespace.xlsx -p 2", 81013.5705],
  ["cpmp two-sheets.xlsx --sites two-sheets.xlsx#Depots -p 2", 86.78982],
  ["p-median matrix-with-demand.csv --format matrix -p 1", 8600, "--demand-column"],
  ["p-median from-to-with-demand.csv -p 1 --demand-column demand", 14260],
  ["p-median towns.csv --distances from-to-mixed-case.csv -p 1", 30, '"selby" for "Selby"'],
  ["p-median numbered-header.csv --format matrix -p 1", 71, "--no-header"],
  ["p-median numbered-header.csv --format matrix -p 1 --no-header", 73],
  ["p-median national-datum.geojson -p 2", 1019.563, "--metric haversine"],
  ["p-median half-matrix.csv -p 1", 113, "--symmetric"],
  ["p-median half-matrix.csv -p 1 --no-symmetric", 169],
  ["p-median xy-in-degrees.csv -p 2", 1.2, "--metric haversine"],
  ["p-median xy-in-degrees.csv -p 2 --metric haversine", 99.16449],
  ["p-median towns.csv --distances from-to-qgis.csv -p 1", 30],
  ["p-median clock-times.xlsx -p 1", 142, "as minutes"],
  ["cccp tiny.vrp -p 2", 4],
  ["cpmp orlib-cap.txt -p 2", 154],
])("%s gives %d", (line, optimum, warning) => expectOptimum("tables", line, optimum, warning));

test.each<[string, number, string?]>([
  ["tracking stocks.csv --index index.csv --holdings 2", 0.000119132],
  ["risk-averse monthly.csv --factors factors-with-annual-block.csv", 0.0164377, "lines 3 to 15"],
])("%s gives %d", (line, optimum, warning) => expectOptimum("prices", line, optimum, warning));

test("a projected file gives a map in its own system, which is read again", async () => {
  const out = path("map.geojson");
  const first = await solve("tables", "p-median utm.geojson -p 2", "--out", out);
  expect(JSON.parse(readFileSync(out, "utf8")).crs.properties.name).toBe("urn:ogc:def:crs:EPSG::25832");
  const again = await matheur("solve p-median -p 2 --threads 1 --json", out);
  expect([first.json.objective, again.json.objective]).toEqual(
    Array(2).fill(expect.closeTo(Math.hypot(1e4, 1e4) + Math.hypot(2e4, 1e4), 6)),
  );
});

test("a repeated name keeps the names", async () => {
  const out = path("names.csv");
  const { err } = await solve("tables", "p-median repeated-name.csv -p 2", "--out", out);
  expect(readFileSync(out, "utf8").match(/^[^,]+/gm)).toEqual(["id", "Leeds", "York", "York (2)", "Selby"]);
  expect(err).toMatch(/"York" more than once.*--id-column/);
});

test.each([
  ["unreachable.csv", 5, 'Client "v" has no allowed site.'],
  ["crowded.csv", 2, 'Clients "u", "v" and "w" reach only site "A", which holds 2'],
])("%s is infeasible, and the reason names its cause", async (file, capacity, reason) => {
  const { json } = await solve("tables", `cpmp ${file} --format matrix -p 2 --capacity ${capacity}`);
  expect(json).toMatchObject({ status: "infeasible", message: expect.stringContaining(reason) });
});
