import { expect, test } from "vitest";
import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { Random } from "../../../src/runtime/random.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { list, seeds } from "../../support/cases.js";
import { grid } from "../random-models.js";

const solver = await loadSolver();
const solve = (model: Model) => solver.open(model.compile()).solve();

test("an optimum that is tiny beside the objective's terms is still right to one part in a million", () => {
  for (const seed of seeds(30)) {
    const random = new Random(seed);
    // The first square is of ordinary size and can be met exactly. The tiny ones decide among the ways to do so.
    const [size, count] = [10 ** -(9 + (seed % 4)), 7];
    const targets = list(count, () => 0.5 + 1e-3 * random.normal());
    const model = new Model();
    const x = model.binaries("x", [count]);
    const tiny = sum(count, (j) => x(j).minus(targets[j]).squared());
    model.minimize(sum(x).minus(3).squared().plus(tiny.times(size)));
    const value = (point: ArrayLike<number>) =>
      (targets.reduce((total, _, j) => total + point[j], 0) - 3) ** 2 +
      size * targets.reduce((total, target, j) => total + (point[j] - target) ** 2, 0);
    const best = Math.min(...Array.from(grid(Array(count).fill(0), Array(count).fill(1)), value));
    const { status, values, bound } = solve(model);
    expect(status, `seed ${seed}`).toBe("optimal");
    expect(value(values!) / best - 1, `seed ${seed}`).toBeLessThan(1e-6);
    expect(bound / best - 1, `seed ${seed}`).toBeLessThan(1e-6);
  }
});

test("an optimum of zero is proved", () => {
  const model = new Model();
  const x = model.variables("x", [6], { lower: 0.1, upper: 1, semiContinuous: true });
  model.minimize(
    sum(3, (t) =>
      sum(6, (j) => x(j).times(Math.sin(1 + t * j)))
        .minus(0.3 * Math.sin(1 + t) + 0.7 * Math.sin(1 + 4 * t))
        .squared(),
    ),
  );
  const { status, objective } = solve(model);
  expect(status).toBe("optimal");
  expect(objective).toBeLessThan(1e-15);
});

/** The most return under a cap on the variance. Stock 0 is constant, but for the rounding of its mean. */
function capped(seed: number, cap: number, asProducts: boolean) {
  const random = new Random(seed);
  const [stocks, periods] = [4 + 3 * seed, 60];
  const returns = list(stocks, (i) =>
    list(periods, () => (i === 0 ? 0.001 : 0.004 + 0.03 * random.normal())),
  );
  const means = returns.map((series) => series.reduce((a, b) => a + b) / periods);
  const deviation = (i: number, t: number) => returns[i][t] - means[i];
  const covariance = (i: number, j: number) =>
    list(periods, (t) => deviation(i, t) * deviation(j, t)).reduce((a, b) => a + b);
  const model = new Model();
  const weight = model.variables("weight", [stocks], { upper: 1 });
  model.maximize(sum(stocks, (i) => weight(i).times(means[i] - 0.001)));
  model.constrain("budget", sum(weight).eq(1));
  const variance = asProducts
    ? sum(stocks, stocks, (i, j) => weight(i).times(weight(j)).times(covariance(i, j)))
    : sum(periods, (t) => sum(stocks, (i) => weight(i).times(deviation(i, t))).squared());
  model.constrain("variance", variance.dividedBy(periods).le(cap));
  return solve(model);
}

test.each([false, true])(
  "a tight variance cap beside a constant stock is met; as products: %s",
  (asProducts) => {
    for (const seed of seeds(6)) {
      // While the constant stock is held, the excess return is a fixed multiple of the standard deviation.
      const ratio = capped(seed, 1e-6, asProducts).objective / 1e-3;
      expect(ratio).toBeGreaterThan(0);
      for (const cap of [1e-7, 1e-8, 1e-9, 1e-10, 1e-11]) {
        const { status, objective } = capped(seed, cap, asProducts);
        expect(status, `seed ${seed}, cap ${cap}`).toBe("optimal");
        expect(objective / Math.sqrt(cap) / ratio, `seed ${seed}, cap ${cap}`).toBeCloseTo(1, 5);
      }
      expect(capped(seed, 0, asProducts).status).toBe("optimal");
    }
  },
);
