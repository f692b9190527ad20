// What we write, as GDAL and pandas read it.
import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { matheur } from "../cli/support.js";
import { missing } from "../support/programs.js";
import { scratch } from "../support/scratch.js";

const path = scratch();
const names = ['Hull, "East"', "Kraków; Nowa Huta", "two\nlines", "東京"];
const places = [
  [-0.33, 53.74],
  [20.03, 50.07],
  [-1.08, 53.96],
  [139.69, 35.68],
];
const lines = names.map((name, k) => `"${name.replaceAll('"', '""')}",${places[k]},${k + 0.5}\n`);
const towns = path("towns.csv", `name,lon,lat,demand\n${lines.join("")}`);
/** The heavier of the two English towns serves both. */
const records = names.map((id, k) => ({ id, site: names[k === 0 ? 2 : k], demand: k + 0.5 }));

async function written(source: string, name: string) {
  const { code, err } = await matheur("solve p-median -p 3 --threads 1 --out", path(name), source);
  expect(code, err).toBe(0);
  return path(name);
}

function featuresOf(file: string, ...options: string[]) {
  const text = execFileSync("ogr2ogr", ["-f", "GeoJSON", "/vsistdout/", file, ...options], {
    encoding: "utf8",
  });
  return JSON.parse(text).features as { properties: object; geometry: { coordinates: number[] } }[];
}

const pointsOfCsv = ["X_POSSIBLE_NAMES=longitude", "Y_POSSIBLE_NAMES=latitude", "AUTODETECT_TYPE=YES"];

test.skipIf(missing("ogr2ogr")).each([
  ["out.geojson", ["-where", "role = 'client'"]],
  ["out.csv", pointsOfCsv.flatMap((option) => ["-oo", option])],
])("GDAL reads the names and places in %s", async (name, options) => {
  expect(featuresOf(await written(towns, name), ...options)).toMatchObject(
    records.map((properties, k) => ({ properties, geometry: { coordinates: places[k] } })),
  );
});

test.skipIf(missing("ogr2ogr"))("GDAL puts the map of a projected file where its towns are", async () => {
  const map = await written("test/fixtures/foreign/tables/gdal-utm.geojson", "utm.geojson");
  const [leeds] = featuresOf(map, "-t_srs", "EPSG:4326");
  expect(leeds.geometry.coordinates).toEqual([expect.closeTo(-1.55, 6), expect.closeTo(53.8, 6)]);
});

test.each(["plane.geojson", "plane.csv"])("a solution in the plane is read again from %s", async (name) => {
  const text = "x,y\n0,0\n3,400\n6000,8\n7,1\n";
  const { json } = await matheur(
    "solve p-median -p 3 --threads 1 --json",
    await written(path("in.csv", text), name),
  );
  expect(json.objective).toBeCloseTo(Math.hypot(7, 1), 9);
});

const python = process.env.MATHEUR_PYTHON ?? "python3";
const lacksPandas =
  spawnSync(python, ["-c", "import importlib.util as u; u.find_spec('pandas').name"]).status !== 0;

test.skipIf(lacksPandas)("pandas reads the names and figures of a solution and of a portfolio", async () => {
  const weights = path("weights.csv");
  const { json } = await matheur(
    "solve tracking instances/portfolio/weekly.csv --holdings 3 --iterations 5 --threads 1 --json --out",
    weights,
  );
  const script =
    "import pandas, sys\nfor file in sys.argv[1:]: print(pandas.read_csv(file).to_json(orient='records'))";
  const printed = execFileSync(python, ["-c", script, await written(towns, "pandas.csv"), weights], {
    encoding: "utf8",
  });
  const [solution, portfolio] = printed
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(solution).toMatchObject(records.map((record, k) => ({ ...record, longitude: places[k][0] })));
  expect(portfolio).toEqual(
    json.solution.holdings.map(({ ticker, weight }: { ticker: string; weight: number }) => ({
      ticker,
      weight: expect.closeTo(weight, 9),
    })),
  );
});
