import { expect, test } from "vitest";
import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { Random } from "../../../src/runtime/random.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { Relaxation, toWarmStart } from "../../../src/solvers/quadratic/relaxation.js";
import { list, seeds } from "../../support/cases.js";

const solver = await loadSolver();
const unlimited = { cutoff: Infinity, exact: true, expired: () => false };

/** The nearest point to `target` with a sum of 1, within bounds: every coordinate moves by one amount, found by bisection. */
function projection(target: number[], lower: ArrayLike<number>, upper: ArrayLike<number>) {
  const at = (shift: number) =>
    target.map((value, j) => Math.max(lower[j], Math.min(upper[j], value + shift)));
  let [low, high] = [-100, 100];
  for (let step = 0; step < 100; step++) {
    const middle = (low + high) / 2;
    if (at(middle).reduce((a, b) => a + b) < 1) low = middle;
    else high = middle;
  }
  return at(low).reduce((total, value, j) => total + (value - target[j]) ** 2, 0);
}

function projecting(random: Random, count: number) {
  const target = list(count, () => 0.2 * random.normal());
  const model = new Model();
  const x = model.variables("x", [count], { upper: 0.3 });
  model.minimize(sum(count, (j) => x(j).minus(target[j]).squared()));
  model.constrain("budget", sum(x).eq(1));
  return { target, model: model.compile() };
}

test("from any earlier basis, hot or warm, a new box gets its exact projection", () => {
  const random = new Random(1);
  const { target, model } = projecting(random, 30);
  const relaxation = new Relaxation(model);
  const starts = [relaxation.save()];
  for (const round of seeds(150)) {
    const lower = model.lower.map(() => (random.next() < 0.2 ? 0.02 : 0));
    const upper = lower.map((bound) => (random.next() < 0.3 ? bound : 0.3));
    const start = starts[random.below(starts.length)];
    relaxation.restore(round % 2 ? start : toWarmStart(start));
    expect(relaxation.solve({ lower, upper }, unlimited)).toBe("optimal");
    expect(relaxation.bound).toBeCloseTo(projection(target, lower, upper), 9);
    starts.push(relaxation.save());
  }
  expect(relaxation.solve({ lower: model.lower, upper: model.upper.map(() => 0.03) }, unlimited)).toBe(
    "infeasible",
  );
});

test("a solve that is cut short still has a bound, which rises with its steps", () => {
  const { target, model } = projecting(new Random(2), 40);
  const relaxation = new Relaxation(model);
  relaxation.solve(model, unlimited);
  const [start, root] = [relaxation.save(), relaxation.bound];
  const box = { lower: model.lower, upper: model.upper.map(() => 0.04) };
  const optimum = projection(target, box.lower, box.upper);
  const bounds = [1, 3, 6].map((steps) => {
    relaxation.restore(start);
    expect(relaxation.solve(box, { ...unlimited, steps })).toBe("unfinished");
    return relaxation.bound;
  });
  const chain = [root, ...bounds, optimum];
  expect(chain).toEqual(chain.toSorted((a, b) => a - b));
  relaxation.restore(start);
  expect(relaxation.solve(box, { ...unlimited, cutoff: bounds[1] })).toBe("cutoff");
  expect(relaxation.bound).toBeGreaterThanOrEqual(bounds[1]);
  expect(relaxation.bound).toBeLessThan(optimum);
});

test("without a Hessian it is the simplex method, and agrees with HiGHS on degenerate assignments", () => {
  for (const seed of seeds(10)) {
    const random = new Random(seed);
    const model = new Model();
    const x = model.variables("x", [8, 8]);
    model.minimize(sum(8, 8, (i, j) => x(i, j).times(random.below(6))));
    model.constrain("row", [8], (i) => sum(8, (j) => x(i, j)).eq(1));
    model.constrain("column", [8], (j) => sum(8, (i) => x(i, j)).eq(1));
    const compiled = model.compile();
    const relaxation = new Relaxation(compiled);
    expect(relaxation.solve(compiled, unlimited)).toBe("optimal");
    const session = solver.open(compiled);
    expect(relaxation.bound).toBeCloseTo(session.solve().objective, 8);
    session.dispose();
  }
});

test("Chvátal's example does not cycle", () => {
  const model = new Model();
  const x = model.variables("x", [4]);
  const terms = (...coefficients: number[]) => sum(4, (j) => x(j).times(coefficients[j]));
  model.minimize(terms(-10, 57, 9, 24));
  model.constrain("a", terms(0.5, -5.5, -2.5, 9).le(0));
  model.constrain("b", terms(0.5, -1.5, -0.5, 1).le(0));
  model.constrain("c", x(0).le(1));
  const relaxation = new Relaxation(model.compile());
  expect(relaxation.solve(model.compile(), unlimited)).toBe("optimal");
  expect(relaxation.bound).toBeCloseTo(-1, 9);
});
