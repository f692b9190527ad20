import { Growing } from "../../../../collections/growing.js";
import { MatrixBuilder } from "../../../../model/matrix-builder.js";
import { type SparseMatrix, transpose } from "../../../../model/sparse.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import type { Cluster } from "../cluster.js";
import type { CpmpInstance } from "../instance.js";
import { type Count, height, type Row } from "./rows.js";

/** The row of the medians weighs this times size² / clients in the penalty, which lets its dual keep pace with the others. */
const medianRowWeight = 3;

/**
 * The master's coefficients, by column. Its first rows are equations, in which every coefficient is 1: one for each
 * client, and the number of medians, whose coefficients are not stored. The others are cuts and counts, of the form
 * Σ ≥ side. All nodes reuse its arrays.
 */
export class MasterMatrix {
  readonly medianRow: number;
  /** Its weight in the penalty, where the other rows have 1. It is in every column, so a full weight would tie them all. */
  readonly medianWeight: number;
  sides = new Float64Array(0);
  readonly costs = new Growing(Float64Array);
  readonly sites = new Growing(Int32Array);
  /** The weighted sum of the squares of each column's coefficients. */
  readonly norms = new Growing(Float64Array);
  /** Column k is in clients' rows from `starts[k]` up to `splits[k]`, and in other rows from there up to `starts[k + 1]`. */
  readonly starts = new Growing(Int32Array);
  readonly splits = new Growing(Int32Array);
  readonly indices = new Growing(Int32Array);
  readonly values = new Growing(Float64Array);

  private readonly instance: CpmpInstance;
  private rows: readonly Row[] = [];
  /** For each client, and then each site, the rows that it is in and its weight in them. */
  private memberships: SparseMatrix = new MatrixBuilder().view();

  constructor(instance: CpmpInstance) {
    this.instance = instance;
    this.medianRow = instance.space.clientCount;
    this.medianWeight = Math.min(1, (medianRowWeight * instance.space.clientCount) / instance.p ** 2);
  }

  get columnCount(): number {
    return this.costs.length;
  }

  load(rows: readonly Row[], clusters: readonly Cluster[]): void {
    const { clientCount, siteCount } = this.instance.space;
    const byRow = new MatrixBuilder();
    for (const row of rows) {
      if (row.kind === "cut") {
        byRow.indices.append(row.clients);
        byRow.values.append(row.weights);
      } else {
        for (const site of row.sites) byRow.indices.push(clientCount + site);
        byRow.values.repeat(1, row.sites.length);
      }
      byRow.starts.push(byRow.indices.length);
    }
    this.rows = rows;
    this.memberships = transpose(byRow.view(), clientCount + siteCount);
    this.sides = new Float64Array(clientCount + 1 + rows.length).fill(1);
    this.sides[clientCount] = this.instance.p;
    for (let k = 0; k < rows.length; k++) this.sides[clientCount + 1 + k] = rows[k].least;
    this.clear();
    this.append(clusters);
  }

  append(clusters: readonly Cluster[]): void {
    const { rows, medianRow } = this;
    const { starts, indices, values } = this.memberships;
    const weights = new Float64Array(rows.length);
    const touched = new Int32Array(rows.length);
    const seenIn = new Int32Array(rows.length).fill(-1);
    for (let column = 0; column < clusters.length; column++) {
      const { site, clients, cost } = clusters[column];
      let count = 0;
      for (let k = 0; k <= clients.length; k++) {
        const member = k < clients.length ? clients[k] : medianRow + site;
        if (k < clients.length) this.addEntry(member, 1);
        for (let at = starts[member], end = starts[member + 1]; at < end; at++) {
          const row = indices[at];
          if (seenIn[row] !== column) touched[count++] = row;
          seenIn[row] = column;
          weights[row] += values[at];
        }
      }
      this.splits.push(this.indices.length);
      let norm = clients.length + this.medianWeight;
      for (let k = 0; k < count; k++) {
        const row = rows[touched[k]];
        const value = row.kind === "cut" ? height(row, weights[touched[k]]) : row.sign;
        weights[touched[k]] = 0;
        if (Math.abs(value) <= roundingTolerance) continue;
        this.addEntry(medianRow + 1 + touched[k], value);
        norm += value * value;
      }
      this.closeColumn(site, cost, norm);
    }
  }

  /** Becomes a copy of some columns of another matrix, perhaps with one more row. A copy takes no further columns. */
  copy(source: MasterMatrix, columns: Int32Array, extra?: Count): void {
    const extraRow = source.sides.length;
    this.sides = new Float64Array(extraRow + (extra ? 1 : 0));
    this.sides.set(source.sides);
    if (extra) this.sides[extraRow] = extra.least;
    const counted = new Set(extra?.sites);
    this.clear();
    this.indices.reserve(source.indices.length + columns.length);
    this.values.reserve(source.indices.length + columns.length);
    const [indices, values] = [this.indices.data, this.values.data];
    const [starts, oldIndices, oldValues] = [source.starts.data, source.indices.data, source.values.data];
    for (const column of columns) {
      let end = this.indices.length;
      this.splits.push(end + source.splits.data[column] - starts[column]);
      for (let at = starts[column]; at < starts[column + 1]; at++) {
        indices[end] = oldIndices[at];
        values[end++] = oldValues[at];
      }
      this.indices.length = this.values.length = end;
      const site = source.sites.data[column];
      const value = extra && counted.has(site) ? extra.sign : 0;
      if (value !== 0) this.addEntry(extraRow, value);
      this.closeColumn(site, source.costs.data[column], source.norms.data[column] + value * value);
    }
  }

  /** By row, its side less its activity at a point. */
  residuals(point: Float64Array): Float64Array {
    const [starts, indices, values] = [this.starts.data, this.indices.data, this.values.data];
    const residuals = this.sides.slice();
    for (let column = 0; column < point.length; column++) {
      const value = point[column];
      if (value === 0) continue;
      residuals[this.medianRow] -= value;
      for (let at = starts[column]; at < starts[column + 1]; at++)
        residuals[indices[at]] -= value * values[at];
    }
    return residuals;
  }

  private clear(): void {
    for (const array of [
      this.costs,
      this.sites,
      this.norms,
      this.starts,
      this.splits,
      this.indices,
      this.values,
    ])
      array.length = 0;
    this.starts.push(0);
  }

  private addEntry(row: number, value: number): void {
    this.indices.push(row);
    this.values.push(value);
  }

  private closeColumn(site: number, cost: number, norm: number): void {
    this.starts.push(this.indices.length);
    this.sites.push(site);
    this.costs.push(cost);
    this.norms.push(norm);
  }
}
