import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { checkSolution, createInstance, readInstance } from "../../../../src/index.js";
import { RegionalSearch } from "../../../../src/problems/location/cflp/auto/regional-search.js";
import { problem } from "../../../../src/problems/location/cflp/problem.js";
import { Random } from "../../../../src/runtime/random.js";
import { dataFile, noData } from "../../../support/data.js";
import { contextOf, sourceOf } from "../../../support/files.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import { tinyCflp } from "./tiny.js";

const read = (text: string, options = {}) => problem.read(sourceOf(text), options, contextOf());

test.each([
  ["auto", undefined, 200],
  ["exact", undefined, 50],
  ["mip", "strong", 40],
  ["mip", "weak", 40],
])("%s %s agrees with enumeration under every option", async (method, formulation, seeds) => {
  for (let seed = 1; seed <= seeds; seed++) {
    const { instance, optimum } = await tinyCflp(method === "exact" ? 1000 + seed : seed);
    const result = await solveInline(instance, { method, formulation, iterations: 1000 });
    expect(result.status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    if (optimum < Infinity) expect(result.objective, `seed ${seed}`).toBeCloseTo(optimum, 6);
  }
});

test("the Lagrangean bound is valid, and mostly tight", async () => {
  const shares: number[] = [];
  for (let seed = 1; seed <= 150; seed++) {
    const { instance, optimum } = await tinyCflp(seed);
    if (optimum === Infinity || optimum === 0) continue;
    const { bound } = await boundInline(instance, { method: "lagrangean" });
    expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-9);
    shares.push(bound! / optimum);
  }
  expect(shares.filter((share) => share > 0.99).length).toBeGreaterThan(0.8 * shares.length);
});

test("the sites of a large instance are searched by regions, and a seed repeats the run", async () => {
  const regionalStep = vi.spyOn(RegionalSearch.prototype, "step");
  onTestFinished(() => regionalStep.mockRestore());
  const random = new Random(1);
  const points = Array.from({ length: 1300 }, () => [random.below(1000), random.below(1000)]);
  const instance = await createInstance("cflp", { points, capacity: 12, openingCosts: 150 });
  // The parameter switches off the CPMP's operators, which leaves their turns to the search over sites.
  const solve = (iterations: number) => solveInline(instance, { iterations, parameters: { regions: false } });
  const [first, again] = [await solve(4), await solve(4)];
  expect(regionalStep).toHaveBeenCalled();
  expect(again.solution).toEqual(first.solution);
  expect(first.gap).toBeLessThan(0.02);
});

describe("layouts", () => {
  // Two sites and three clients, with demands 1, 2 and 4.
  const files = {
    holmberg: "2 3\n5 10\n6 20.\n1 2 4\n1 4 12\n4 10 24\n\0\0 39. 336.",
    diaz: "3 2\n1 4\n4 10\n12 24\n1 2 4\n10 20\n5 6\n\x1a",
    tbed1: "2 3\n1 2 4\n5 6\n10 20\n1 2 3\n4 5 6\n",
    "orlib-cap": "2 3\n5 10\n6 20\n1\n1 4\n2\n4 10\n4\n12 24\n",
  };

  test.each(Object.entries(files))("%s gives the same instance", async (format, text) => {
    const data = await read(text, { format });
    expect([...data.capacities]).toEqual([5, 6]);
    expect(problem.check(data, { medians: [0, 1], assignment: [0, 1, 0] })).toEqual({
      objective: 53,
      violations: [],
    });
    expect(problem.check(data, { medians: [0, 1], assignment: [1, 0, 1] }).objective).toBe(62);
  });

  test("content decides only where it can", async () => {
    expect((await read(files.diaz)).format).toBe("diaz");
    expect((await read(files["orlib-cap"])).format).toBe("orlib-cap");
    for (const text of [files.holmberg, files.tbed1])
      await expect(read(text)).rejects.toThrow(/Give --format holmberg/);
    await expect(read(files.tbed1.slice(0, -3), { format: "tbed1" })).rejects.toThrow(
      /cost of client 3 at site 2/,
    );
  });

  test("a table needs opening costs, and uflp points to this problem", async () => {
    const table = "x,y,demand,capacity\n0,0,1,2\n3,4,1,2\n";
    await expect(read(table)).rejects.toThrow(/no opening costs. Give --opening-cost/);
    expect([...(await read(table, { openingCost: 7 })).openingCosts]).toEqual([7, 7]);
    const uflp = (await import("../../../../src/problems/location/uflp/problem.js")).problem;
    const context = contextOf();
    await uflp.read(sourceOf(table), { openingCost: 7 }, context);
    expect(context.warnings.join()).toMatch(/Problem "cflp" honours them/);
  });
});

test("the range of sites is checked, and explains an infeasibility", async () => {
  const base = { points: [[0], [1], [5]], capacity: 2, openingCosts: 1 };
  const limited = await createInstance("cflp", { ...base, maxSites: 2 });
  const verdict = await checkSolution(limited, { medians: [0, 1, 2], assignment: [0, 1, 2] });
  expect(verdict.violations).toEqual(["The number of open sites is 3, but must be from 1 to 2."]);
  expect(await solveInline(await createInstance("cflp", { ...base, maxSites: 1 }))).toMatchObject({
    status: "infeasible",
    message: expect.stringMatching(/Total demand is 3, but .* only 2. Raise --max-sites/),
  });
  await expect(createInstance("cflp", { ...base, minSites: 3, maxSites: 2 })).rejects.toThrow(
    /"minSites" is 3/,
  );
});

describe.skipIf(noData)("published values", () => {
  test.each([
    ["sscflp-holmberg/p47", "holmberg", 6228],
    ["sscflp-holmberg/p31", "holmberg", 13331],
    ["sscflp-orlib/cap63", "holmberg", 1014099.6],
    ["sscflp-diaz/p7", "diaz", 4366],
  ])("%s is proved", async (file, format, optimum) => {
    const result = await solveInline(await readInstance("cflp", dataFile(file), { format }), {
      method: "exact",
      timeLimit: 100,
    });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(optimum, 1);
  });

  test("Kong's solution of i300_2 has its published cost", async () => {
    const instance = await readInstance("cflp", dataFile("tbed1/i300_2.plc"), { format: "tbed1" });
    const assignment: number[] = [];
    for (const line of readFileSync(dataFile("tbed1/solutions/i300_2.txt"), "utf8")
      .trim()
      .split("\n")
      .slice(1)) {
      const [client, site] = line.trim().split(/\s+/).map(Number);
      assignment[client] = site;
    }
    const verdict = await checkSolution(instance, { medians: [...new Set(assignment)], assignment });
    expect(verdict.violations).toEqual([]);
    expect(verdict.objective).toBeCloseTo(16135.82, 2);
  });
});
