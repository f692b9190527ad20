import { expect, test } from "vitest";
import { type Expression, sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { isQuadratic } from "../../src/model/sparse.js";
import { Random } from "../../src/runtime/random.js";
import { solve } from "../../src/solvers/solve.js";
import { grid } from "../solvers/random-models.js";
import { seeds } from "../support/cases.js";

test("products with binaries agree with enumeration, in the objective and in rows of any kind", async () => {
  for (const seed of seeds(40)) {
    const random = new Random(seed);
    const whole = (size: number) => Math.round(random.uniform(-size, size));
    const model = new Model();
    const [lower, upper] = [
      [0, 0, 0, whole(2), -2],
      [1, 1, 1, 3, whole(2)],
    ];
    const x = model.integers("x", [5], { lower: (j) => lower[j], upper: (j) => upper[j] });
    const quadratic = (): [Expression, (at: number[]) => number] => {
      const [weights, square] = [seeds(15).map(() => whole(3)), whole(2)];
      const products = sum(3, 5, (i, j) =>
        x(i)
          .times(x(j))
          .times(weights[5 * i + j]),
      );
      return [
        products.plus(x(0).minus(x(1).times(2)).plus(1).squared().times(square)),
        (at) =>
          weights.reduce(
            (t, w, k) => t + w * at[Math.floor(k / 5)] * at[k % 5],
            square * (at[0] - 2 * at[1] + 1) ** 2,
          ),
      ];
    };
    const [[objective, costOf], [row, activityOf]] = [quadratic(), quadratic()];
    const [sign, convex, low] = [seed % 2 ? 1 : -1, seed % 3 === 0 ? 1 : 0, whole(3)];
    const high = [low, low + 2, Infinity, Infinity][seed % 4];
    model[sign > 0 ? "minimize" : "maximize"](
      objective.plus(
        x(3)
          .minus(x(4))
          .squared()
          .times(sign * convex),
      ),
    );
    model.constrain("row", row.between(low, high));
    const feasible = [...grid(lower, upper)].filter((at) => activityOf(at) >= low && activityOf(at) <= high);
    const best = Math.min(...feasible.map((at) => sign * costOf(at) + convex * (at[3] - at[4]) ** 2));
    const result = await solve(model);
    expect(result.status, `seed ${seed}`).toBe(feasible.length > 0 ? "optimal" : "infeasible");
    if (feasible.length > 0) expect(result.objective, `seed ${seed}`).toBeCloseTo(sign * best, 5);
  }
});

test("a convex form is left as it is, and a product that is used twice gets one column", () => {
  const model = new Model();
  const [a, b] = model.binaries("b", [2]);
  model.minimize(a.minus(b).squared());
  expect(isQuadratic(model.compile())).toBe(true);
  model.minimize(a.times(b));
  model.constrain("again", b.times(a).eq(0));
  expect([isQuadratic(model.compile()), model.compile().cost.length]).toEqual([false, 3]);
});

test.each([false, true])("a factor without bounds needs branching: %s", async (allowBranching) => {
  const model = new Model("free", { allowBranching });
  const [b, x] = [model.binary("b"), model.variable("x", { lower: -Infinity })];
  model.minimize(x.minus(1).squared().plus(b.times(x).times(6)).plus(b));
  if (allowBranching) expect((await solve(model)).objective).toBeCloseTo(-2, 6);
  else expect(() => model.compile()).toThrow(/product of "b" and "x" needs a big-M/);
});

test("a product whose binary was relaxed is refused", async () => {
  const model = new Model();
  const [b, x] = [model.binary("b"), model.variable("x", { upper: 2 })];
  model.maximize(b.times(x));
  expect((await solve(model)).objective).toBe(2);
  model.relax(b);
  await expect(solve(model)).rejects.toThrow("not convex");
});
