// Tiny block-angular models as plain data, and their true values by methods that share nothing with the decomposition.
import { Model, solve, sum } from "../../../src/index.js";
import { Random } from "../../../src/runtime/random.js";
import { list } from "../../support/cases.js";

interface Row {
  weights: number[];
  lower: number;
  upper: number;
}

interface Column {
  lower: number;
  upper: number;
  integer: boolean;
}

export interface Shape {
  columns: Column[];
  rows: Row[];
}

interface Part extends Shape {
  cost: number[];
  /** By linking row, then by column. */
  links: number[][];
}

export interface BlockData {
  direction: number;
  offset: number;
  /** A part without rows is a column of the master. */
  parts: Part[];
  sides: { lower: number; upper: number }[];
}

const dot = (a: number[], b: number[]) => a.reduce((total, value, k) => total + value * b[k], 0);
const binary = { lower: 0, upper: 1, integer: true };
const atMost = (weights: number[], upper: number) => ({ weights, lower: -Infinity, upper });

function anyRow(random: Random, columns: Column[]): Row {
  const weights = columns.map(() => random.integer(1, 5) * (random.below(3) ? 1 : -1));
  return {
    weights,
    ...around(
      random,
      dot(
        weights,
        columns.map((column) => pointIn(random, column)),
      ),
    ),
  };
}

function pointIn(random: Random, { lower, upper }: Column) {
  return random.integer(Math.max(lower, -2), Math.min(upper, 3));
}

function around(random: Random, value: number) {
  const [lower, upper] = [value - random.below(3), value + random.below(3)];
  return [
    { lower: value, upper: value },
    { lower, upper },
    { lower, upper: Infinity },
    { lower: -Infinity, upper },
  ][random.below(4)];
}

function general(random: Random, isInteger: () => boolean, widen = (column: Column) => column): Shape {
  const columns = list(random.integer(2, 3), () =>
    widen({ lower: -random.below(2), upper: random.integer(1, 2), integer: isInteger() }),
  );
  return { columns, rows: list(random.integer(1, 2), () => anyRow(random, columns)) };
}

/** A first column that opens the block, and perhaps a variable bound on each of the others. */
function opened(random: Random, item: Column): Shape {
  const size = random.integer(2, 3);
  const bounds = list(size * random.below(2), (j) =>
    atMost([-item.upper, ...list(size, (k) => Number(k === j))], 0),
  );
  const load = atMost([-random.integer(4, 9), ...list(size, () => random.integer(1, 5))], 0);
  return { columns: [binary, ...list(size, () => item)], rows: [load, ...bounds] };
}

export const shapes = {
  knapsack: (random) => ({
    columns: list(4, () => binary),
    rows: [
      atMost(
        list(4, () => random.integer(1, 6)),
        random.integer(4, 10),
      ),
    ],
  }),
  opening: (random) => opened(random, { ...binary, upper: random.integer(1, 2) }),
  choice: (random) => ({
    columns: list(3, () => binary),
    rows: [{ weights: [1, 1, 1], ...around(random, 1) }],
  }),
  conflicts: (random) => {
    const edge = () => {
      const ends = random.sample(5, 2);
      return atMost([-1, ...list(5, (j) => Number(ends.includes(j)))], 0);
    };
    return { columns: list(6, () => binary), rows: list(random.integer(4, 7), edge) };
  },
  integer: (random) => general(random, () => true),
  splitDemand: (random) => opened(random, { ...binary, integer: false }),
  continuous: (random) => general(random, () => false),
  mixed: (random) => general(random, () => random.below(2) === 0),
  unbounded: (random) =>
    general(
      random,
      () => random.below(2) === 0,
      (column) => (column.integer ? column : { ...column, upper: Infinity }),
    ),
} satisfies Record<string, (random: Random) => Shape>;

/** Blocks of these shapes under rows that some point nearly meets, so that most models have a solution and some do not. */
export function randomBlocks(seed: number, kinds: (keyof typeof shapes)[]): BlockData {
  const random = new Random(seed);
  const linkCount = random.integer(1, 3);
  const unit = [1, 1, 0.37, 1000][random.below(4)];
  const complete = (shape: Shape): Part => ({
    ...shape,
    cost: shape.columns.map(() => unit * random.integer(-9, 9)),
    links: list(linkCount, () => shape.columns.map(() => [0, 1, 1, 2, 3, -1][random.below(6)])),
  });
  const parts: Part[] = [];
  for (let count = random.integer(2, 4); parts.length < count; ) {
    const isCopy = parts.length > 0 && random.below(3) === 0;
    parts.push(
      isCopy ? parts[parts.length - 1] : complete(shapes[kinds[random.below(kinds.length)]](random)),
    );
  }
  if (random.below(3) === 0) parts.push(complete({ columns: [{ ...binary, upper: 2 }], rows: [] }));
  const points = parts.map((part) => {
    const tries = list(30, () => part.columns.map((column) => pointIn(random, column)));
    return tries.find((point) => meets(part.rows, point)) ?? tries[0];
  });
  const sides = list(linkCount, (row) => {
    const activity = parts.reduce((total, { links }, b) => total + dot(links[row], points[b]), 0);
    return around(random, activity + (random.below(5) === 0 ? random.integer(-6, 6) : 0));
  });
  return { direction: random.below(2) ? 1 : -1, offset: random.below(2) * 7, parts, sides };
}

/** Identical bins under rows that want each item so often. Ties between bins leave the root fractional. */
export function randomPacking(seed: number): BlockData {
  const random = new Random(seed);
  const [most, size] = random.below(2) ? [1, random.integer(5, 7)] : [2, 4];
  const unitRow = (j: number) => list(size + 1, (k) => Number(k === j + 1));
  const load = atMost([-random.integer(8, 11), ...list(size, () => random.integer(2, 6))], 0);
  const bin: Part = {
    columns: [binary, ...list(size, () => ({ ...binary, upper: most }))],
    rows: [load, ...list(random.below(2), () => atMost([0, ...list(size, () => random.below(2))], most))],
    cost: [random.integer(3, 12), ...list(size, () => random.integer(-4, 1) * random.below(2))],
    links: list(size, unitRow),
  };
  const other = { ...bin, cost: bin.cost.with(0, 5), rows: [atMost(load.weights.with(0, -6), 0)] };
  const kind = random.below(3);
  const sides = list(size, () => {
    const demand = random.integer(1, most);
    return { lower: kind === 0 ? -Infinity : demand, upper: kind === 1 ? Infinity : demand };
  });
  const parts = [...list(random.integer(2, 4), () => bin), ...list(2 * random.below(2), () => other)];
  return { direction: random.below(2) ? 1 : -1, offset: 0, parts, sides };
}

/** Colours that cost and earn, for a cycle with a few chords. Odd cycles leave the root fractional. */
export function randomColouring(seed: number): BlockData {
  const random = new Random(seed);
  const size = random.integer(5, 7);
  const edges = [
    ...list(size, (v) => [v, (v + 1) % size]),
    ...list(random.below(5), () => [...random.sample(size, 2)]),
  ];
  const colour: Part = {
    columns: list(size + 1, () => binary),
    rows: edges.map((ends) => atMost([-1, ...list(size, (v) => Number(ends.includes(v)))], 0)),
    cost: [random.integer(5, 9), ...list(size, () => -random.below(5))],
    links: list(size, (v) => list(size + 1, (j) => Number(j === v + 1))),
  };
  const sides = list(size, () => ({ lower: random.below(6) ? 1 : 0, upper: 1 }));
  return {
    direction: random.below(2) ? 1 : -1,
    offset: 0,
    parts: list(random.integer(2, 4), () => colour),
    sides,
  };
}

/** The linking family is "link". A direction of −1 gives the negated objective to maximise. */
export function modelOf({ direction, offset, parts, sides }: BlockData): Model {
  const model = new Model("random");
  // Some models get their blocks' rows in a unit that doubles cannot hold exactly.
  const unit = [1, 0.1, 1.7][(parts.length + sides.length) % 3];
  const x = parts.map(({ columns }, b) =>
    columns.map(({ lower, upper, integer }, j) =>
      model[integer ? "integer" : "variable"](`x${b}_${j}`, { lower, upper }),
    ),
  );
  const term = (b: number, weights: number[]) => sum(weights.length, (j) => x[b][j].times(weights[j]));
  const objective = sum(parts.length, (b) => term(b, parts[b].cost)).plus(offset);
  if (direction > 0) model.minimize(objective);
  else model.maximize(objective.times(-1));
  for (const [b, { rows }] of parts.entries()) {
    for (const [r, { weights, lower, upper }] of rows.entries())
      model.constrain(
        `own${b}_${r}`,
        term(b, weights)
          .times(unit)
          .between(lower * unit, upper * unit),
      );
  }
  model.constrain("link", [sides.length], (row) =>
    sum(parts.length, (b) => term(b, parts[b].links[row])).between(sides[row].lower, sides[row].upper),
  );
  return model;
}

function meets(rows: Row[], point: number[]) {
  return rows.every(
    ({ weights, lower, upper }) => dot(weights, point) >= lower && dot(weights, point) <= upper,
  );
}

/** Every choice of the integer columns, with 0 for the others. */
function integerParts(columns: Column[]) {
  return columns.reduce(
    (points: number[][], { lower, upper, integer }) =>
      points.flatMap((point) =>
        integer ? list(upper - lower + 1, (k) => [...point, lower + k]) : [[...point, 0]],
      ),
    [[]],
  );
}

/** The least cost of a pure integer model, from the least cost of every reachable activity of the linking rows. */
export function enumerate({ parts, sides, offset }: BlockData): number {
  let states = [{ activity: sides.map(() => 0), value: offset }];
  for (const { columns, rows, cost, links } of parts) {
    const next = new Map<string, (typeof states)[0]>();
    for (const point of integerParts(columns).filter((each) => meets(rows, each))) {
      const [added, price] = [links.map((weights) => dot(weights, point)), dot(cost, point)];
      for (const state of states) {
        const activity = state.activity.map((sum, row) => sum + added[row]);
        const key = activity.join();
        if (state.value + price < (next.get(key)?.value ?? Infinity))
          next.set(key, { activity, value: state.value + price });
      }
    }
    states = [...next.values()];
  }
  return states
    .filter(({ activity }) =>
      sides.every(({ lower, upper }, row) => activity[row] >= lower && activity[row] <= upper),
    )
    .reduce((least, { value }) => Math.min(least, value), Infinity);
}

/** The least cost over the blocks' convex hulls, each written out as a union of polyhedra (Balas 1979). */
export async function hullValue({ parts, sides, offset }: BlockData): Promise<number> {
  const model = new Model("hulls");
  const means = parts.map(({ columns, rows }, b) => {
    const isPure = columns.every(({ integer }) => integer);
    const points = integerParts(columns).filter((point) => !isPure || meets(rows, point));
    const weight = model.variables(`weight${b}`, [points.length]);
    model.constrain(`convex${b}`, sum(points.length, weight).eq(1));
    const scaled = points.map((point, k) => {
      const x = columns.map(({ integer }, j) =>
        integer ? weight(k).times(point[j]) : model.variable(`x${b}_${k}_${j}`, { lower: -Infinity }),
      );
      const bounds = columns.map((column, j) => ({
        ...column,
        weights: list(x.length, (i) => Number(i === j)),
      }));
      for (const [r, { weights, lower, upper }] of (isPure ? [] : [...rows, ...bounds]).entries()) {
        const activity = sum(x.length, (j) => x[j].times(weights[j]));
        if (lower > -Infinity) model.constrain(`low${b}_${k}_${r}`, activity.ge(weight(k).times(lower)));
        if (upper < Infinity) model.constrain(`high${b}_${k}_${r}`, activity.le(weight(k).times(upper)));
      }
      return x;
    });
    return columns.map((_, j) => sum(points.length, (k) => scaled[k][j]));
  });
  const total = (weights: (part: Part) => number[]) =>
    sum(parts.length, (b) => sum(means[b].length, (j) => means[b][j].times(weights(parts[b])[j])));
  model.minimize(total(({ cost }) => cost).plus(offset));
  model.constrain("link", [sides.length], (row) =>
    total(({ links }) => links[row]).between(sides[row].lower, sides[row].upper),
  );
  return leastCost(model);
}

/** `Infinity` for a model without solutions, and `-Infinity` for an unbounded one. */
export async function leastCost(model: Model, relax = false): Promise<number> {
  const { status, objective } = await solve(model, { relax, tuning: { presolve: false } });
  if (status === "optimal") return (model.owner.sense === "maximize" ? -1 : 1) * objective!;
  if (status === "infeasible" || status === "unbounded")
    return status === "infeasible" ? Infinity : -Infinity;
  throw new Error(`The reference solve ended as ${status}.`);
}
