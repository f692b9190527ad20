import { expect, test } from "vitest";
import { sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { emptyModel } from "../../src/model/sparse.js";
import { Random } from "../../src/runtime/random.js";
import { loadSolver } from "../../src/solvers/load.js";
import { sparseVector } from "../../src/solvers/solver.js";
import { knapsack, marketSplit } from "./random-models.js";

const solver = await loadSolver();

test.each([
  [1, 1],
  [1e-9, 1],
  [1e9, 1e-10],
  [1e-12, 1e12],
])("costs scaled by %d and rows by %d change nothing", (costScale, rowScale) => {
  const session = solver.open(knapsack(costScale, rowScale).model.compile());
  const outcome = session.solve();
  expect(outcome.status).toBe("optimal");
  expect([...outcome.values!]).toEqual([1, 1, 0, 0]);
  expect(outcome.bound / costScale).toBeCloseTo(23, 4);
  const relaxed = session.solve({ relax: true });
  expect(relaxed.objective / costScale).toBeCloseTo(17 + (13 * 4) / 6, 9);
  expect((relaxed.duals![0] * rowScale) / costScale).toBeCloseTo(13 / 6, 9);
  expect(relaxed.reducedCosts![3] / costScale).toBeCloseTo(8 - (5 * 13) / 6, 9);
  session.dispose();
});

test("a cutoff admits only better solutions, and lasts for one solve", () => {
  const session = solver.open(knapsack().model.compile());
  expect(session.solve({ cutoff: 23 })).toMatchObject({ status: "infeasible", bound: 23, values: null });
  expect(session.solve({ cutoff: 30 })).toMatchObject({ status: "infeasible", bound: 30 });
  expect(session.solve({ cutoff: 22.5 })).toMatchObject({ status: "optimal", objective: 23 });
  session.setBounds([1, 0], [0, 1], [0, 1]);
  expect(session.solve()).toMatchObject({ status: "optimal", objective: 18 });
  session.dispose();
});

test("a model grows and shrinks by columns and rows", () => {
  const session = solver.open(emptyModel([1, 1], [1, 1]));
  expect(session.solve().status).toBe("infeasible");
  session.addColumns({ cost: 3, entries: sparseVector([0], 1) });
  session.addColumns({ cost: 4, entries: sparseVector([1], 1) });
  expect([...session.solve().duals!]).toEqual([3, 4]);
  const basis = session.getBasis()!;
  const both = session.addColumns({ cost: 5, entries: sparseVector([0, 1], 1) });
  expect(session.solve({ tuning: { algorithm: "primal" } }).objective).toBe(5);
  const row = session.addRows({ lower: 0, upper: 0.5, entries: sparseVector([both], 1) });
  expect(session.solve().objective).toBe(6);
  session.setInteger(both, true);
  expect(session.solve().objective).toBe(7);
  session.deleteRows(row);
  expect(session.solve().objective).toBe(5);
  session.deleteColumns(both);
  session.setBasis(basis);
  session.setCosts([1, 0], [1, 2]);
  session.setRowBounds(0, 2, 2);
  expect(session.solve().objective).toBe(5);
  session.dispose();
});

test("each limit stops a search, and the next solve is free of it", () => {
  const session = solver.open(marketSplit().compile());
  const signal = { aborted: false };
  const tuning = { heuristics: false };
  const onIncumbent = () => {
    signal.aborted = true;
  };
  expect(session.solve({ signal, onIncumbent })).toMatchObject({
    status: "feasible",
    stoppedBy: "interrupted",
  });
  expect(session.solve({ nodeLimit: 5, tuning }).stoppedBy).toBe("iterations");
  const timed = session.solve({ timeLimit: 0.1 });
  expect(timed.stoppedBy).toBe("time-limit");
  const first = session.solve({ solutionLimit: 1 });
  expect(first.stoppedBy).toBe("iterations");
  const started = session.solve({ start: first.values!, nodeLimit: 0, tuning });
  expect(started.objective).toBeLessThanOrEqual(first.objective);
  session.dispose();
});

test("unbounded is told from infeasible", () => {
  for (const [side, status] of [
    [2, "unbounded"],
    [1, "infeasible"],
  ] as const) {
    const model = new Model();
    model.maximize(model.integer("x"));
    model.constrain("parity", model.integer("y").times(2).minus(model.integer("z").times(4)).eq(side));
    const session = solver.open(model.compile());
    const outcome = session.solve();
    expect(outcome.status).toBe(status);
    expect(outcome.nodes).toBeLessThan(100);
    session.dispose();
  }
});

test("a partial start is completed, and the bounds of that search are not taken for the model's", () => {
  const random = new Random(3);
  const model = new Model();
  const x = model.binaries("x", [24]);
  model.minimize(sum(24, (j) => x(j).times(j < 6 ? 500 : random.integer(10, 40))));
  model.constrain("cover", [5], () => sum(24, (j) => x(j).times(random.below(30))).ge(170));
  const session = solver.open(model.compile());
  const optimum = session.solve().objective;
  const [bounds, objectives]: number[][] = [[], []];
  const outcome = session.solve({
    start: Array.from(x, (_, j) => (j < 6 ? 1 : NaN)),
    onBound: (bound) => bounds.push(bound),
    onIncumbent: (_, objective) => objectives.push(objective),
  });
  expect(objectives[0]).toBeGreaterThanOrEqual(3000);
  expect(Math.max(...bounds)).toBeLessThanOrEqual(optimum);
  expect(outcome).toMatchObject({ status: "optimal", objective: optimum });
  session.dispose();
});

test("tiny costs are told apart among a majority of penalties", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const random = new Random(seed);
    const costs = Array.from({ length: 12 }, () => random.uniform(1, 100) * 1e-10);
    const sizes = costs.map(() => random.integer(5, 30));
    let optimum = Infinity;
    for (let subset = 0; subset < 1 << 12; subset++) {
      const total = (values: number[]) =>
        values.reduce((all, each, k) => all + each * ((subset >> k) & 1), 0);
      if (total(sizes) >= 50) optimum = Math.min(optimum, total(costs));
    }
    const model = new Model();
    const take = model.binaries("take", [12]);
    const shortfall = model.binaries("shortfall", [30]);
    model.minimize(sum(12, (k) => take(k).times(costs[k])).plus(sum(shortfall)));
    model.constrain(
      "cover",
      sum(12, (k) => take(k).times(sizes[k]))
        .plus(sum(shortfall))
        .ge(50),
    );
    const session = solver.open(model.compile());
    const { status, objective } = session.solve({
      onBound: (bound) => expect(bound).toBeLessThanOrEqual(optimum * 1.000001),
    });
    session.dispose();
    expect(status).toBe("optimal");
    expect(objective / optimum).toBeCloseTo(1, 6);
  }
});
