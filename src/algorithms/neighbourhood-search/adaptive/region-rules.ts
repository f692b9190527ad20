// The rules that choose which integer columns a neighbourhood sets free. `size` is a share, between 0 and 1.
import { integralityTolerance } from "../../../runtime/tolerances.js";
import type { IndexAxis } from "../index-axes.js";
import { grow, inRandomOrder, takeUntil } from "./growth.js";
import type { SearchState } from "./search-state.js";

export type RegionRule = (state: SearchState, centre: Float64Array, size: number) => Iterable<number>;

/** The core of a solution has its non-zero columns, and up to this many promising zeros for each of them. */
const zerosPerNonZero = 4;
/** A local region has up to this many times its share of the continuous columns. */
const continuousSpread = 4;
/** A relaxed value this far from the solution's disagrees with it. It is wide, as the relaxation may be rough. */
const disagreement = 0.02;

/** A share of so many columns, but at least the two that an exchange needs. */
export function countOf(size: number, total: number): number {
  return Math.max(2, Math.ceil(size * total));
}

function isInteger({ model }: SearchState): (column: number) => boolean {
  return (j) => model.integer?.[j] === 1;
}

function isNonZero(centre: Float64Array): (column: number) => boolean {
  return (j) => Math.abs(centre[j]) > integralityTolerance;
}

/** The focus, half of the time a column that costs much more than it might, and then non-zero ones, and then any. */
function* seeds(state: SearchState, centre: Float64Array): Generator<number> {
  const { cost, relaxed, random, integers } = state;
  yield* state.focus;
  if (random.next() < 0.5) {
    let total = 0;
    let costly = -1;
    for (let j = 0; j < cost.length; j++) {
      const excess = cost[j] * (centre[j] - (relaxed?.values[j] ?? 0));
      if (excess <= 0) continue;
      total += excess;
      if (random.next() * total < excess) costly = j;
    }
    if (costly >= 0) yield costly;
  }
  yield* inRandomOrder(integers.filter(isNonZero(centre)), random);
  yield* inRandomOrder(integers, random);
}

/** The columns that are non-zero or that promise most. Growth through these follows what is close in cost. */
function coreOf(state: SearchState, centre: Float64Array): (column: number) => boolean {
  const { integers, rank, relaxed, model, random } = state;
  const nonZero = isNonZero(centre);
  const share = (integers.filter(nonZero).length / integers.length) * random.uniform(1, 1 + zerosPerNonZero);
  return (j) =>
    nonZero(j) || (model.integer?.[j] ? rank[j] < share : !relaxed || isNonZero(relaxed.values)(j));
}

function growInCore(state: SearchState, centre: Float64Array): Iterable<number> {
  return grow(state, { seeds: seeds(state, centre), admits: coreOf(state, centre) });
}

export const mutation: RegionRule = ({ integers, random }, _, size) =>
  takeUntil(inRandomOrder(integers, random), countOf(size, integers.length), () => true);

/** One or two runs of columns that were declared one after another. */
export const columnWindow: RegionRule = ({ integers, random, focus }, _, size) => {
  const windows = random.integer(1, 2);
  const width = Math.ceil(countOf(size, integers.length) / windows);
  const firsts = Array.from({ length: windows }, (_, k) => {
    const place = integers.indexOf(focus[k] ?? -1);
    return place < 0 ? random.below(integers.length) : place + integers.length - random.below(width);
  });
  return firsts.flatMap((first) =>
    Array.from({ length: width }, (_, k) => integers[(first + k) % integers.length]),
  );
};

/** Columns that share rows, taken one from a row at a time. */
export const throughRows: RegionRule = (state, centre, size) =>
  takeUntil(
    grow(state, { seeds: seeds(state, centre) }),
    countOf(size, state.integers.length),
    isInteger(state),
  );

/** Columns that share rows, taken a row at a time. */
export const wholeRows: RegionRule = (state, centre, size) => {
  const count = countOf(size, state.integers.length);
  const region = grow(state, { seeds: seeds(state, centre), breadth: Math.ceil(count / 4) });
  return takeUntil(region, count, isInteger(state));
};

/** A region's integer columns, and up to a few times its share of the continuous ones, grown from their rows. */
export function withNearbyContinuous(state: SearchState, region: Iterable<number>): number[] {
  const { columns, integers, cost, random } = state;
  const integer = isInteger(state);
  const whole = [...region].filter(integer);
  const rows = whole.flatMap((j) => [...columns.indices.subarray(columns.starts[j], columns.starts[j + 1])]);
  const count = (cost.length / integers.length - 1) * whole.length * random.uniform(1, continuousSpread);
  const nearby = grow(state, { seeds: [], rows, admits: (j) => !integer(j), breadth: 2 });
  return [...whole, ...takeUntil(nearby, count, () => true)];
}

/** Non-zero and promising columns that share rows. */
export const throughNonZeros: RegionRule = (state, centre, size) =>
  takeUntil(growInCore(state, centre), countOf(size, state.integers.length), isInteger(state));

/** Ruin and recreate: all zeros, and the first non-zero columns of a sequence. */
function withAllZeros(sequence: (state: SearchState, centre: Float64Array) => Iterable<number>): RegionRule {
  return (state, centre, size) => {
    const [nonZero, integer] = [isNonZero(centre), isInteger(state)];
    const zeros = state.integers.filter((j) => !nonZero(j));
    const count = countOf(size, state.integers.length - zeros.length);
    return [...zeros, ...takeUntil(sequence(state, centre), count, (j) => integer(j) && nonZero(j))];
  };
}

export const zerosAndRandom = withAllZeros(seeds);
export const zerosAndRelated = withAllZeros(growInCore);

/** The non-zero columns, and about the given share of the others, by their reduced costs. */
export const promising: RegionRule = ({ integers, rank, random }, centre, size) => {
  const nonZero = isNonZero(centre);
  // The chance falls off smoothly with the rank, so that no two regions are the same.
  return integers.filter((j) => nonZero(j) || random.next() * (1 + (rank[j] / size) ** 3) < 1);
};

/** Where the solution differs from another point: a connected part of that if it is too large, or else more. */
function differences(
  state: SearchState,
  centre: Float64Array,
  size: number,
  differs: (j: number) => boolean,
): number[] {
  const { integers, random } = state;
  const integer = isInteger(state);
  const count = countOf(size, integers.length);
  const different = integers.filter(differs);
  if (different.length >= count) {
    const admits = (j: number): boolean => !integer(j) || differs(j);
    return takeUntil(grow(state, { seeds: inRandomOrder(different, random), admits }), count, integer);
  }
  const around = grow(state, {
    seeds: [...random.shuffle(different), ...inRandomOrder(integers, random)],
    admits: coreOf(state, centre),
  });
  return [...different, ...takeUntil(around, count - different.length, (j) => integer(j) && !differs(j))];
}

/** Relaxation induced neighbourhood search (Danna, Rothberg and Le Pape 2005). */
export const rins: RegionRule = (state, centre, size) => {
  const relaxed = state.relaxed?.values ?? centre;
  return differences(state, centre, size, (j) => Math.abs(centre[j] - relaxed[j]) > disagreement);
};

/** Crossover with two other solutions of the pool (Rothberg 2007). */
export const crossover: RegionRule = (state, centre, size) => {
  const { pool, random } = state;
  const [first, second] = [0, 1].map(() => pool[random.integer(1, pool.length - 1)].values);
  return differences(state, centre, size, (j) => centre[j] !== first[j] || centre[j] !== second[j]);
};

/** The columns of some keys and, half of the time, all that do not have the index. */
function ofKeys(
  { integers, random }: SearchState,
  { groups, groupOf }: IndexAxis,
  keys: Iterable<number>,
): number[] {
  const columns = [...keys].flatMap((key) => groups[key]);
  const others = integers.filter((j) => groupOf[j] < 0);
  return others.length <= columns.length && random.next() < 0.5 ? [...columns, ...others] : columns;
}

/** All columns of neighbouring keys, such as a window of periods. */
export function indexWindow(axis: IndexAxis): RegionRule {
  const keyCount = axis.groups.length;
  return (state, _, size) => {
    const width = countOf(size, keyCount);
    const focused = axis.groupOf[state.focus[0]] ?? -1;
    const first = focused < 0 ? state.random.below(keyCount) : focused + keyCount - state.random.below(width);
    return ofKeys(
      state,
      axis,
      Array.from({ length: width }, (_, k) => (first + k) % keyCount),
    );
  };
}

/** All columns of keys that the solution relates, such as some sites that could serve each other's clients. */
export function indexSubset(axis: IndexAxis): RegionRule {
  return (state, centre, size) => {
    const count = Math.ceil(size * axis.groups.length);
    const keys = new Set<number>();
    for (const column of growInCore(state, centre)) {
      if (axis.groupOf[column] >= 0 && keys.add(axis.groupOf[column]).size >= count) break;
    }
    return ofKeys(state, axis, keys);
  };
}
