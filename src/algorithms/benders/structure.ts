import { UnionFind } from "../../collections/union-find.js";
import { MatrixBuilder } from "../../model/matrix-builder.js";
import { directionOf, type SparseMatrix, type SparseModel } from "../../model/sparse.js";

/** Bounds that move with the master: link k says ways[k] × x[columns[k]] ≤ limits[k] − termsₖ · y. */
export interface Links {
  readonly columns: Int32Array;
  readonly ways: Int8Array;
  readonly limits: Float64Array;
  readonly terms: SparseMatrix;
}

/** An independent subproblem. The master's columns are numbered as in the master. */
export interface Block {
  /** The model's column for each of its own. */
  readonly columns: Int32Array;
  /** A minimisation, with the rows as they are where the master's columns are all 0. */
  readonly model: SparseModel;
  /** For each row, the master's part of it. */
  readonly coupling: SparseMatrix;
  /** The rows with a single column of its own, which cost the simplex method nothing as bounds. */
  readonly links: Links;
}

export interface Structure {
  /** The model's column for each of the master's. */
  readonly columns: Int32Array;
  /** A minimisation over the master's columns, with the rows that have no others. */
  readonly master: SparseModel;
  readonly blocks: readonly Block[];
}

/** Splits a model into its master and the connected components of the rest. */
export function splitModel(model: SparseModel, inMaster: Uint8Array): Structure {
  const { starts, indices, values } = model.rows;
  const components = new UnionFind(model.cost.length);
  const ownColumns = (row: number): Int32Array =>
    indices
      .subarray(starts[row], starts[row + 1])
      .filter((j, k) => !inMaster[j] && values[starts[row] + k] !== 0);
  const leaders = Int32Array.from(model.rowLower, (lower, row) => {
    if (lower === -Infinity && model.rowUpper[row] === Infinity) return free;
    const own = ownColumns(row);
    for (const j of own) components.union(own[0], j);
    return own[0] ?? inMasterOnly;
  });

  const groups = new Map<number, Group>([[inMasterOnly, { columns: [], rows: [] }]]);
  const groupOf = (j: number): Group => {
    const key = j < 0 || inMaster[j] ? inMasterOnly : components.find(j);
    if (!groups.has(key)) groups.set(key, { columns: [], rows: [] });
    return groups.get(key) as Group;
  };
  const places = Int32Array.from(model.cost, (_, j) => groupOf(j).columns.push(j) - 1);
  for (const [row, leader] of leaders.entries()) if (leader !== free) groupOf(leader).rows.push(row);

  const [master, ...blocks] = groups.values();
  const splitter = new Splitter(model, inMaster, places);
  return {
    columns: Int32Array.from(master.columns),
    master: splitter.master(master),
    blocks: blocks.map((group) => splitter.block(group)),
  };
}

const inMasterOnly = -1;
const free = -2;

interface Group {
  readonly columns: number[];
  readonly rows: number[];
}

/** Builds the master and the subproblems from their rows and columns. */
class Splitter {
  private readonly model: SparseModel;
  private readonly inMaster: Uint8Array;
  /** Each column's place in its own part. */
  private readonly places: Int32Array;

  constructor(model: SparseModel, inMaster: Uint8Array, places: Int32Array) {
    this.model = model;
    this.inMaster = inMaster;
    this.places = places;
  }

  master({ columns, rows }: Group): SparseModel {
    const { model } = this;
    return {
      ...this.part(columns, rows, 1),
      offset: directionOf(model) * (model.offset ?? 0),
      integer: Uint8Array.from(columns, (j) => model.integer?.[j] ?? 0),
    };
  }

  block({ columns, rows }: Group): Block {
    const wide = rows.filter((row) => this.soleEntry(row) < 0);
    return {
      columns: Int32Array.from(columns),
      model: this.part(columns, wide, 0),
      coupling: this.entries(wide, 1),
      links: this.links(rows),
    };
  }

  private part(columns: readonly number[], rows: readonly number[], ofMaster: 0 | 1): SparseModel {
    const { model } = this;
    return {
      cost: Float64Array.from(columns, (j) => directionOf(model) * model.cost[j]),
      lower: Float64Array.from(columns, (j) => model.lower[j]),
      upper: Float64Array.from(columns, (j) => model.upper[j]),
      rowLower: Float64Array.from(rows, (i) => model.rowLower[i]),
      rowUpper: Float64Array.from(rows, (i) => model.rowUpper[i]),
      rows: this.entries(rows, ofMaster),
    };
  }

  private entries(rows: readonly number[], ofMaster: 0 | 1): SparseMatrix {
    const matrix = new MatrixBuilder();
    for (const row of rows) this.addRow(matrix, row, ofMaster, 1);
    return matrix.build();
  }

  private addRow(matrix: MatrixBuilder, row: number, ofMaster: 0 | 1, factor: number): void {
    const { starts, indices, values } = this.model.rows;
    for (let at = starts[row]; at < starts[row + 1]; at++)
      if (this.inMaster[indices[at]] === ofMaster) matrix.add(this.places[indices[at]], factor * values[at]);
    matrix.close();
  }

  private links(rows: readonly number[]): Links {
    const { rows: matrix, rowLower, rowUpper } = this.model;
    const [columns, ways, limits]: number[][] = [[], [], []];
    const terms = new MatrixBuilder();
    for (const row of rows) {
      const at = this.soleEntry(row);
      if (at < 0) continue;
      for (const sign of [1, -1]) {
        const side = sign > 0 ? rowUpper[row] : rowLower[row];
        if (!Number.isFinite(side)) continue;
        const factor = sign / Math.abs(matrix.values[at]);
        columns.push(this.places[matrix.indices[at]]);
        ways.push(Math.sign(factor * matrix.values[at]));
        limits.push(factor * side);
        this.addRow(terms, row, 1, factor);
      }
    }
    return {
      columns: Int32Array.from(columns),
      ways: Int8Array.from(ways),
      limits: Float64Array.from(limits),
      terms: terms.build(),
    };
  }

  /** Where the row has its only entry outside the master, or −1 if it has several. */
  private soleEntry(row: number): number {
    const { starts, indices, values } = this.model.rows;
    let sole = -1;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (this.inMaster[indices[at]] || values[at] === 0) continue;
      if (sole >= 0) return -1;
      sole = at;
    }
    return sole;
  }
}
