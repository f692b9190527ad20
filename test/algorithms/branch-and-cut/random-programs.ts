import { Model, sum } from "../../../src/model/index.js";
import type { Random } from "../../../src/runtime/random.js";

export interface DenseRow {
  a: number[];
  lower: number;
  upper: number;
}

export interface Program {
  maximize: boolean;
  offset: number;
  cost: number[];
  lower: number[];
  upper: number[];
  /** The first columns are the integer ones. */
  integers: number;
  rows: DenseRow[];
}

export const dot = (a: number[], x: ArrayLike<number>) =>
  a.reduce((total, value, j) => total + value * x[j], 0);

export const holds = ({ a, lower, upper }: DenseRow, x: ArrayLike<number>) =>
  dot(a, x) >= lower - 1e-5 && dot(a, x) <= upper + 1e-5;

/** Rows pass near a planted point, so that most programs are feasible and some are not. */
export function randomProgram(
  random: Random,
  integers: number,
  continuous: number,
  rowCount: number,
): Program {
  const each = (value: (j: number) => number) =>
    Array.from({ length: integers + continuous }, (_, j) => value(j));
  const lower = each(() => (random.next() < 0.25 ? -random.integer(1, 2) : 0));
  const upper = each((j) => lower[j] + (random.next() < 0.5 ? 1 : random.integer(2, 3)));
  const planted = each((j) => random.integer(lower[j], upper[j]));
  const unit = [1, 1, 0.1, 5, Math.SQRT2][random.integer(0, 4)];
  const density = Math.min(0.7, 6 / lower.length);
  const rows = Array.from({ length: rowCount }, () => {
    const a = each(() => (random.next() < density ? random.integer(-5, 6) : 0));
    const at = dot(a, planted);
    const room = random.next() < 0.04 ? -3 : random.integer(0, 6) / 2;
    const kind = random.next();
    if (kind < 0.1) return { a, lower: at, upper: at };
    if (kind < 0.2) return { a, lower: at - 2, upper: at + 1 };
    return kind < 0.6 ? { a, lower: -Infinity, upper: at + room } : { a, lower: at - room, upper: Infinity };
  });
  const cost = each(() => unit * random.integer(-9, 9));
  return {
    maximize: random.next() < 0.5,
    offset: random.integer(-4, 4) / 2,
    cost,
    lower,
    upper,
    integers,
    rows,
  };
}

/** The program with only its first `listed` rows. `relation` writes any row. */
export function modelOf(program: Program, listed = program.rows.length) {
  const { cost, lower, upper, integers, rows } = program;
  const model = new Model();
  const y = model.integers("y", [integers], { lower: (j) => lower[j], upper: (j) => upper[j] });
  const x = model.variables("x", [cost.length - integers], {
    lower: (j) => lower[integers + j],
    upper: (j) => upper[integers + j],
  });
  const all = [...y, ...x];
  const product = (a: number[]) => sum(all.map((variable, j) => variable.times(a[j])));
  const relation = (row: DenseRow) => product(row.a).between(row.lower, row.upper);
  model[program.maximize ? "maximize" : "minimize"](product(cost).plus(program.offset));
  model.constrain("listed", [listed], (i) => relation(rows[i]));
  return { model, relation, y, x };
}

/** Every whole choice of the integer columns. */
export function* integerPoints({ lower, upper, integers }: Program): Generator<number[]> {
  const point = lower.slice(0, integers);
  for (let j = 0; j < integers; ) {
    yield [...point];
    for (j = 0; j < integers && ++point[j] > upper[j]; j++) point[j] = lower[j];
  }
}

/** The optimum of a pure integer program, or null if it is infeasible. */
export function enumerate(program: Program): number | null {
  const values = [...integerPoints(program)]
    .filter((point) => program.rows.every((row) => holds(row, point)))
    .map((point) => program.offset + dot(program.cost, point));
  return values.length === 0 ? null : (program.maximize ? Math.max : Math.min)(...values);
}
