// Detection after Bergner et al. (2015) and GCG's constraint classes: try sets of linking rows, and keep the best.
import { indices } from "../../../collections/arrays.js";
import { UnionFind } from "../../../collections/union-find.js";
import { rowFamilies } from "../../../model/families.js";
import type { SparseModel } from "../../../model/sparse.js";
import type { Limits } from "../../../runtime/limits.js";
import { inMaster, type Partition, partitionWithout } from "./partition.js";
import { countingTypes, type RowType, rowType } from "./row-types.js";

const detection = {
  /** Linking rows are made of at most this many classes, */
  classesCombined: 3,
  /** out of this many with the longest rows. */
  classesConsidered: 10,
  /** Candidates are tried until they have read this many coefficients, which takes a second or two. */
  work: 1e8,
  /** What is left of a score when no linking row is a counting one, whose duals converge best. */
  generalLinking: 0.5,
  /** Below this score the blocks are too lopsided, or hold too little of the model, to be worth their master. */
  leastScore: 0.1,
};

/** The most promising partition, or nothing if none could give more than the linear relaxation. */
export function detectPartition(model: SparseModel, limits: Limits): Partition | undefined {
  const types = Array.from(model.rowLower, (_, row) => rowType(model, row));
  const tried = new Set<string>();
  let best: Partition | undefined;
  let bestScore = detection.leastScore;
  let work = 0;
  for (const linking of candidates(model, types)) {
    if (work > detection.work || limits.expired) break;
    const key = linking.join("");
    if (tried.has(key)) continue;
    tried.add(key);
    work += model.rows.indices.length + model.cost.length;
    const partition = partitionWithout(model, linking);
    const value = score(model, partition, types);
    if (value > bestScore) [best, bestScore] = [partition, value];
  }
  return best;
}

/** Sets of linking rows: by family, by type, by both with the length, and by the matrix alone. */
function* candidates(model: SparseModel, types: readonly RowType[]): Generator<Uint8Array> {
  const { familyOf } = rowFamilies(model);
  const classifications = [
    (row: number) => familyOf[row],
    (row: number) => types[row],
    (row: number) => `${familyOf[row]} ${types[row]} ${lengthOf(model, row)}`,
  ].map((classOf) => longestClasses(model, classOf));
  yield new Uint8Array(types.length);
  for (let size = 1; size <= detection.classesCombined; size++) {
    for (const classes of classifications) {
      for (const chosen of subsets(classes, size)) yield marked(types.length, chosen.flat());
    }
    if (size > 1) continue;
    const shortestFirst = indices(types.length).sort(
      (a, b) => lengthOf(model, a) - lengthOf(model, b) || a - b,
    );
    yield disjointCountingRows(model, shortestFirst.toReversed(), types);
    for (const share of [1 / 2, 1 / 4, 1 / 8, 1 / 32]) yield joiningRows(model, shortestFirst, share);
  }
}

function longestClasses(model: SparseModel, classOf: (row: number) => number | string): number[][] {
  const classes = new Map<number | string, { rows: number[]; entries: number }>();
  for (let row = 0; row < model.rowLower.length; row++) {
    const key = classOf(row);
    const found = classes.get(key) ?? { rows: [], entries: 0 };
    classes.set(key, found);
    found.rows.push(row);
    found.entries += lengthOf(model, row);
  }
  return [...classes.values()]
    .sort((a, b) => b.entries / b.rows.length - a.entries / a.rows.length)
    .slice(0, detection.classesConsidered)
    .map(({ rows }) => rows);
}

function* subsets<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  if (size === 0) yield [];
  else
    for (const [k, item] of items.entries())
      for (const rest of subsets(items.slice(k + 1), size - 1)) yield [item, ...rest];
}

/** Counting rows that share no column, as those that assign each item do. */
function disjointCountingRows(
  { rows, cost }: SparseModel,
  order: Int32Array,
  types: readonly RowType[],
): Uint8Array {
  const taken = new Uint8Array(cost.length);
  const linking = new Uint8Array(order.length);
  for (const row of order) {
    const columns = rows.indices.subarray(rows.starts[row], rows.starts[row + 1]);
    if (!countingTypes.has(types[row]) || columns.some((column) => taken[column])) continue;
    linking[row] = 1;
    for (const column of columns) taken[column] = 1;
  }
  return linking;
}

/** Grows blocks row by row. The rows that would make one larger than this share of the columns are linking. */
function joiningRows({ rows, cost }: SparseModel, order: Int32Array, share: number): Uint8Array {
  const sets = new UnionFind(cost.length);
  const sizes = new Int32Array(cost.length).fill(1);
  const linking = new Uint8Array(order.length);
  for (const row of order) {
    const joined = [
      ...new Set(rows.indices.slice(rows.starts[row], rows.starts[row + 1]).map((j) => sets.find(j))),
    ];
    const size = joined.reduce((sum, set) => sum + sizes[set], 0);
    if (size > share * cost.length) linking[row] = 1;
    else if (joined.length > 1) {
      for (const set of joined) sets.union(joined[0], set);
      sizes[joined[0]] = size;
    }
  }
  return linking;
}

/**
 * The share of the coefficients that lie in blocks without the integrality property, since only those lift the bound
 * above the LP's (Geoffrion 1974), times the chance that two of their columns lie in different blocks.
 */
function score(model: SparseModel, partition: Partition, types: readonly RowType[]): number {
  const blocks = Array.from({ length: partition.blockCount }, () => ({
    columns: 0,
    integers: 0,
    entries: 0,
    types: [] as RowType[],
  }));
  partition.blockOfColumn.forEach((block, column) => {
    if (block === inMaster) return;
    blocks[block].columns++;
    blocks[block].integers += model.integer?.[column] ?? 0;
  });
  let [linking, general] = [0, 0];
  partition.blockOfRow.forEach((block, row) => {
    if (block !== inMaster) {
      blocks[block].entries += lengthOf(model, row);
      if (types[row] !== "singleton") blocks[block].types.push(types[row]);
      return;
    }
    linking++;
    if (!countingTypes.has(types[row])) general++;
  });
  let [entries, columns, squares] = [0, 0, 0];
  for (const block of blocks) {
    if (block.integers === 0 || isTotallyUnimodular(block.types)) continue;
    entries += block.entries;
    columns += block.columns;
    squares += block.columns ** 2;
  }
  if (columns === 0) return 0;
  const linkingWorth = 1 - ((1 - detection.generalLinking) * general) / Math.max(1, linking);
  return (entries / model.rows.indices.length) * (1 - squares / columns ** 2) * linkingWorth;
}

/** Knows the plain cases: one counting row, precedences alone, and rows that look like a network's. */
function isTotallyUnimodular(types: readonly RowType[]): boolean {
  if (types.length === 1 && countingTypes.has(types[0])) return true;
  return types.every((type) => type === "precedence") || types.every((type) => type === "flow");
}

function lengthOf({ rows }: SparseModel, row: number): number {
  return rows.starts[row + 1] - rows.starts[row];
}

function marked(count: number, rows: readonly number[]): Uint8Array {
  const marks = new Uint8Array(count);
  for (const row of rows) marks[row] = 1;
  return marks;
}
