import type { MethodRun } from "../../../../../framework/method-run.js";
import type { CpmpInstance, CpmpSolution } from "../../instance.js";
import type { DualInformation } from "../../lagrangean/ascent.js";
import { affordsLists, clusterSize } from "../../size.js";
import type { MedianTransfers } from "../regions/median-transfers.js";
import type { Region } from "../regions/region.js";
import type { AssignmentCosts } from "../solutions/costs.js";
import type { FeasibleSolution } from "../solutions/solution.js";

/** One region to improve, and the means to do it. */
export interface Job {
  readonly region: Region;
  /** Of the region, as is all that follows. */
  readonly costs: AssignmentCosts;
  readonly current: FeasibleSolution;
  readonly dualInfo: DualInformation;
  /** 1 at first, and more each time that the operator has covered every client. */
  readonly effort: number;
  /** The run of the whole instance, for its limits and its random numbers. */
  readonly run: MethodRun<CpmpSolution>;
  readonly transfers: MedianTransfers;
}

/** A region has `clusters` clusters, or as many as hold `clients` clients if that is more, times effort ** `growth`. */
interface RegionSize {
  readonly clusters: number;
  readonly clients: number;
  readonly growth: number;
}

/** A way to improve regions. */
export interface Operator {
  readonly regionSize: RegionSize;
  /** Whether it is of any use on an instance. */
  suits(instance: CpmpInstance): boolean;
  /** Returns a solution that is at least as good as the current one. */
  improve(job: Job): FeasibleSolution | Promise<FeasibleSolution>;
}

export function clustersPerRegion(size: RegionSize, instance: CpmpInstance, effort: number): number {
  return Math.max(size.clusters, size.clients / clusterSize(instance)) * effort ** size.growth;
}

/** About the fewest clusters that a region for annealing has. */
const typicalClusters = 10;

/** Among many clients in clusters larger than this, moves of single clients and whole knapsacks gain too little for their time. */
const coarse = { clusterSize: 200, clients: 10_000 };

/** Whether annealing and the volume algorithm are worth their time on the regions of this instance. */
export function suitsFineSearch(instance: CpmpInstance): boolean {
  const isCoarse = clusterSize(instance) > coarse.clusterSize && instance.space.clientCount > coarse.clients;
  return canAnnealRegions(instance) && !(isCoarse && instance.minLoad === 0);
}

/** Whether the neighbour lists that annealing needs are quick to find for a region of this instance. */
export function canAnnealRegions(instance: CpmpInstance): boolean {
  return affordsLists(instance.space, typicalClusters * clusterSize(instance));
}
