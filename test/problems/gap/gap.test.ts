import { describe, expect, test } from "vitest";
import { asMinimization, GapSubproblem } from "../../../src/problems/gap/auto/subproblem.js";
import { createGap } from "../../../src/problems/gap/instance.js";
import problem from "../../../src/problems/gap/problem.js";
import { checkSolution, createInstance, readInstance } from "../../../src/problems/instance.js";
import { Random } from "../../../src/runtime/random.js";
import { generated, list, seeds } from "../../support/cases.js";
import { dataFile, noData } from "../../support/data.js";
import { sourceOf } from "../../support/files.js";
import { boundInline, solveInline } from "../../support/solve.js";

/** A seeded instance, with the cost of each of its feasible assignments. Numbers are tenths or whole. */
function tinyCase(seed: number) {
  const random = new Random(seed);
  const agents = random.integer(1, 4);
  const jobs = random.integer(1, 7);
  const [costUnit, weightUnit] = list(2, () => (random.next() < 0.3 ? 0.1 : 1));
  const weights = list(agents, () => list(jobs, () => random.below(20)));
  const offset = random.next() < 0.3 ? -25 : 20;
  const costs = weights.map((row) => row.map((weight) => (offset - weight + random.below(12)) * costUnit));
  const capacities = list(agents, () => Math.round((random.uniform(5, 12) * jobs) / agents));
  const feasible: { assignment: number[]; cost: number }[] = [];
  for (let code = 0; code < agents ** jobs; code++) {
    const assignment = list(jobs, (job) => Math.floor(code / agents ** job) % agents);
    const load = (agent: number) =>
      assignment.reduce((sum, at, job) => sum + (at === agent ? weights[at][job] : 0), 0);
    if (capacities.some((capacity, agent) => load(agent) > capacity)) continue;
    feasible.push({ assignment, cost: assignment.reduce((sum, agent, job) => sum + costs[agent][job], 0) });
  }
  const maximize = random.next() < 0.3;
  const input = {
    costs,
    weights: weights.map((row) => row.map((weight) => weight * weightUnit)),
    capacities: capacities.map((capacity) => capacity * weightUnit),
    maximize,
  };
  const optimum = (maximize ? Math.max : Math.min)(...feasible.map(({ cost }) => cost));
  return { input, feasible, optimum, direction: maximize ? -1 : 1 };
}

describe("against enumeration", () => {
  test.each([
    ["auto", 120],
    ["mip", 15],
  ])("%s proves the optimum, or that there is none", async (method, count) => {
    const statuses = new Set<string>();
    for (const seed of seeds(count)) {
      const { input, optimum } = tinyCase(seed);
      const result = await solveInline(await createInstance("gap", input), { method, iterations: 100 });
      expect(result.status, `seed ${seed}`).toBe(Number.isFinite(optimum) ? "optimal" : "infeasible");
      if (result.objective !== null) expect(result.objective, `seed ${seed}`).toBeCloseTo(optimum, 6);
      statuses.add(result.status);
    }
    expect(statuses.size).toBe(2);
  });

  test("no assignment beats the Lagrangean value plus the penalty of an arc that it uses", () => {
    let checked = 0;
    for (const seed of seeds(100)) {
      const { input, feasible, direction } = tinyCase(seed);
      const whole = GapSubproblem.whole(asMinimization(createGap(input)));
      if (!whole) {
        expect(feasible).toEqual([]);
        continue;
      }
      const random = new Random(seed);
      const multipliers = Float64Array.from(whole.free, () => random.uniform(-30, 40));
      const value = whole.evaluate(multipliers, new Float64Array(multipliers.length));
      const jobs = input.costs[0].length;
      for (const [at, penalty] of whole.penalties(multipliers, seed % 10).entries()) {
        const arc = whole.arcs[at];
        const users = feasible.filter(({ assignment }) => assignment[arc % jobs] === Math.floor(arc / jobs));
        expect(value + penalty).toBeLessThanOrEqual(
          Math.min(...users.map(({ cost }) => direction * cost)) + 1e-9,
        );
        checked += users.length;
      }
    }
    expect(checked).toBeGreaterThan(1000);
  });
});

describe("generated instances", () => {
  test.each(["c", "d", "e"])("on type %s auto agrees with the solver, above both bounds", async (type) => {
    const instance = await generated("gap", "standard", { agents: 3, jobs: 18, type });
    const { objective } = await solveInline(instance, { method: "mip", iterations: 1e6 });
    expect(await solveInline(instance, { iterations: 50 })).toMatchObject({ status: "optimal", objective });
    const linear = await boundInline(instance, { method: "lp" });
    const lagrangean = await boundInline(instance, { method: "lagrangean" });
    expect(lagrangean.bound).toBeGreaterThanOrEqual(linear.bound!);
    expect(lagrangean.bound).toBeLessThanOrEqual(objective!);
  });

  test("an iteration limit makes auto repeatable", async () => {
    const instance = await generated("gap", "standard", { agents: 10, jobs: 50 });
    const first = await solveInline(instance, { iterations: 3 });
    expect(first).toMatchObject({ status: "feasible", stoppedBy: "iterations" });
    expect(await solveInline(instance, { iterations: 3 })).toMatchObject({
      solution: first.solution,
      bound: first.bound,
    });
  });
});

describe("files and checks", () => {
  const one = "2 2\n1 5\n4 2\n3 3\n3 3\n3 3\n";
  const read = (text: string, options = {}) => readInstance("gap", sourceOf(text), options);

  test("a file may hold several instances, or one number to a line", async () => {
    const several = `2\n${one}1 1\n7\n1\n1\n`;
    expect((await read(several, { instance: 2 })).facts).toMatchObject({ agents: 1, jobs: 1 });
    await expect(read(several)).rejects.toThrow("holds 2 instances. Choose one with --instance");
    expect((await read(one.replaceAll(" ", "\n"))).facts).toMatchObject({ agents: 2, jobs: 2 });
  });

  test("--maximize takes the costs as profits", async () => {
    expect((await solveInline(await read(one))).objective).toBe(3);
    expect((await solveInline(await read(one, { maximize: true }))).objective).toBe(9);
  });

  test("errors name the place and the entry", async () => {
    await expect(read("2 2\n1 5\n4 2\n3 -3\n")).rejects.toThrow(
      "line 4: Expected the weight of job 1 for agent 0",
    );
    await expect(read(`${one}9`)).rejects.toThrow("line 7: Expected the end of the file");
    const ragged = { costs: [[1, 2]], weights: [[1]], capacities: [1] };
    await expect(createInstance("gap", ragged)).rejects.toThrow(
      '"weights[0]" has 1 entries. Give 2, one for each job.',
    );
  });

  test("the checker finds overloads and strays", async () => {
    const instance = await read(one);
    expect(await checkSolution(instance, { assignment: [0, 0] })).toEqual({
      objective: 6,
      violations: ["The load of agent 0 is 6, above its capacity of 3."],
    });
    expect((await checkSolution(instance, { assignment: [0, 2] })).violations[0]).toContain("agent 2");
    expect((await checkSolution(instance, { assignment: [0] })).violations[0]).toContain("2 jobs");
  });

  test("a solution is written as a table", () => {
    const instance = createGap({ costs: [[4, 5]], weights: [[1, 2]], capacities: [3], maximize: false });
    expect(problem.writers!.csv(instance, { assignment: [0, 0] })).toBe(
      "job,agent,cost,weight\n0,0,4,1\n1,0,5,2\n",
    );
  });
});

test.skipIf(noData).each([
  ["cattrysse1994/gap1-0", false, 261],
  ["cattrysse1994/gap1-0", true, 336],
  ["cattrysse1994/gap12-0", false, 974],
  ["chu1997/b05100", false, 1843],
  ["chu1997/c10100", false, 1402],
])("auto proves the published optimum of %s (maximize: %s)", async (file, maximize, objective) => {
  const instance = await readInstance("gap", dataFile(`gap/${file}`), { maximize });
  expect(await solveInline(instance, { iterations: 50 })).toMatchObject({ status: "optimal", objective });
});

test("a whole load may not pass a huge capacity by one", async () => {
  const instance = await createInstance("gap", { costs: [[1, 1]], weights: [[2e9, 1]], capacities: [2e9] });
  expect((await checkSolution(instance, { assignment: [0, 0] })).violations).toHaveLength(1);
});
