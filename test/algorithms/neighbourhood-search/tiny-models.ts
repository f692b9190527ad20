import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { Random } from "../../../src/runtime/random.js";

export const kinds = [
  "binary",
  "general",
  "equations",
  "quadratic",
  "lazy",
  "indicator",
  "sos",
  "semi",
] as const;
export type Kind = (typeof kinds)[number];

/** Every whole point from 0 to `upper` in each of `size` places. */
export function* grid(size: number, upper: number): Generator<number[]> {
  for (let code = 0; code < (upper + 1) ** size; code++)
    yield Array.from({ length: size }, (_, j) => Math.floor(code / (upper + 1) ** j) % (upper + 1));
}

/** A seeded model with its solutions and its optimum by enumeration. Odd seeds maximise, and some have no solution. */
export function tinyModel(seed: number, kind: Kind, { binary = false } = {}) {
  const random = new Random(seed);
  const [size, upper] =
    binary || ["binary", "lazy", "indicator", "equations"].includes(kind) ? [11, 1] : [6, 3];
  const draw = (least: number, most: number) =>
    Array.from({ length: size }, () => random.integer(least, most));
  const dot = (numbers: number[], point: number[]) =>
    numbers.reduce((total, a, j) => total + a * point[j], 0);
  const sign = seed % 2 ? -1 : 1;
  const model = new Model();
  const x = model.integers("x", [size], {
    upper,
    ...(kind === "semi" && { lower: 2, semiContinuous: true }),
  });
  const linear = (numbers: number[]) => sum(size, (j) => x(j).times(numbers[j]));
  const rules: ((point: number[]) => boolean)[] = [];

  for (let row = 0; row < 3; row++) {
    const [entries, side] = [draw(-4, 9), random.integer(5, 22)];
    const relation = kind === "equations" && row > 0 ? "eq" : row === 0 ? "ge" : "le";
    model.constrain(`row${row}`, linear(entries)[relation](side));
    rules.push((point) =>
      ({ eq: [0], ge: [0, 1], le: [-1, 0] })[relation].includes(Math.sign(dot(entries, point) - side)),
    );
  }
  if (kind === "semi") rules.push((point) => !point.includes(1));
  if (kind === "sos") {
    model.sos1("one", [x(0), x(1), x(2)]);
    rules.push((point) => point.slice(0, 3).filter(Boolean).length <= 1);
  }
  if (kind === "indicator") {
    model.constrain("when", x(1).plus(x(2)).plus(x(3)).le(1).onlyIf(x(0)));
    rules.push((point) => point[0] === 0 || point[1] + point[2] + point[3] <= 1);
  }
  if (kind === "lazy") {
    const pairs = Array.from({ length: size - 1 }, (_, j) => x(j).plus(x(j + 1)));
    model.lazy("apart", (point) => pairs.filter((pair) => point.value(pair) > 1.5).map((pair) => pair.le(1)));
    rules.push((point) => point.every((value, j) => value + (point[j + 1] ?? 0) <= 1));
  }

  const [costs, bent] = [draw(-20, 12), draw(-2, 2)];
  const cost = kind === "quadratic" ? linear(costs).plus(linear(bent).squared()) : linear(costs);
  model[sign > 0 ? "minimize" : "maximize"](cost.plus(100).times(sign));
  const objectiveOf = (point: number[]) =>
    sign * (100 + dot(costs, point) + (kind === "quadratic" ? dot(bent, point) ** 2 : 0));
  const holds = (point: number[]) => rules.every((rule) => rule(point));
  const solutions = [...grid(size, upper)].filter(holds);
  const optimum =
    solutions.length > 0 ? sign * Math.min(...solutions.map((point) => sign * objectiveOf(point))) + 0 : null;
  return { model, x, size, sign, solutions, optimum, holds, objectiveOf };
}

/** Equations with random weights and penalised slack, which no tree settles quickly (Cornuéjols and Dawande 1999). */
export function marketSplit(rows: number, size: number) {
  const random = new Random(7);
  const model = new Model();
  const take = model.binaries("take", [size]);
  const missing = model.variables("missing", [rows]);
  model.constrain("half", [rows], (i) =>
    sum(size, (j) => take(j).times(random.integer(0, 99)))
      .plus(missing(i))
      .eq(25 * size),
  );
  model.minimize(sum(rows, (i) => missing(i)));
  return { model, take };
}

/** Jobs of length 10 on one machine that must all start by `latest`, with a big-M row for each order of two. */
export function oneMachine(jobs: number, latest: number) {
  const model = new Model();
  const start = model.variables("start", [jobs], { upper: latest });
  for (let i = 0; i < jobs; i++) {
    for (let j = 0; j < i; j++) {
      const first = model.binary(`first${i}_${j}`);
      model.constrain(
        `a${i}_${j}`,
        start(i)
          .plus(10)
          .le(start(j).plus(1e4).minus(first.times(1e4))),
      );
      model.constrain(
        `b${i}_${j}`,
        start(j)
          .plus(10)
          .le(start(i).plus(first.times(1e4))),
      );
    }
  }
  model.minimize(sum(jobs, (i) => start(i).times(i + 1)));
  return model;
}
