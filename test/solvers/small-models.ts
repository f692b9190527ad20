import type { Model as ModelClass, sum as sumOf } from "../../src/model/index.js";
import { Random } from "../../src/runtime/random.js";

export interface Column {
  kind: "binary" | "integer" | "continuous" | "semi-continuous";
  lower: number;
  upper: number;
  cost: number;
}

export interface Row {
  coefficients: number[];
  relation: "<=" | ">=" | "=";
  side: number;
  onlyIf?: { column: number; value: 0 | 1 };
}

/** A model as dense data, which can be judged without the library. */
export interface SmallModel {
  direction: 1 | -1;
  columns: Column[];
  rows: Row[];
}

export const families = ["equalities", "semi-continuous", "free", "wide", "indicators", "mixed"] as const;

export const familyOf = (seed: number) => families[seed % families.length];

/** Two to seven variables. Most rows hold at a hidden point, so that most models are feasible. */
export function smallModel(seed: number, { enumerable = false } = {}): SmallModel {
  const random = new Random(seed);
  const has = (family: (typeof families)[number], chance: number) =>
    [family, "mixed"].includes(familyOf(seed)) && random.next() < chance;
  const count = random.integer(2, enumerable ? 5 : 7);
  const columns = Array.from({ length: count }, (_, j): Column => {
    const cost = random.next() < 0.3 ? 0 : random.integer(-9, 9);
    // Enumeration handles one continuous variable, by its interval.
    const mayBeContinuous = !enumerable || j === count - 1;
    if ((j === 0 && has("indicators", 1)) || random.next() < 0.15)
      return { kind: "binary", lower: 0, upper: 1, cost };
    if (mayBeContinuous && has("semi-continuous", enumerable ? 0.8 : 0.35)) {
      const lower = random.integer(1, 6) / 2;
      return { kind: "semi-continuous", lower, upper: lower + random.integer(0, 5), cost };
    }
    const kind = mayBeContinuous && random.next() < (enumerable ? 0.8 : 0.4) ? "continuous" : "integer";
    let lower = random.integer(-4, 1) - (random.next() < 0.1 ? 0.5 : 0);
    let upper = lower + random.integer(1, 6);
    if (enumerable && kind === "integer") return { kind, lower, upper, cost };
    const far = () => random.integer(1, 3) * 10 ** random.integer(4, 9);
    if (has("wide", 0.35)) lower = -far();
    if (has("wide", 0.35)) upper = far();
    if (has("free", 0.35)) lower = -Infinity;
    if (has("free", 0.35)) upper = Infinity;
    return { kind, lower, upper, cost };
  });
  const hidden = columns.map(({ kind, lower, upper }) => {
    const value = random.uniform(Math.max(lower, -6), Math.min(upper, 6));
    return kind === "continuous" && random.next() < 0.5 ? Math.round(2 * value) / 2 : Math.round(value);
  });
  const rows = Array.from({ length: random.integer(1, 5) }, (): Row => {
    const equation = random.next() < (familyOf(seed) === "equalities" ? 0.45 : 0.25);
    const largest = equation && random.next() < 0.7 ? 1 : random.next() < 0.15 ? 70 : 9;
    const coefficients = columns.map(() => (random.next() < 0.25 ? 0 : random.integer(-largest, largest)));
    coefficients[random.below(count)] ||= 1;
    const relation = equation ? "=" : random.next() < 0.5 ? "<=" : ">=";
    const slack = equation ? Number(random.next() < 0.15) : random.integer(-2, 8);
    const side = activity(coefficients, hidden) + (relation === "<=" ? slack : -slack);
    const switched =
      columns[0].kind === "binary" && has("indicators", 0.5) && coefficients.slice(1).some(Boolean);
    return {
      coefficients,
      relation,
      side,
      ...(switched && { onlyIf: { column: 0, value: random.below(2) as 0 | 1 } }),
    };
  });
  return { direction: random.next() < 0.3 ? -1 : 1, columns, rows };
}

const activity = (coefficients: number[], x: ArrayLike<number>) =>
  coefficients.reduce((total, coefficient, j) => total + coefficient * x[j], 0);

export const objectiveAt = ({ columns }: SmallModel, x: ArrayLike<number>) =>
  activity(
    columns.map(({ cost }) => cost),
    x,
  );

/** The largest violation at a point, less what rounding in doubles can explain. */
export function violationAt({ columns, rows }: SmallModel, x: ArrayLike<number>) {
  const ofColumns = columns.map(({ kind, lower, upper }, j) => {
    const outside = Math.max(lower - x[j], x[j] - upper) - 1e-14 * Math.abs(x[j]);
    if (kind === "semi-continuous") return Math.min(outside, Math.abs(x[j]));
    return kind === "continuous" ? outside : Math.max(outside, Math.abs(x[j] - Math.round(x[j])));
  });
  const ofRows = rows.map(({ coefficients, relation, side, onlyIf }) => {
    if (onlyIf && Math.round(x[onlyIf.column]) !== onlyIf.value) return 0;
    const excess = activity(coefficients, x) - side;
    const size = coefficients.reduce((total, coefficient, j) => total + Math.abs(coefficient * x[j]), 0);
    return (relation === "=" ? Math.abs(excess) : relation === "<=" ? excess : -excess) - 1e-14 * size;
  });
  return Math.max(0, ...ofColumns, ...ofRows);
}

export function build(data: SmallModel, { Model, sum }: { Model: typeof ModelClass; sum: typeof sumOf }) {
  const model = new Model("small", { allowBranching: true });
  const x = data.columns.map(({ kind, lower, upper }, j) => {
    if (kind === "binary") return model.binary(`x${j}`);
    if (kind === "integer") return model.integer(`x${j}`, { lower, upper });
    return model.variable(`x${j}`, { lower, upper, semiContinuous: kind === "semi-continuous" });
  });
  const linear = (coefficients: number[]) => sum(x.length, (j) => x[j].times(coefficients[j]));
  model[data.direction > 0 ? "minimize" : "maximize"](linear(data.columns.map(({ cost }) => cost)));
  data.rows.forEach(({ coefficients, relation, side, onlyIf }, i) => {
    const row = linear(coefficients)[({ "<=": "le", ">=": "ge", "=": "eq" } as const)[relation]](side);
    model.constrain(`r${i}`, onlyIf ? row.onlyIf(x[onlyIf.column], onlyIf.value) : row);
  });
  return model;
}

/** The optimum of an enumerable model: infinitely bad if it is infeasible, and infinitely good if unbounded. */
export function enumerate(data: SmallModel) {
  const { direction, columns, rows } = data;
  const last = columns.length - 1;
  const x = columns.map(() => 0);
  let best = Infinity;
  const lastCandidates = () => {
    x[last] = 0;
    const { lower, upper } = columns[last];
    const ends = rows.map(
      ({ coefficients, side }) => (side - activity(coefficients, x)) / coefficients[last],
    );
    return [0, Math.max(lower, -1e12), Math.min(upper, 1e12), ...ends.filter(Number.isFinite)];
  };
  const visit = (j: number) => {
    if (j > last) {
      if (violationAt(data, x) <= 1e-9) best = Math.min(best, direction * objectiveAt(data, x));
      return;
    }
    const { kind, lower, upper } = columns[j];
    const values = kind.includes("continuous")
      ? lastCandidates()
      : Array.from({ length: Math.floor(upper) - Math.ceil(lower) + 1 }, (_, k) => Math.ceil(lower) + k);
    for (const value of values) {
      x[j] = value;
      visit(j + 1);
    }
  };
  visit(0);
  return direction * (best < -1e11 ? -Infinity : best);
}
