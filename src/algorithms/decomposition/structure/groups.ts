import { MatrixBuilder } from "../../../model/matrix-builder.js";
import { copyBox, Propagator } from "../../../model/propagate.js";
import { directionOf, type SparseMatrix, type SparseModel, transpose } from "../../../model/sparse.js";
import type { Limits } from "../../../runtime/limits.js";
import { wholeBounds } from "../../../solvers/integers.js";
import { type Members, membersOf, type Partition } from "./partition.js";

/** A linear model to be minimised, which says of every column whether it is whole. */
export type MinimisedModel = SparseModel & { readonly integer: Uint8Array };

/** Some columns of a model with some of its rows, both numbered from 0. */
export interface Part {
  readonly model: MinimisedModel;
  /** For each column, its coefficients in the linking rows, which are numbered from 0 too. */
  readonly links: SparseMatrix;
}

/** Identical blocks, or one block that is like no other. */
export interface Group extends Part {
  /** The blocks' numbers in the partition. */
  readonly blocks: number[];
  /** For each block, the whole model's columns in the order of `model`. */
  readonly copies: Int32Array[];
}

/** A model taken apart. */
export interface Decomposed {
  readonly model: MinimisedModel;
  readonly linkingRows: Int32Array;
  readonly groups: readonly Group[];
  /** The columns that are in no block. */
  readonly master: Part & { readonly columns: Int32Array };
}

/**
 * Takes a model apart, and gathers identical blocks. Unbounded ones stay single, as their rays belong to no copy.
 * Gives nothing if a limit is reached first.
 */
export function decompose(
  model: MinimisedModel,
  partition: Partition,
  limits: Limits,
): Decomposed | undefined {
  if (limits.expired) return undefined;
  const { blocks, master } = membersOf(partition);
  const linkingRows = master.rows;
  const links = transpose(selectVectors(model.rows, linkingRows), model.cost.length);
  const places = new Int32Array(model.cost.length);
  const partOf = (members: Members): Part => ({
    model: submodel(model, members, places),
    links: selectVectors(links, members.columns),
  });
  const hashes = blocks.map(({ columns }) => hashOf(model, links, columns));
  const shared = new Set(
    hashes.toSorted((a, b) => a - b).filter((hash, k, sorted) => hash === sorted[k + 1]),
  );
  const groups: Group[] = [];
  const known = new Map<string, Group>();
  for (const [block, members] of blocks.entries()) {
    if (limits.expired) return undefined;
    const isCandidate = shared.has(hashes[block]);
    const columns = isCandidate ? inCanonicalOrder(model, links, members.columns) : members.columns;
    const part = partOf({ rows: members.rows, columns });
    const key = isCandidate && isBounded(part.model) ? textOf(part) : `block ${block}`;
    const group = known.get(key) ?? { ...part, blocks: [], copies: [] };
    if (group.blocks.length === 0) groups.push(group);
    known.set(key, group);
    group.blocks.push(block);
    group.copies.push(columns);
  }
  const { columns } = master;
  return { model, linkingRows, groups, master: { ...partOf({ rows: new Int32Array(0), columns }), columns } };
}

/** A model as a minimisation, with whole bounds on its integer columns. */
export function minimised(model: SparseModel): MinimisedModel {
  const sign = directionOf(model);
  const integer = model.integer ?? new Uint8Array(model.cost.length);
  return {
    ...model,
    sense: "minimize",
    offset: sign * (model.offset ?? 0) + 0,
    cost: model.cost.map((cost) => sign * cost + 0),
    ...wholeBounds(model),
    integer,
  };
}

export function isBounded({ lower, upper }: SparseModel): boolean {
  return lower.every(Number.isFinite) && upper.every(Number.isFinite);
}

/** Its bounds are those that its own rows imply, which leaves its solutions as they are. */
function submodel(model: MinimisedModel, { rows, columns }: Members, places: Int32Array): MinimisedModel {
  const pick = (values: ArrayLike<number>, members: Int32Array): Float64Array =>
    new Float64Array(members.length).map((_, k) => values[members[k]]);
  for (let place = 0; place < columns.length; place++) places[columns[place]] = place;
  const matrix = selectVectors(model.rows, rows);
  const part = {
    cost: pick(model.cost, columns),
    lower: pick(model.lower, columns),
    upper: pick(model.upper, columns),
    integer: new Uint8Array(pick(model.integer, columns)),
    rowLower: pick(model.rowLower, rows),
    rowUpper: pick(model.rowUpper, rows),
    rows: { ...matrix, indices: matrix.indices.map((column) => places[column]) },
  };
  const implied = copyBox(part);
  return new Propagator(part, columns.length, true).propagate(implied) ? { ...part, ...implied } : part;
}

function selectVectors(matrix: SparseMatrix, vectors: Int32Array): SparseMatrix {
  const selected = new MatrixBuilder();
  for (const k of vectors) {
    selected.addVector(matrix, k);
    selected.close();
  }
  return selected.build();
}

/** Equal for identical blocks, whatever the order of their columns. It spares most blocks the exact comparison. */
function hashOf({ cost }: SparseModel, links: SparseMatrix, columns: Int32Array): number {
  const bits = new Int32Array(2);
  const number = new Float64Array(bits.buffer);
  let hash = columns.length;
  for (const column of columns) {
    number[0] = cost[column];
    for (let at = links.starts[column]; at < links.starts[column + 1]; at++)
      number[0] += links.values[at] * Math.sqrt(2 + links.indices[at]);
    hash = (hash + Math.imul(bits[0] ^ bits[1], bits[1] | 1)) | 0;
  }
  return hash;
}

function inCanonicalOrder(model: MinimisedModel, links: SparseMatrix, columns: Int32Array): Int32Array {
  const texts = new Map(Array.from(columns, (column) => [column, columnText({ model, links }, column)]));
  const compare = (a = "", b = ""): number => (a < b ? -1 : Number(a > b));
  return columns.toSorted((a, b) => compare(texts.get(a), texts.get(b)) || a - b);
}

function textOf(part: Part): string {
  const { cost, rows, rowLower, rowUpper } = part.model;
  const rowTexts = Array.from(rowLower, (lower, row) => `${lower} ${rowUpper[row]} ${vectorText(rows, row)}`);
  return [...Array.from(cost, (_, column) => columnText(part, column)), "rows", ...rowTexts.sort()].join(";");
}

function columnText({ model, links }: Part, j: number): string {
  return `${vectorText(links, j)} ${model.cost[j]} ${model.lower[j]} ${model.upper[j]} ${model.integer[j]}`;
}

function vectorText({ starts, indices, values }: SparseMatrix, k: number): string {
  const entries = Array.from(
    indices.subarray(starts[k], starts[k + 1]),
    (index, n) => `${index}:${values[starts[k] + n]}`,
  );
  return entries.sort().join();
}
