import type { Run } from "../../../../runtime/run.js";
import { type Cluster, ClusterSet, type Share } from "../cluster.js";
import { AugmentedLagrangean, type Estimate, type Iterate } from "./augmented-lagrangean.js";
import type { MasterMatrix } from "./master-matrix.js";
import type { Row } from "./rows.js";

/** All that is needed to take up a master again, as plain data that is never changed. */
export interface MasterState {
  readonly clusters: readonly Cluster[];
  readonly rows: readonly Row[];
  readonly iterate: Iterate;
}

/** An approximate solution of the master. Its duals are of the clients, the number of medians, and then the rows. */
export interface MasterSolution extends Estimate {
  /** The clusters in use. A value well within the noise of 0 is left out, and one within it of 1 is 1. */
  readonly shares: readonly Share[];
  /** A value that is nearer than this to a whole number may well be one. */
  readonly noise: number;
}

/** The noise is the infeasibility, but held within this range. */
const noiseRange = { least: 1e-7, most: 0.02 };
/** A cluster is in use if its value passes this part of the noise. */
const leastShare = 0.25;

/** The restricted set-partitioning master. Changes reach its matrix when it is next solved. */
export class PartitioningMaster {
  state: MasterState;
  private readonly storage: MasterMatrix;
  private known: ClusterSet | undefined;
  private isLoaded = false;

  /** It has `storage` to itself for as long as it is used. */
  constructor(storage: MasterMatrix, state: MasterState) {
    this.storage = storage;
    this.state = state;
  }

  get matrix(): MasterMatrix {
    if (!this.isLoaded) this.storage.load(this.state.rows, this.state.clusters);
    this.isLoaded = true;
    return this.storage;
  }

  /** Adds those that it does not have yet. */
  addClusters(clusters: readonly Cluster[]): void {
    const { state } = this;
    const known = this.known ?? new ClusterSet(state.clusters);
    this.known = known;
    const fresh = clusters.filter((cluster) => known.add(cluster));
    if (this.isLoaded) this.storage.append(fresh);
    const iterate = { ...state.iterate, values: padded(state.iterate.values, fresh.length) };
    this.state = { ...state, clusters: state.clusters.concat(fresh), iterate };
  }

  addRows(rows: readonly Row[]): void {
    if (rows.length === 0) return;
    const { state } = this;
    const iterate = { ...state.iterate, duals: padded(state.iterate.duals, rows.length) };
    this.state = { ...state, rows: state.rows.concat(rows), iterate };
    this.isLoaded = false;
  }

  keepClusters(test: (cluster: Cluster, column: number) => boolean): void {
    const { state } = this;
    const kept = state.clusters.map(test);
    if (!kept.includes(false)) return;
    const iterate = { ...state.iterate, values: state.iterate.values.filter((_, k) => kept[k]) };
    this.state = { ...state, clusters: state.clusters.filter((_, k) => kept[k]), iterate };
    this.isLoaded = false;
    this.known = undefined;
  }

  /** The test gets a row's number among all, as in the duals. */
  keepRows(test: (row: Row, index: number) => boolean): void {
    const { state } = this;
    const equations = this.storage.medianRow + 1;
    const kept = state.rows.map((row, k) => test(row, equations + k));
    const left = state.iterate.duals.filter((_, row) => row < equations || kept[row - equations]);
    this.state = {
      ...state,
      rows: state.rows.filter((_, k) => kept[k]),
      iterate: { ...state.iterate, duals: left },
    };
    this.isLoaded = false;
  }

  /** Changes the penalty or the step. */
  adjust(changes: Partial<Pick<Iterate, "penalty" | "dualStep">>): void {
    this.state = { ...this.state, iterate: { ...this.state.iterate, ...changes } };
  }

  /** Goes on from where the last solve ended. */
  solve(cycles: number, run: Run<unknown>): MasterSolution {
    const { clusters, iterate } = this.state;
    const estimate = new AugmentedLagrangean(this.matrix, iterate, run.random).solve(
      cycles,
      () => run.stopped,
    );
    this.state = { ...this.state, iterate: estimate.last };
    const noise = Math.max(noiseRange.least, Math.min(noiseRange.most, estimate.infeasibility));
    const shares: Share[] = [];
    estimate.values.forEach((value, k) => {
      if (value > leastShare * noise)
        shares.push({ cluster: clusters[k], value: value > 1 - noise ? 1 : value });
    });
    return { ...estimate, shares, noise };
  }
}

export function padded(array: Float64Array, zeros: number): Float64Array {
  const longer = new Float64Array(array.length + zeros);
  longer.set(array);
  return longer;
}
