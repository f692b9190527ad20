import { expect, test } from "vitest";
import { Merge } from "../../../src/algorithms/neighbourhood-search/adaptive/merge.js";
import { type Arm, Selection } from "../../../src/algorithms/neighbourhood-search/adaptive/selection.js";
import { CommonSize, Size } from "../../../src/algorithms/neighbourhood-search/adaptive/size.js";
import { AdaptiveSearch } from "../../../src/algorithms/neighbourhood-search/adaptive-search.js";
import { ConflictSearch } from "../../../src/algorithms/neighbourhood-search/feasibility/conflict-search.js";
import { Dive } from "../../../src/algorithms/neighbourhood-search/feasibility/dive.js";
import { Repair } from "../../../src/algorithms/neighbourhood-search/feasibility/repair.js";
import { indexAxes } from "../../../src/algorithms/neighbourhood-search/index-axes.js";
import { Pdhg } from "../../../src/algorithms/neighbourhood-search/relaxation/pdhg.js";
import { RelaxationStep } from "../../../src/algorithms/neighbourhood-search/relaxation/relaxation-step.js";
import { subjectOf } from "../../../src/algorithms/neighbourhood-search/searched-model.js";
import { freeing, solveSubproblem } from "../../../src/algorithms/neighbourhood-search/subproblem.js";
import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { objectiveValue } from "../../../src/model/sparse.js";
import { Random } from "../../../src/runtime/random.js";
import { Run } from "../../../src/runtime/run.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { emptyOutcome, type Solver, withSession } from "../../../src/solvers/solver.js";
import { kinds, oneMachine, tinyModel } from "./tiny-models.js";

const solver = await loadSolver();

/** The search without a tree, and every solution that it gives out. */
function searchOf(model: Model) {
  const run = new Run<Float64Array>({ iterations: 1000 }, { sense: model.owner.sense });
  const kept: [number[], number][] = [];
  const keep = (values: Float64Array, objective: number) => {
    kept.push([[...values], objective]);
    run.record(values, objective);
  };
  const search = new AdaptiveSearch(run, subjectOf(model, { solver, keep }));
  return { run, search, state: search.state, kept };
}

test.each(kinds)("alone, the search reaches the optimum of %s models by way of true solutions", (kind) => {
  for (let seed = 1; seed <= 2; seed++) {
    const { model, size, sign, optimum, holds, objectiveOf } = tinyModel(seed, kind);
    const { run, search, kept } = searchOf(model);
    const reached = () => Math.abs(run.objective - (optimum ?? NaN)) < 1e-6;
    for (let step = 0; step < (optimum === null ? 5 : 150) && !reached(); step++) search.step();
    search.dispose();
    for (const [values, objective] of kept) {
      expect(holds(values.slice(0, size))).toBe(true);
      expect(objective).toBeCloseTo(objectiveOf(values.slice(0, size)), 6);
    }
    if (optimum === null) continue;
    expect(run.objective).toBeCloseTo(optimum, 6);
    expect(sign * run.bound).toBeLessThanOrEqual(sign * optimum + 1e-6);
  }
});

test.each(["binary", "general", "equations"] as const)(
  "conflict search exhausts %s models at their optimum",
  (kind) => {
    for (let seed = 1; seed <= 40; seed++) {
      const { model, optimum } = tinyModel(seed, kind);
      const { run, state } = searchOf(model);
      new ConflictSearch(state, new Repair(state, 0.2)).apply(0, 1);
      expect(state.searchedOut).toBe(true);
      expect(run.progress.objective).toBe(optimum);
    }
  },
);

test.each([
  [39, null],
  [40, 200],
  [5000, 200],
])("conflict search sees through continuous columns: five jobs that start by %i", (latest, optimum) => {
  const { run, state } = searchOf(oneMachine(5, latest));
  new ConflictSearch(state, new Repair(state, 0.2)).apply(0, 20);
  expect([state.searchedOut, run.progress.objective]).toEqual([true, optimum]);
});

test("a dive and repair find a solution of equations wherever there is one", () => {
  const solvable = Array.from({ length: 30 }, (_, seed) => tinyModel(seed, "equations")).filter(
    ({ solutions }) => solutions.length,
  );
  expect(solvable.length).toBeGreaterThan(5);
  for (const { model } of solvable) {
    const { search, state } = searchOf(model);
    const repair = new Repair(state, 0.3);
    new RelaxationStep(state).apply();
    new Dive(state, repair).apply();
    for (let step = 0; step < 60 && repair.weight() > 0; step++) repair.apply(0, 1);
    search.dispose();
    expect(state.best).toBeDefined();
  }
});

test.each([
  ["another part", [1, 0, 0, 1], [0, 1, 0, 1]],
  ["the same change and more", [0, 1, 0, 1], undefined],
])("a change that is overtaken by one to %s is made again only if it was lost", (_, theirs, merged) => {
  const model = new Model();
  const x = model.binaries("x", [4]);
  model.constrain("one", [2], (k) =>
    x(2 * k)
      .plus(x(2 * k + 1))
      .eq(1),
  );
  model.minimize(sum(4, (j) => x(j).times([2, 1, 5, 1][j])));
  const { state, kept } = searchOf(model);
  const solution = (values: number[]) => {
    const point = Float64Array.from(values);
    return state.adopt({ values: point, objective: objectiveValue(model.compile(), point) });
  };
  const merge = new Merge(state);
  merge.noteWin(solution([1, 0, 1, 0]), solution([0, 1, 1, 0]));
  merge.noteOvertaken(solution(theirs));
  if (merge.weight() > 0) merge.apply();
  expect(kept).toEqual(merged ? [[merged, 2]] : []);
  expect(merge.weight()).toBe(0);
});

test("a relaxation that the simplex method leaves unfinished is solved by the interior point method", () => {
  const { model, solutions } = tinyModel(1, "general");
  const slow: Solver = {
    ...solver,
    open(opened) {
      const session = solver.open(opened);
      const solve = session.solve.bind(session);
      session.solve = (options) =>
        options?.tuning?.algorithm === "interior"
          ? solve(options)
          : { ...emptyOutcome(1), stoppedBy: "time-limit" };
      return session;
    },
  };
  const run = new Run<Float64Array>({ timeLimit: 10 }, { sense: model.owner.sense });
  const { state } = new AdaptiveSearch(run, subjectOf(model, { solver: slow, keep() {} }));
  const step = new RelaxationStep(state);
  step.apply();
  expect(step.weight()).toBeLessThan(Infinity);
  const values = Float64Array.from(solutions[0]);
  state.adopt({ values, objective: objectiveValue(model.compile(), values) });
  state.steps.noteStep(false, state.steps.unit);
  expect([step.weight(), state.basis]).toEqual([Infinity, undefined]);
  step.apply();
  const exact = withSession(solver, state.model, (session) => session.solve({ relax: true }));
  expect(objectiveValue(state.model, state.relaxed!.values)).toBeCloseTo(exact.objective, 6);
  expect([step.weight(), state.basis !== undefined]).toEqual([0, true]);
  state.dispose();
});

test("the first-order method converges to the simplex method's value", () => {
  for (const seed of [1, 2, 3, 4]) {
    const { state } = searchOf(tinyModel(seed, "general").model);
    const method = new Pdhg(state.model, state.columns, state.cost);
    for (let cycle = 0; cycle < 25; cycle++) method.runCycle(() => false);
    const exact = withSession(solver, state.model, (session) => session.solve({ relax: true }));
    expect(objectiveValue(state.model, method.values)).toBeCloseTo(exact.objective, 3);
  }
});

test("a subproblem has only the free columns, and the best solution that agrees with the fixed ones", () => {
  for (const seed of [1, 2, 3, 4]) {
    const { model, sign, solutions, objectiveOf } = tinyModel(seed, "binary");
    const [whole, centre] = [model.compile(), solutions[0]];
    const outcome = solveSubproblem({ solver }, freeing(whole, centre.keys(), [0, 1, 2, 3, 4], centre), {});
    const near = solutions.filter((point) => String(point.slice(5)) === String(centre.slice(5)));
    expect(sign * outcome.objective).toBeCloseTo(
      Math.min(...near.map((point) => sign * objectiveOf(point))),
      6,
    );
    expect(outcome.coefficients).toBeLessThanOrEqual(3 * 5);
  }
});

test("unbounded integers that push each other up never reach a bound that the solver refuses", () => {
  const model = new Model();
  const x = model.integers("x", [2], { lower: 1 });
  model.constrain("more", [2], (k) => x(k).ge(x(1 - k).times(50)));
  const { domain } = searchOf(model).state;
  expect(Math.max(domain.lower(0), domain.lower(1))).toBeLessThan(1e15);
});

test("the rows say which index of one family is that of another", () => {
  const model = new Model();
  const [open, assign] = [model.binaries("open", [4]), model.binaries("assign", [4, 4])];
  model.constrain("link", [4, 4], (i, j) => assign(i, j).le(open(j)));
  const [sites, clients] = indexAxes(model.compile());
  expect([sites.name, sites.groups[1]]).toEqual(["assign[,*]", [1, 5, 9, 13, 17]]);
  expect([clients.name, clients.groups[1]]).toEqual(["assign[*,]", [8, 9, 10, 11]]);
});

const operator = (name: string) => ({ name, initialSize: 0.2, weight: () => 1, apply: () => ({}) });

test("a size settles at what each engine just manages", () => {
  const size = new Size(0.2, new CommonSize());
  const managed = { bare: 0.3, solver: 0.6 };
  for (let step = 0; step < 90; step++) {
    const engine = step % 3 ? "bare" : "solver";
    size.adapt(engine, { exhausted: size.shareFor(engine) < managed[engine], won: false, used: 0.5 });
  }
  expect(Math.abs(size.shareFor("bare") - managed.bare)).toBeLessThan(0.1);
  expect(Math.abs(size.shareFor("solver") - managed.solver)).toBeLessThan(0.15);
});

test("an operator that wins gets most of the steps, and the other is still tried", () => {
  const selection = new Selection([operator("wins"), operator("fails")], new Random(1));
  for (let step = 0; step < 400; step++) {
    const arm = selection.choose() as Arm;
    selection.reward(arm, arm.operator.name === "wins" ? 1 : 0, 1);
  }
  const [wins, fails] = selection.arms.map(({ statistics }) => statistics.calls);
  expect(wins).toBeGreaterThan(5 * fails);
  expect(fails).toBeGreaterThan(3);
});
