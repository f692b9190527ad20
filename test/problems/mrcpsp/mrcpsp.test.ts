import { describe, expect, test } from "vitest";
import { MethodRun } from "../../../src/framework/method-run.js";
import { checkSolution, createInstance, readInstance } from "../../../src/problems/instance.js";
import { solveFromBest } from "../../../src/problems/mrcpsp/auto/method.js";
import { networkOf } from "../../../src/problems/mrcpsp/auto/network.js";
import { PrecedenceTree } from "../../../src/problems/mrcpsp/auto/precedence-tree.js";
import { check, infeasibility } from "../../../src/problems/mrcpsp/check.js";
import { formulations } from "../../../src/problems/mrcpsp/formulations/index.js";
import type { Project, Schedule } from "../../../src/problems/mrcpsp/instance.js";
import { writePsplib } from "../../../src/problems/mrcpsp/psplib.js";
import { Random } from "../../../src/runtime/random.js";
import { alone } from "../../../src/runtime/team.js";
import { generated, list, seeds } from "../../support/cases.js";
import { dataFile, noData } from "../../support/data.js";
import { sourceOf } from "../../support/files.js";
import { boundInline, solveInline } from "../../support/solve.js";

/** A seeded project with modes that take no time or exceed a capacity, and successors numbered either way. */
function tinyProject(seed: number, most: number) {
  const random = new Random(seed);
  const count = random.integer(most - 2, most);
  const rank = random.sample(count, count);
  const capacities = list(random.below(3), () => random.integer(3, 5));
  const budgets = list(random.below(3), () => Math.round(count * random.uniform(1.5, 3)));
  const mode = () => ({
    duration: random.below(6),
    demands: capacities.map(() => random.below(5)),
    costs: budgets.map(() => random.below(5)),
  });
  const activities = list(count, (i) => ({
    modes: list(random.integer(1, 3), mode),
    successors: list(count, (j) => j).filter((j) => rank[i] < rank[j] && random.next() < 0.25),
  }));
  return { activities, capacities, budgets };
}

/** Tries every order and every mode, each activity at the first time that fits. Infinity if there is no schedule. */
function shortestMakespan({ activities, capacities, budgets }: Project) {
  const finishes = new Map<number, number>();
  const used = list(capacities.length, () => new Array<number>(60).fill(0));
  let best = Infinity;
  const extend = (left: readonly number[], makespan: number) => {
    if (makespan >= best || left.some((rest) => rest < 0)) return;
    if (finishes.size === activities.length) best = makespan;
    for (const [i, { modes }] of activities.entries()) {
      const before = activities.flatMap(({ successors }, j) =>
        successors.includes(i) ? [finishes.get(j) ?? NaN] : [],
      );
      if (finishes.has(i) || before.includes(NaN)) continue;
      for (const { duration, demands, costs } of modes) {
        const fits = (start: number) =>
          used.every((row, k) =>
            row.slice(start, start + duration).every((units) => units + demands[k] <= capacities[k]),
          );
        if (!fits(50)) continue;
        let start = Math.max(0, ...before);
        while (!fits(start)) start++;
        const reserve = (sign: number) => {
          for (const [k, row] of used.entries())
            for (let t = start; t < start + duration; t++) row[t] += sign * demands[k];
        };
        reserve(1);
        finishes.set(i, start + duration);
        extend(
          left.map((rest, k) => rest - costs[k]),
          Math.max(makespan, start + duration),
        );
        finishes.delete(i);
        reserve(-1);
      }
    }
  };
  extend(budgets, 0);
  return best;
}

function runOf(project: Project) {
  const setup = {
    objectiveStep: 1,
    team: alone,
    check: (found: Schedule) => check(project, found),
    report() {},
  };
  return new MethodRun<Schedule>({}, setup);
}

async function searchTree(project: Project) {
  const run = runOf(project);
  await new PrecedenceTree(networkOf(project), run).advance(Infinity);
  return run.result();
}

const exact = ["mctab", "mctab-extended", "mctabo", "mctabo-extended", "time-indexed"] as const;

describe("against enumeration", () => {
  test("the precedence tree alone finds the optimum, or that there is none", async () => {
    for (const seed of seeds(200)) {
      const project = tinyProject(seed, 6);
      const result = infeasibility(project) ? undefined : await searchTree(project);
      expect(result?.objective ?? Infinity, `seed ${seed}`).toBe(shortestMakespan(project));
    }
  });

  test.each([{ method: "auto" }, ...exact.map((formulation) => ({ method: "mip", formulation }))])(
    "%o proves the optimum, or that there is none",
    async (options) => {
      for (const seed of seeds(options.method === "auto" ? 60 : 12)) {
        const project = tinyProject(seed, 5);
        const optimum = shortestMakespan(project);
        const result = await solveInline(await createInstance("mrcpsp", project), options);
        expect(result.status, `seed ${seed}`).toBe(optimum < Infinity ? "optimal" : "infeasible");
        expect(result.objective ?? Infinity, `seed ${seed}`).toBe(optimum);
      }
    },
  );

  test("the energy bound holds, and sees what the critical path does not", async () => {
    for (const seed of seeds(20)) {
      const project = tinyProject(seed, 5);
      const { bound, status } = await boundInline(await createInstance("mrcpsp", project));
      expect(status === "infeasible" ? Infinity : bound, `seed ${seed}`).toBeLessThanOrEqual(
        shortestMakespan(project),
      );
    }
    const activities = list(3, () => ({ modes: [{ duration: 2, demands: [2] }] }));
    expect((await boundInline(await createInstance("mrcpsp", { activities, capacities: [3] }))).bound).toBe(
      4,
    );
  });
});

test.each(exact)("a schedule written into %s meets every row, and is read back", async (name) => {
  let written = 0;
  for (const seed of seeds(15)) {
    const project = tinyProject(seed, 8);
    const schedule = infeasibility(project) ? null : (await searchTree(project)).solution;
    if (!schedule) continue;
    const { model, encode, decode } = formulations[name].build(project, schedule);
    const values = encode!(schedule);
    const { rows, rowLower, rowUpper, lower, upper } = model.compile();
    const broken = [...rowLower.keys()].filter((row) => {
      let activity = 0;
      for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++)
        activity += rows.values[at] * values[rows.indices[at]];
      return activity < rowLower[row] || activity > rowUpper[row];
    });
    expect(broken, `seed ${seed}`).toEqual([]);
    expect(values.every((value, column) => value >= lower[column] && value <= upper[column])).toBe(true);
    expect(decode(values)).toEqual(schedule);
    written++;
  }
  expect(written).toBeGreaterThan(5);
});

describe("generated projects", () => {
  test("stretching lengthens half of the activities by 25 to 26 times, in all their modes", async () => {
    const short = (await generated("mrcpsp", "random")).data as Project;
    const long = (await readInstance("mrcpsp", sourceOf(writePsplib(short)), { stretch: 25 }))
      .data as Project;
    const ratios = long.activities
      .slice(1, -1)
      .map(({ modes }, k) =>
        modes.map(({ duration }, m) => duration / short.activities[k + 1].modes[m].duration),
      );
    expect(ratios.filter((row) => row.every((ratio) => ratio === 1))).toHaveLength(10);
    expect(ratios.filter((row) => row.every((ratio) => ratio >= 25 && ratio <= 26))).toHaveLength(10);
  });

  test("on long durations auto agrees with the solver", async () => {
    const instance = await generated("mrcpsp", "long-durations", { activities: 7, capacity: 0.2 });
    const { objective } = await solveInline(instance, { method: "mip", iterations: 1e6 });
    expect(await solveInline(instance, { iterations: 50 })).toMatchObject({ status: "optimal", objective });
  });

  test.each([
    [1, "time-indexed"],
    [1000, "mctab-extended"],
  ])("with durations times %i the solver improves a serial schedule in %s", async (factor, formulation) => {
    const modes = [{ duration: 2 * factor, demands: [1], costs: [] }];
    const project = { activities: list(4, () => ({ modes, successors: [] })), capacities: [2], budgets: [] };
    const run = runOf(project);
    run.offer({ modes: [0, 0, 0, 0], starts: list(4, (k) => 2 * factor * k) });
    await solveFromBest(project, run, 1);
    expect(run.result()).toMatchObject({
      status: "optimal",
      objective: 4 * factor,
      details: { formulation },
    });
  });

  test("an iteration limit makes auto repeatable", async () => {
    const instance = await generated("mrcpsp", "random", { activities: 60, capacity: 0.2 });
    const first = await solveInline(instance, { iterations: 2 });
    expect(first).toMatchObject({ status: "feasible", stoppedBy: "iterations" });
    expect((await solveInline(instance, { iterations: 2 })).solution).toEqual(first.solution);
  });
});

describe("files and checks", () => {
  const mode = (duration: number, demand: number, cost: number) => ({
    duration,
    demands: [demand],
    costs: [cost],
  });
  const project = {
    activities: [
      { modes: [mode(2, 2, 3), mode(4, 1, 1)], successors: [2] },
      { modes: [mode(3, 1, 1)], successors: [] },
      { modes: [mode(1, 1, 1)], successors: [] },
    ],
    capacities: [2],
    budgets: [4],
  };
  const text = writePsplib(project);
  const read = (changed: string) => readInstance("mrcpsp", sourceOf(changed));

  test("a written file is read back", async () => {
    expect((await read(text)).data).toMatchObject(project);
  });

  test("the checker finds each kind of fault", async () => {
    const instance = await read(text);
    expect(await checkSolution(instance, { modes: [1, 0, 0], starts: [0, 0, 4] })).toEqual({
      objective: 5,
      violations: [],
    });
    expect((await checkSolution(instance, { modes: [0, 0, 0], starts: [0, 1, 1] })).violations).toEqual([
      "The schedule starts job 3 at 1, but its predecessor job 1 runs until 2.",
      "At time 1, 4 units of R 1 are in use, but there are 2.",
      "The modes use 5 of N 1, but the budget is 4.",
    ]);
    expect((await checkSolution(instance, { modes: [1, 1, 0], starts: [0, 0, 4] })).violations[0]).toContain(
      "mode of job 2",
    );
    expect((await checkSolution(instance, { modes: [1, 0, 0], starts: [0, -1, 4] })).violations[0]).toContain(
      "start of job 2",
    );
  });

  test("errors name the place and the cause", async () => {
    await expect(read("3 4\n1 2 3\n")).rejects.toThrow("PSPLIB format");
    await expect(read(text.replace(/2 +4 +1 +1/, "2 4 1"))).rejects.toThrow(
      "line 21: Expected job 2, but found 1",
    );
    await expect(read(text.replace("0   D", "1   D"))).rejects.toThrow("Doubly constrained");
    const activities = project.activities.with(2, { ...project.activities[2], successors: [1, 0] });
    await expect(read(writePsplib({ ...project, activities }))).rejects.toThrow(
      "cycle: job 3 → job 1 → job 3",
    );
    await expect(createInstance("mrcpsp", { ...project, budgets: [] })).rejects.toThrow(
      "activity 0, mode 0 has 1 costs",
    );
  });
});

test.skipIf(noData).each([
  ["j209_1", 28],
  ["j2025_1", 37],
  ["j2041_1", 35],
  ["j2057_1", 21],
])("auto proves the published optimum of %s", async (name, objective) => {
  const instance = await readInstance("mrcpsp", dataFile(`psplib/j20.mm/${name}.mm`));
  expect(await solveInline(instance, { iterations: 50 })).toMatchObject({ status: "optimal", objective });
});
