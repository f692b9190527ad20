import { sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { Random } from "../../src/runtime/random.js";

export interface Shape {
  integers: number;
  continuous: number;
  /** Squares in the objective. Fewer than the variables make the Hessian singular. */
  squares: number;
  /** Quadratic rows. */
  balls?: number;
  /** Gives the objective, every row and every continuous variable a unit of its own, far from 1. */
  badlyScaled?: boolean;
}

/** A small model as dense data, with a point's objective and feasibility worked out without the library. */
export function randomCase(seed: number, shape: Shape) {
  const random = new Random(seed);
  const count = shape.integers + shape.continuous;
  const vector = () =>
    Array.from({ length: count }, () => (random.next() < 0.25 ? 0 : random.integer(-4, 4)));
  const affine = () => ({ slopes: vector(), constant: random.integer(-6, 6) / 2 });
  const lower = Array.from({ length: count }, (_, j) =>
    j >= shape.integers && random.next() < 0.2 ? -Infinity : random.integer(-2, 0),
  );
  const upper = lower.map((low, j) =>
    j >= shape.integers && random.next() < 0.3 ? Infinity : Math.max(low, -2) + random.integer(1, 3),
  );
  const rows = Array.from({ length: random.integer(0, 4) }, () => {
    const side = random.integer(-3, 3);
    const [low, high] = [
      [-Infinity, side + 2],
      [side - 2, Infinity],
      [side - 2, side + 1],
      [side, side],
    ][random.below(4)];
    return { slopes: vector(), low, high };
  });
  const squares = Array.from({ length: shape.squares }, affine);
  const balls = Array.from({ length: shape.balls ?? 0 }, () => ({
    squares: Array.from({ length: random.integer(1, count) }, affine),
    slopes: vector().map((slope) => (seed % 2) * slope),
    radius: random.uniform(5, 60),
  }));
  const cost = vector();
  const sign = random.next() < 0.3 ? -1 : 1;

  const unit = (digits: number) => (shape.badlyScaled ? 10 ** random.uniform(-digits, digits) : 1);
  const units = lower.map((_, j) => (j < shape.integers ? 1 : unit(4)));
  const objectiveUnit = unit(9);
  const model = new Model();
  const variables = lower.map((low, j) =>
    model[j < shape.integers ? "integer" : "variable"](`v${j}`, {
      lower: low * units[j],
      upper: upper[j] * units[j],
    }),
  );
  const linear = (slopes: number[]) => sum(count, (j) => variables[j].times(slopes[j] / units[j]));
  const asProducts = random.next() < 0.5;
  const quadratic = (terms: typeof squares) =>
    sum(
      terms.map(({ slopes, constant }) => {
        const term = () => linear(slopes).plus(constant);
        return asProducts ? term().times(term()) : term().squared();
      }),
    );
  model[sign > 0 ? "minimize" : "maximize"](
    quadratic(squares)
      .plus(linear(cost))
      .times(sign * objectiveUnit),
  );
  const rowUnits = [...rows, ...balls].map(() => unit(5));
  rows.forEach(({ slopes, low, high }, i) => {
    model.constrain(
      `row${i}`,
      linear(slopes)
        .times(rowUnits[i])
        .between(low * rowUnits[i], high * rowUnits[i]),
    );
  });
  balls.forEach((ball, k) => {
    const scale = rowUnits[rows.length + k];
    model.constrain(
      `ball${k}`,
      quadratic(ball.squares)
        .plus(linear(ball.slopes))
        .times(scale)
        .le(ball.radius * scale),
    );
  });

  const dot = (slopes: number[], x: number[]) => slopes.reduce((total, slope, j) => total + slope * x[j], 0);
  const quadraticAt = (terms: typeof squares, slopes: number[], x: number[]) =>
    terms.reduce((total, term) => total + (dot(term.slopes, x) + term.constant) ** 2, dot(slopes, x));
  return {
    model,
    variables,
    lower,
    upper,
    /** The model's objective is this multiple of `objective`, which is minimised. */
    factor: sign * objectiveUnit,
    units,
    rowUnits,
    objective: (x: number[]) => quadraticAt(squares, cost, x),
    /** Every row, linear and quadratic, as a function with its sides. */
    rows: [
      ...rows.map(({ slopes, low, high }) => ({ value: (x: number[]) => dot(slopes, x), low, high })),
      ...balls.map((ball) => ({
        value: (x: number[]) => quadraticAt(ball.squares, ball.slopes, x),
        low: -Infinity,
        high: ball.radius,
      })),
    ],
  };
}

/** Every whole vector between two others. */
export function* grid(lower: number[], upper: number[]): Generator<number[]> {
  if (lower.length === 0) yield [];
  else
    for (const rest of grid(lower.slice(1), upper.slice(1)))
      for (let k = lower[0]; k <= upper[0]; k++) yield [k, ...rest];
}

/** Market split: tiny, and far too hard to finish. */
export function marketSplit() {
  const random = new Random(1);
  const model = new Model();
  const x = model.binaries("x", [50]);
  const miss = model.variables("miss", [6]);
  model.minimize(sum(miss));
  model.constrain("split", [6], (i) =>
    sum(50, (j) => x(j).times(random.below(100)))
      .plus(miss(i))
      .eq(1237),
  );
  return model;
}

/** Its optimum takes the first two items, for 23. */
export function knapsack(costScale = 1, rowScale = 1, offset = 0) {
  const model = new Model();
  const take = model.binaries("take", [4]);
  model.maximize(sum(4, (i) => take(i).times([10, 13, 7, 8][i] * costScale)).plus(offset));
  const load = sum(4, (i) => take(i).times([4, 6, 3, 5][i] * rowScale));
  return { model, take, weight: model.constrain("weight", load.le(11 * rowScale)) };
}
