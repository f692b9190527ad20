import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { data, facilityLocation } from "../../models/facility-location.js";
import { cities, distancesOf, travellingSalesman } from "../../models/travelling-salesman.js";
import { benders, solve } from "../../src/index.js";
import { Random } from "../../src/runtime/random.js";
import { launch, matheur } from "../cli/support.js";
import { scratch } from "../support/scratch.js";

const inScratch = scratch();
const tour = "models/travelling-salesman.ts";

/** Held and Karp's dynamic program. */
function shortestTour(distances: number[][]) {
  const n = distances.length;
  const rest = new Map<number, number>();
  const from = (city: number, seen: number): number => {
    if (seen === 2 ** n - 1) return distances[city][0];
    const key = seen * n + city;
    const onwards = (length, next) =>
      seen & (1 << next) ? Infinity : length + from(next, seen | (1 << next));
    if (!rest.has(key)) rest.set(key, Math.min(...distances[city].map(onwards)));
    return rest.get(key);
  };
  return from(0, 1);
}
const shortest = shortestTour(distancesOf(cities));

test("the salesman's tour is that of the dynamic program", async () => {
  for (let seed = 0; seed < 12; seed++) {
    const random = new Random(seed);
    const clustered = () => 300 * random.integer(0, 1) + random.integer(0, 100);
    const distances = distancesOf(Array.from({ length: 12 }, () => [clustered(), clustered()] as const));
    const result = await solve(travellingSalesman(distances).model);
    expect(result).toMatchObject({ status: "optimal", objective: shortestTour(distances) });
  }
});

test("the command line solves it, and its checker rejects subtours", async () => {
  const { json } = await matheur(`solve model ${tour} --threads 1 --json`);
  expect(json).toMatchObject({ status: "optimal", objective: shortest });
  const triangles = [0, 3, 6].flatMap((i) => [`${i},${i + 1}`, `${i},${i + 2}`, `${i + 1},${i + 2}`]);
  const values = Object.fromEntries(triangles.map((edge) => [`use[${edge}]`, 1]));
  const checked = await matheur(
    `check model ${tour}`,
    inScratch("subtours.json", JSON.stringify({ values })),
  );
  expect(checked.code).toBe(3);
  expect(checked.out + checked.err).toContain('lazy family "subtours"');
});

test("exporting it says what is left out", async () => {
  const { code, err } = await launch(`export model ${tour} --out ${inScratch("tour.lp")}`).ended;
  expect(code).toBe(0);
  for (const text of [err, readFileSync(inScratch("tour.lp"), "utf8")])
    expect(text).toContain('lazy family "subtours" is left out');
});

test("as a user's problem it is solved and compared with its lazy rows", async () => {
  const problem = inScratch(
    "tours.ts",
    `import { defineProblem } from "matheur";
    import { distancesOf, travellingSalesman } from ${JSON.stringify(resolve(tour))};
    export default defineProblem({
      parse: (text) => distancesOf(JSON.parse(text)),
      formulations: { subtours: (distances) => travellingSalesman(distances).model },
    });`,
  );
  const file = inScratch("cities.txt", JSON.stringify(cities));
  const solved = await matheur("solve", problem, file, "--json", "--threads", "1");
  expect(solved.json).toMatchObject({ status: "optimal", objective: shortest });
  const { json } = await matheur("compare", problem, file, "--json");
  expect(json.trials).toMatchObject([{ status: "optimal", value: shortest, bound: shortest }]);
});

test.each([false, true])(
  "facility location by Benders has the solver's optimum (strong: %s)",
  async (strong) => {
    const uncapacitated = { ...data, sites: data.sites.map(({ opening }) => ({ opening })) };
    for (const [facilities, subproblems] of [
      [data, 1],
      [uncapacitated, data.clients.length],
    ] as const) {
      const { model, open } = facilityLocation(facilities, { strong });
      const result = await benders(model, { master: open });
      expect(result).toMatchObject({ status: "optimal", details: { subproblems } });
      expect(result.objective).toBeCloseTo(Number((await solve(model)).objective), 6);
    }
  },
);

test("the command line decomposes it as an LP file, and suggests a family", async () => {
  const file = inScratch("facilities.lp");
  await matheur("export model models/facility-location.ts --out", file);
  const run = (master: string) =>
    matheur("solve model", file, "--json", "--method", "benders", "--param", master);
  expect((await run("master=open")).json).toMatchObject({ status: "optimal", objective: 304 });
  const { code, err } = await run("master=opne");
  expect(code).toBe(2);
  expect(err).toMatch(/no variable family "opne".*"open"/);
});
