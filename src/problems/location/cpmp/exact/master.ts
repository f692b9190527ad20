import { MatrixBuilder } from "../../../../model/buffers.js";
import { emptyModel, type SparseMatrix, transpose } from "../../../../model/sparse.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import type { Basis, Outcome, Session, SessionOptions, Solver } from "../../../../solvers/solver.js";
import { type Cluster, ClusterSet, type Share } from "../cluster.js";
import type { CpmpInstance } from "../instance.js";
import type { Restrictions } from "./restrictions.js";
import { height, type Row } from "./rows.js";

/** All that is needed to take up a master again, as plain data. */
export interface MasterState {
  readonly clusters: readonly Cluster[];
  readonly rows: readonly Row[];
  /** The duals of the clients and of the number of medians, around which the next ones are sought. */
  readonly centre: Float64Array;
  readonly basis?: Basis;
}

/** An optimal solution of the master. */
export interface MasterSolution {
  readonly objective: number;
  readonly shares: readonly Share[];
  /** Of the clients, the number of medians, and then the rows. */
  readonly duals: Float64Array;
  /** By cluster. */
  readonly reducedCosts: Float64Array;
  /** Whether the box holds the duals back, so that the shares do not satisfy the rows. */
  readonly boxed: boolean;
}

const basic = 1;
/** An artificial column above this is in use. The solver's own noise stays below it. */
const artificialTolerance = 1e-8;
/** The artificial column of the cuts and counts costs this many times all clients' boxes, so it is the last resort. */
const rowPenalty = 100;

/**
 * The restricted set-partitioning master. Artificial columns confine its duals to a box (Marsten, Hogan and
 * Blankenship 1975), which steadies them and keeps the master feasible under any restriction.
 */
export class PartitioningMaster {
  /** These two are replaced, never changed, so a state can share them. */
  clusters: readonly Cluster[] = [];
  rows: readonly Row[] = [];
  centre: Float64Array;
  /** Why the last solve failed, if it did. */
  failure: Outcome | undefined;

  private readonly instance: CpmpInstance;
  private readonly session: Session;
  private known = new ClusterSet();
  /** The rows that are always there: one for each client, and the number of medians. */
  private readonly fixedRows: number;
  /** Each client has a shortfall and a surplus. Then come a shortfall of medians, and one for all other rows. */
  private readonly artificials: number;

  constructor(solver: Solver, instance: CpmpInstance, state: MasterState) {
    this.instance = instance;
    this.centre = state.centre;
    this.fixedRows = instance.space.clientCount + 1;
    this.artificials = 2 * this.fixedRows;
    const sides = new Float64Array(this.fixedRows).fill(1);
    sides[this.fixedRows - 1] = instance.p;
    this.session = solver.open(emptyModel(sides, sides));
    const entries = new MatrixBuilder();
    for (let column = 0; column < this.artificials; column++) {
      if (column < this.artificials - 1) entries.add(column >> 1, column & 1 ? -1 : 1);
      entries.close();
    }
    this.session.addColumns({ cost: 0, entries: entries.view() });
    this.addClusters(state.clusters);
    this.addRows(state.rows);
    if (state.basis) this.session.setBasis(state.basis);
  }

  /** There is one only straight after a solve. */
  get basis(): Basis | undefined {
    const basis = this.session.getBasis();
    // A column that was fixed at zero may be reported at its upper bound, which it loses when it is freed.
    return basis && { ...basis, columns: basis.columns.map((status) => (status === basic ? basic : 0)) };
  }

  set basis(basis: Basis | undefined) {
    if (basis) this.session.setBasis(basis);
  }

  /** Lets each client's dual stray from the centre by `width`. */
  setBox(width: number): void {
    const { centre, fixedRows } = this;
    const costs = new Float64Array(this.artificials);
    for (let row = 0; row < fixedRows; row++) {
      costs[2 * row] = width + centre[row];
      costs[2 * row + 1] = width - centre[row];
    }
    costs[this.artificials - 2] += width * fixedRows;
    costs[this.artificials - 1] = rowPenalty * width * fixedRows;
    this.session.setCosts(Int32Array.from(costs.keys()), costs);
  }

  has(cluster: Cluster): boolean {
    return this.known.has(cluster);
  }

  /** Adds those that it does not have yet, and returns how many. */
  addClusters(clusters: readonly Cluster[]): number {
    const fresh = clusters.filter((cluster) => this.known.add(cluster));
    if (fresh.length === 0) return 0;
    const { starts, indices, values } = transpose(this.coefficients(this.rows, fresh, 0), fresh.length);
    const entries = new MatrixBuilder();
    for (const [k, { clients }] of fresh.entries()) {
      for (let at = 0; at < clients.length; at++) entries.add(clients[at], 1);
      entries.add(this.fixedRows - 1, 1);
      for (let at = starts[k]; at < starts[k + 1]; at++)
        entries.add(this.fixedRows + indices[at], values[at]);
      entries.close();
    }
    this.session.addColumns({ cost: fresh.map(({ cost }) => cost), entries: entries.view() });
    this.clusters = this.clusters.concat(fresh);
    return fresh.length;
  }

  addRows(rows: readonly Row[]): void {
    if (rows.length === 0) return;
    const entries = this.coefficients(rows, this.clusters, this.artificials);
    this.session.addRows({ lower: rows.map(({ least }) => least), upper: Infinity, entries });
    this.rows = this.rows.concat(rows);
  }

  /** Takes back the row that was added last. */
  popRow(): void {
    this.rows = this.rows.slice(0, -1);
    this.session.deleteRows(this.fixedRows + this.rows.length);
  }

  /** Fixes the clusters that fail a test at zero. Returns a function that frees them again. */
  forbidUnless(test: (cluster: Cluster) => boolean): () => void {
    const columns: number[] = [];
    this.clusters.forEach((cluster, k) => {
      if (!test(cluster)) columns.push(this.artificials + k);
    });
    this.session.setBounds(columns, 0, 0);
    return () => this.session.setBounds(columns, 0, Infinity);
  }

  solve(algorithm: "primal" | "dual", limits: SessionOptions): MasterSolution | undefined {
    const outcome = this.session.solve({ ...limits, tuning: { presolve: false, algorithm } });
    const { objective, values, duals, reducedCosts } = outcome;
    this.failure = values && duals && reducedCosts ? undefined : outcome;
    if (!values || !duals || !reducedCosts) return undefined;
    const shares: Share[] = [];
    this.clusters.forEach((cluster, k) => {
      const value = values[this.artificials + k];
      if (value > roundingTolerance) shares.push({ cluster, value });
    });
    const boxed = values.subarray(0, this.artificials).some((value) => value > artificialTolerance);
    return { objective, shares, duals, reducedCosts: reducedCosts.subarray(this.artificials), boxed };
  }

  /**
   * Drops slack cuts, and the clusters outside the basis that are ruled out or cost more than `cutoff` in reduced
   * cost. `solution` must be the latest, and its duals and reduced costs no longer line up afterwards.
   */
  thin(solution: MasterSolution, restrictions: Restrictions, cutoff: number): void {
    const { basis } = this;
    if (!basis) return;
    const spent = this.clusters.map(
      (cluster, k) =>
        basis.columns[this.artificials + k] !== basic &&
        (solution.reducedCosts[k] > cutoff || !restrictions.allows(cluster)),
    );
    const slack = this.rows.map(
      (row, k) => basis.rows[this.fixedRows + k] === basic && (row.kind === "cut" || row.lazy),
    );
    this.session.deleteColumns(positions(spent, this.artificials));
    this.session.deleteRows(positions(slack, this.fixedRows));
    this.session.setBasis({
      columns: basis.columns.filter((_, k) => !spent[k - this.artificials]),
      rows: basis.rows.filter((_, k) => !slack[k - this.fixedRows]),
    });
    this.clusters = this.clusters.filter((_, k) => !spent[k]);
    this.rows = this.rows.filter((_, k) => !slack[k]);
    this.known = new ClusterSet(this.clusters);
  }

  dispose(): void {
    this.session.dispose();
  }

  /** The rows over these clusters, numbered from `first`. Whole rows (`first` > 0) get the artificial column too. */
  private coefficients(rows: readonly Row[], clusters: readonly Cluster[], first: number): SparseMatrix {
    const { clientCount, siteCount } = this.instance.space;
    const members = new MatrixBuilder();
    for (const { site, clients } of rows.length > 0 ? clusters : []) {
      members.indices.append(clients);
      members.indices.push(clientCount + site);
      members.starts.push(members.indices.length);
    }
    members.values.repeat(1, members.indices.length);
    const { starts, indices } = transpose(members.view(), clientCount + siteCount);
    const weights = new Float64Array(clusters.length);
    const touched = new Int32Array(clusters.length);
    const entries = new MatrixBuilder();
    for (const row of rows) {
      if (first > 0 && row.least > 0) entries.add(first - 1, row.least);
      let count = 0;
      const keys = row.kind === "cut" ? row.clients : row.sites;
      for (let k = 0; k < keys.length; k++) {
        const key = row.kind === "cut" ? keys[k] : clientCount + keys[k];
        const weight = row.kind === "cut" ? row.weights[k] : 1;
        for (let at = starts[key]; at < starts[key + 1]; at++) {
          if (weights[indices[at]] === 0) touched[count++] = indices[at];
          weights[indices[at]] += weight;
        }
      }
      for (let k = 0; k < count; k++) {
        const value = row.kind === "cut" ? height(row, weights[touched[k]]) : row.sign;
        weights[touched[k]] = 0;
        if (Math.abs(value) > roundingTolerance) entries.add(first + touched[k], value);
      }
      entries.close();
    }
    return entries.view();
  }
}

function positions(flags: readonly boolean[], first: number): number[] {
  return flags.flatMap((flag, k) => (flag ? [first + k] : []));
}
