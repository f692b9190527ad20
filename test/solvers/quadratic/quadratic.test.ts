import { describe, expect, test } from "vitest";
import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { Random } from "../../../src/runtime/random.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { solveConvex } from "../../../src/solvers/quadratic/search.js";
import { type Outcome, type SessionOptions, sparseVector } from "../../../src/solvers/solver.js";
import { fuzz } from "../../support/cases.js";
import { grid, randomCase, type Shape } from "../random-models.js";

const solver = await loadSolver();
const seeds = (count: number) => Array.from({ length: count * fuzz }, (_, k) => k + 1);
const solve = (model: Model, options: SessionOptions = {}) => solveConvex(model.compile(), options, solver);
type Case = ReturnType<typeof randomCase>;

/** For a convex problem, the Karush-Kuhn-Tucker conditions prove optimality. */
function expectOptimal(problem: Case, { values, duals, objective }: Outcome, label: string) {
  const x = Array.from(values!, (value, j) => value / problem.units[j]);
  const y = Array.from(duals!, (dual, i) => (dual * problem.rowUnits[i]) / problem.factor);
  const tolerance = 1e-5 * (1 + Math.abs(problem.objective(x)) + Math.max(0, ...y.map(Math.abs)));
  const expectComplementary = (value: number, low: number, high: number, dual: number, slack: number) => {
    expect(Math.max(low - value, value - high), label).toBeLessThan(
      1e-5 * (1 + Math.max(...x.map(Math.abs))),
    );
    if (Math.abs(dual) > slack) expect(dual * (value - (dual > 0 ? low : high)), label).toBeLessThan(slack);
  };
  const lagrangean = (at: number[]) =>
    problem.rows.reduce((total, row, i) => total - y[i] * row.value(at), problem.objective(at));
  problem.rows.forEach(
    (row, i) => void expectComplementary(row.value(x), row.low, row.high, y[i], tolerance),
  );
  x.forEach((value, j) => {
    const slope = (lagrangean(x.with(j, value + 1)) - lagrangean(x.with(j, value - 1))) / 2;
    expectComplementary(value, problem.lower[j], problem.upper[j], slope, 100 * tolerance);
  });
  expect(Math.abs(objective / problem.factor - problem.objective(x)), label).toBeLessThan(tolerance);
}

describe.each([false, true])("with badly scaled data: %s", (badlyScaled) => {
  const shapeOf = (seed: number, integers: number, continuous: number): Shape => {
    const squares = seed % (integers + continuous + 2);
    return { integers, continuous, squares, balls: [0, 0, 0, 1, 2][seed % 5], badlyScaled };
  };

  test("continuous optima meet the optimality conditions, and other verdicts hold in a large box", () => {
    const seen = new Set();
    for (const seed of seeds(150)) {
      const problem = randomCase(seed, shapeOf(seed, 0, 5));
      const outcome = solve(problem.model);
      seen.add(outcome.status);
      if (outcome.status === "optimal") {
        expectOptimal(problem, outcome, `seed ${seed}`);
        continue;
      }
      const plain = randomCase(seed, { ...shapeOf(seed, 0, 5), badlyScaled: false });
      const [near, far] = [1000, 2000].map((size) => {
        plain.variables.forEach((variable, j) => {
          plain.model.setBounds(variable, Math.max(plain.lower[j], -size), Math.min(plain.upper[j], size));
        });
        return solve(plain.model);
      });
      const falls = far.objective / plain.factor < near.objective / plain.factor - 1;
      expect(outcome.status, `seed ${seed}`).toBe(falls ? "unbounded" : far.status);
    }
    expect([...seen].sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  test("integer optima agree with enumeration", () => {
    for (const seed of seeds(50)) {
      const problem = randomCase(seed, shapeOf(seed, 6, 0));
      const feasible = [...grid(problem.lower, problem.upper)].filter((x) =>
        problem.rows.every(({ value, low, high }) => value(x) >= low && value(x) <= high),
      );
      const outcome = solve(problem.model);
      expect(outcome.status, `seed ${seed}`).toBe(feasible.length > 0 ? "optimal" : "infeasible");
      expect(outcome.objective / problem.factor, `seed ${seed}`).toBeCloseTo(
        Math.min(...feasible.map(problem.objective)),
        6,
      );
    }
  });

  test("mixed optima agree with the best of all ways to fix the integers", () => {
    for (const seed of seeds(40)) {
      const problem = randomCase(seed, shapeOf(seed, 3, 3));
      const outcome = solve(problem.model);
      const plain = randomCase(seed, { ...shapeOf(seed, 3, 3), badlyScaled: false });
      let best = Infinity;
      for (const fixed of grid(plain.lower.slice(0, 3), plain.upper.slice(0, 3))) {
        fixed.forEach((value, j) => void plain.model.fix(plain.variables[j], value));
        const { status, objective } = solve(plain.model, { relax: true });
        expect(status, `seed ${seed}`).not.toBe("unknown");
        best = Math.min(best, status === "unbounded" ? -Infinity : objective / plain.factor);
      }
      const status = Number.isFinite(best) ? "optimal" : best > 0 ? "infeasible" : "unbounded";
      expect(outcome.status, `seed ${seed}`).toBe(status);
      if (outcome.values)
        expect(Math.abs(outcome.objective / problem.factor - best), `seed ${seed}`).toBeLessThan(
          1e-5 * (1 + Math.abs(best)),
        );
    }
  });
});

test("an infeasible model along which the objective has a ray is bounded by the cutoff", () => {
  const model = new Model();
  const [x, y] = [model.variable("x"), model.variable("y")];
  model.minimize(y.squared().minus(x));
  model.constrain("above", y.ge(2));
  model.constrain("below", y.le(1));
  expect(solve(model)).toMatchObject({ status: "infeasible", bound: Infinity });
  expect(solve(model, { cutoff: 5 })).toMatchObject({ status: "infeasible", bound: 5 });
});

/** Tracks the equally weighted index with a few assets, under a one-factor covariance. */
function holdings(assets: number, most: number, factors = 1) {
  const random = new Random(assets);
  const model = new Model();
  const weight = model.variables("weight", [assets]);
  const held = model.binaries("held", [assets]);
  const active = (i: number) => weight(i).minus(1 / assets);
  const common = sum(factors, () => sum(assets, (i) => active(i).times(random.normal())).squared());
  model.minimize(
    sum(assets, (i) => active(i).squared().times(random.uniform(1, 3)))
      .plus(common)
      .times(1e-5),
  );
  model.constrain("budget", sum(weight).eq(1));
  model.constrain("holdings", sum(held).le(most));
  model.constrain("link", [assets], (i) => weight(i).le(held(i).times(0.6)));
  return { model, held };
}

test.each([2, 8])("a holdings limit under %i factors gives the best of all subsets", (factors) => {
  const { model, held } = holdings(13, 4, factors);
  const session = solver.open(model.compile());
  const bounds: number[] = [];
  const outcome = session.solve({ onBound: (bound) => bounds.push(bound) });
  const columns = Array.from(held, ({ column }) => column);
  let best = Infinity;
  for (const subset of grid(Array(13).fill(0), Array(13).fill(1))) {
    if (subset.reduce((a, b) => a + b) !== 4) continue;
    session.setBounds(columns, subset, subset);
    best = Math.min(best, session.solve({ relax: true }).objective);
  }
  expect(outcome.status).toBe("optimal");
  expect(outcome.nodes).toBeGreaterThan(100);
  expect(outcome.objective / best).toBeCloseTo(1, 6);
  expect(Math.max(...bounds)).toBeLessThanOrEqual(best * (1 + 1e-9));
});

test("starts, cutoffs, limits and added rows work as they do for linear models", () => {
  const { model, held } = holdings(60, 12, 10);
  const session = solver.open(model.compile());
  const first = session.solve({ solutionLimit: 1 });
  expect(first).toMatchObject({ status: "feasible", stoppedBy: "iterations" });
  const later = session.solve({ nodeLimit: 300 });
  expect(later).toMatchObject({ stoppedBy: "iterations", nodes: 300 });
  expect(later.bound).toBeLessThan(later.objective);
  expect(session.solve({ nodeLimit: 300 })).toEqual(later);
  const start = later.values!.slice().fill(NaN, 0, held.first);
  expect(session.solve({ start, nodeLimit: 0 }).objective).toBeLessThanOrEqual(later.objective * (1 + 1e-9));
  expect(session.solve({ timeLimit: 0.05 }).stoppedBy).toBe("time-limit");
  expect(session.solve({ signal: { aborted: true } }).stoppedBy).toBe("interrupted");
  expect(session.solve({ gap: 0.99 }).stoppedBy).toBe("gap");

  const kept = [...held].map(({ column }) => column).filter((column) => later.values![column] === 1);
  const row = session.addRows({ lower: 12, upper: Infinity, entries: sparseVector(kept, 1) });
  expect(session.solve({ cutoff: later.objective })).toMatchObject({
    status: "infeasible",
    bound: later.objective,
  });
  session.deleteRows(row);
  expect(session.solve({ nodeLimit: 300 })).toEqual(later);
});
