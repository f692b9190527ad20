import type { SparseMatrix, SparseModel } from "../../../model/sparse.js";
import type { Random } from "../../../runtime/random.js";

/** A model as a graph of rows and columns. */
interface ModelGraph {
  readonly model: SparseModel;
  /** The rows of each column. */
  readonly columns: SparseMatrix;
  readonly random: Random;
}

/** Where a region starts, and how it spreads. */
interface GrowthRule {
  /** Columns to start from. The next is taken whenever the region can spread no further. */
  readonly seeds: Iterable<number>;
  /** Rows to start from, before any seed. */
  readonly rows?: readonly number[];
  /** The columns that it may take. The default is all. */
  readonly admits?: (column: number) => boolean;
  /** The most columns that it takes from a row at one visit. The default is 1. */
  readonly breadth?: number;
}

/** Steps through a row. Each is 1 or a prime too large to divide a row's length, and so reaches every entry. */
const strides = [1, 15_485_863, 32_452_843, 49_979_687];

/**
 * Columns that are close together in a model, nearest first. Each column that is taken gives each of its rows one
 * visit, so a row is searched in proportion to what is already free in it, and a long row does not flood the region.
 */
export function* grow(graph: ModelGraph, rule: GrowthRule): Generator<number> {
  const { model, columns, random } = graph;
  const { starts, indices } = model.rows;
  const { admits = () => true, breadth = 1 } = rule;
  const seen = new Uint8Array(model.cost.length);
  const scanned = new Int32Array(model.rowLower.length);
  const visits = [...(rule.rows ?? [])];
  const stride = strides[random.below(strides.length)];
  const offset = random.below(2 ** 30);
  const take = (column: number): number => {
    seen[column] = 1;
    for (let at = columns.starts[column]; at < columns.starts[column + 1]; at++)
      visits.push(columns.indices[at]);
    return column;
  };

  for (const seeds = rule.seeds[Symbol.iterator](); ; ) {
    if (visits.length === 0) {
      const seed = seeds.next();
      if (seed.done) return;
      if (!seen[seed.value]) yield take(seed.value);
      continue;
    }
    const place = random.below(visits.length);
    const row = visits[place];
    visits[place] = visits[visits.length - 1];
    visits.pop();
    const length = starts[row + 1] - starts[row];
    for (let taken = 0; taken < breadth && scanned[row] < length; ) {
      const column = indices[starts[row] + ((offset + stride * scanned[row]++) % length)];
      if (seen[column] || !admits(column)) continue;
      taken++;
      yield take(column);
    }
  }
}

/** The first columns of a sequence, up to the one that makes `count` of those that count. */
export function takeUntil(
  sequence: Iterable<number>,
  count: number,
  counts: (column: number) => boolean,
): number[] {
  const taken: number[] = [];
  let counted = 0;
  for (const column of sequence) {
    taken.push(column);
    if (counts(column) && ++counted >= count) break;
  }
  return taken;
}

/** The items in random order, shuffled only as far as they are read. */
export function* inRandomOrder(items: ArrayLike<number>, random: Random): Generator<number> {
  const left = Int32Array.from(items);
  for (let count = left.length; count > 0; count--) {
    const place = random.below(count);
    yield left[place];
    left[place] = left[count - 1];
  }
}
