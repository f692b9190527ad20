import { expect, test } from "vitest";
import { checkSolution, createInstance, solve } from "../../../../src/index.js";
import { loadProblem } from "../../../../src/problems/catalogue.js";
import { InputError } from "../../../../src/runtime/errors.js";
import { Random } from "../../../../src/runtime/random.js";
import { list, sum } from "../../../support/cases.js";
import { contextOf, sourceOf } from "../../../support/files.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import { subsets } from "./uncapacitated/tiny.js";

const rulesOf = {
  "p-median": { p: 2 },
  uflp: { openingCosts: 9 },
  "pq-median": { p: 1, q: 2, weight: 1 },
  cpmp: { p: 3, capacity: 3, selfService: false },
  cflp: { openingCosts: 9, capacity: 3, selfService: false },
};

/** Six clients under a limit that binds, as points or as a matrix, with the optimum by enumeration. */
async function limitedCase(problem: string, seed: number) {
  const random = new Random(seed);
  const points = list(6, () => [random.below(10), random.below(10)]);
  const sites = seed % 2 ? points : list(5, () => [random.below(10), random.below(10)]);
  const distances = points.map(([x, y]) => sites.map(([u, v]) => Math.sqrt((x - u) ** 2 + (y - v) ** 2)));
  const maxDistance = random.integer(3, 6);
  const rules = rulesOf[problem];
  const serve = (open: number[], loads: number[], client = 0): number =>
    client === points.length
      ? 0
      : Math.min(
          ...open.map((site, k) =>
            distances[client][site] > maxDistance || loads[k] === rules.capacity
              ? Infinity
              : distances[client][site] + serve(open, loads.with(k, loads[k] + 1), client + 1),
          ),
        );
  const covers = (open: number[]) => distances.every((row) => open.some((site) => row[site] <= maxDistance));
  const costs = subsets(sites.length, rules.p && rules.p + (rules.q ?? 0)).map((open) =>
    sum([
      serve(
        open,
        open.map(() => 0),
      ),
      open.length * (rules.openingCosts ?? 0),
    ]),
  );
  const isFeasible = !rules.q || subsets(sites.length, rules.q).some(covers);
  const space = seed % 3 ? { points, sites: seed % 2 ? undefined : sites } : { distances };
  const instance = await createInstance(problem, { ...rules, ...space, maxDistance });
  // Coherence can only add to the lower level's cost.
  return { instance, optimum: isFeasible ? Math.min(...costs) : Infinity, isExact: !rules.q };
}

test.each(Object.keys(rulesOf))("auto and mip agree with enumeration for %s", async (problem) => {
  for (let seed = 1; seed <= 12; seed++) {
    const { instance, optimum, isExact } = await limitedCase(problem, seed);
    const results = [
      await solveInline(instance, { iterations: 50 }),
      await solveInline(instance, { method: "mip" }),
    ];
    for (const { status, objective } of results) {
      expect(status === "infeasible", `seed ${seed}`).toBe(optimum === Infinity);
      if (optimum === Infinity) continue;
      expect(objective, `seed ${seed}`).toBeCloseTo(isExact ? optimum : results[1].objective!, 6);
    }
  }
});

test.each(Object.keys(rulesOf))(
  "every method, bound and formulation of %s honours the limit or refuses",
  async (name) => {
    const problem = await loadProblem(name);
    const own = (methods: object) => Object.keys(methods).filter((method) => !["mip", "lp"].includes(method));
    const parameters = { irma: { rounds: 2 }, "column-generation": { startColumns: 20 } };
    const jobs = [
      ...own(problem.methods).map(
        (method) => [solveInline, { method, parameters: parameters[method] }] as const,
      ),
      ...own(problem.bounds).map(
        (method) => [boundInline, { method, parameters: parameters[method] }] as const,
      ),
      ...Object.keys(problem.formulations).map(
        (formulation) => [boundInline, { method: "lp", formulation }] as const,
      ),
    ];
    let solved = 0;
    for (const seed of [1, 4]) {
      const { instance, optimum, isExact } = await limitedCase(name, seed);
      for (const [run, options] of jobs) {
        const label = `seed ${seed}, ${JSON.stringify(options)}`;
        const result = await run(instance, { ...options, iterations: 2 }).catch((error) => {
          if (!(error instanceof InputError)) throw new Error(label, { cause: error });
        });
        if (!result || optimum === Infinity) continue;
        expect(result.status, label).not.toBe("infeasible");
        if (isExact) expect(result.bound ?? 0, label).toBeLessThanOrEqual(optimum + 1e-6);
        if (result.objective === null) continue;
        expect(result.objective, label).toBeGreaterThanOrEqual(optimum - 1e-6);
        solved++;
      }
    }
    expect(solved).toBeGreaterThan(0);
  },
);

test.each(Object.keys(rulesOf))("%s names the clients that are out of reach", async (problem) => {
  const places = {
    points: [
      [0, 0],
      [0, 9],
      [1, 0],
      [0, 20],
    ],
    ids: ["a", "b", "c", "d"],
    sites: [
      [0, 0],
      [1, 0],
      [2, 0],
    ],
  };
  const result = await solveInline(
    await createInstance(problem, { ...rulesOf[problem], ...places, maxDistance: 5 }),
  );
  expect(result.status).toBe("infeasible");
  expect(result.message).toContain('of 5 of clients "b" and "d". The furthest is 20 from its nearest site.');
});

test.each(["p-median", "uflp", "pq-median"])(
  "each formulation of %s can be written out, and is infeasible, where a client is out of reach",
  async (name) => {
    const places = { points: [[0], [20]], sites: [[0], [1], [2]], maxDistance: 5 };
    const { data } = await createInstance(name, { ...rulesOf[name], ...places });
    for (const [key, formulation] of Object.entries((await loadProblem(name)).formulations)) {
      expect((await solve(formulation.build(data).model)).status, key).toBe("infeasible");
    }
  },
);

test("a limit in a JSON file holds, unless the flag replaces it", async () => {
  const problem = await loadProblem("p-median");
  const source = sourceOf('{"points": [[0], [5], [10]], "p": 1, "maxDistance": 4}', "three.json");
  const reasonUnder = async (options: object) =>
    problem.infeasibility!(await problem.read(source, options, contextOf()));
  expect(await reasonUnder({})).toMatch(/raise --max-distance from 4/);
  expect(await reasonUnder({ maxDistance: 5 })).toBeUndefined();
});

test("the checker allows a pair at the limit, and none beyond it", async () => {
  const instance = await createInstance("p-median", { points: [[0], [5], [10]], p: 1, maxDistance: 5 });
  expect((await checkSolution(instance, { medians: [1], assignment: [1, 1, 1] })).violations).toEqual([]);
  expect((await checkSolution(instance, { medians: [0], assignment: [0, 0, 0] })).violations).toEqual([
    "The solution sends client 2 to site 0, which is not within the maximum distance of 5.",
  ]);
});
