import { type Distance, distanceFunction, matrixSpace } from "../../../../../geometry/space.js";
import { clustersOf, type HeuristicContext, type Plan } from "./context.js";

/** Up to this many points, looking a cost up is faster than computing it. */
const mostTabulated = 1500;
/** With more members than this, the clock is also read within a pair of clusters. */
const slowCluster = 100;

/** Two clusters, and the clients that each gives to the other. */
export interface Interchange {
  first: number;
  second: number;
  readonly fromFirst: number[];
  readonly fromSecond: number[];
  /** The change in the objective, with both clusters re-centred. */
  change: number;
  /** The place in a scan of its pair of clusters and its numbers of clients. */
  position: number;
}

/** A partition in which every cluster is served by its best member, and its λ-interchanges (Osman and Christofides 1994). */
export class InterchangeState {
  objective = 0;
  readonly clusters: number[][];
  private readonly context: HeuristicContext;
  private readonly cost: Distance;
  private readonly demands: Float64Array;
  private readonly largestLimit: number;
  private readonly loads: Float64Array;
  private readonly costs: Float64Array;
  private readonly centres: number[];
  /** For each point, what its cluster would cost with it as the centre. */
  private readonly totals: Float64Array;
  private readonly move: Interchange = {
    first: 0,
    second: 0,
    fromFirst: [],
    fromSecond: [],
    change: 0,
    position: 0,
  };

  /** Every median of the plan must serve itself. */
  constructor(context: HeuristicContext, plan: Plan) {
    this.context = context;
    this.cost = quickCost(context);
    this.demands = context.instance.demands;
    this.largestLimit = context.limits.reduce((most, limit) => Math.max(most, limit), 0);
    this.clusters = [...clustersOf(plan.solution).values()];
    this.centres = [...plan.solution.medians];
    this.loads = new Float64Array(this.clusters.length);
    this.costs = new Float64Array(this.clusters.length);
    this.totals = new Float64Array(context.clientCount);
    for (const cluster of this.clusters.keys()) this.refresh(cluster);
  }

  plan(): Plan {
    const assignment = new Array<number>(this.totals.length);
    for (const [cluster, members] of this.clusters.entries()) {
      for (const client of members) assignment[client] = this.centres[cluster];
    }
    return this.context.score({ medians: [...this.centres], assignment });
  }

  /**
   * Shows `visit` each feasible interchange of up to λ clients a side, pair by pair in the given order of clusters.
   * It may apply the move, which it must copy to keep. The scan ends early if it returns false or the run expires.
   * The scan is circular: it begins after the position `after`, which is that of an earlier move, and ends with it.
   */
  scan(order: ArrayLike<number>, lambda: number, visit: (move: Interchange) => boolean, after = -1): void {
    const { move } = this;
    const operators = (lambda + 1) ** 2;
    const positions = order.length ** 2 * operators;
    for (let step = 1; step <= positions; step++) {
      move.position = (after + step) % positions;
      const sizes = move.position % operators;
      const pair = (move.position - sizes) / operators;
      const [a, b] = [Math.floor(pair / order.length), pair % order.length];
      if (b === 0 && sizes === 0 && this.context.run.limits.expired) return;
      if (a >= b || sizes === 0) continue;
      move.first = order[a];
      move.second = order[b];
      if (!this.scanPair(Math.floor(sizes / (lambda + 1)), sizes % (lambda + 1), visit)) return;
    }
  }

  apply({ first, second, fromFirst, fromSecond }: Interchange): void {
    replace(this.clusters[first], fromFirst, fromSecond);
    replace(this.clusters[second], fromSecond, fromFirst);
    this.refresh(first);
    this.refresh(second);
  }

  private scanPair(given: number, taken: number, visit: (move: Interchange) => boolean): boolean {
    const { move, demands, loads, costs, largestLimit } = this;
    const { first, second, fromFirst, fromSecond } = move;
    const ours = this.clusters[first];
    const theirs = this.clusters[second];
    fromFirst.length = given;
    fromSecond.length = taken;
    for (let a = 0; a < subsetCount(ours.length, given); a++) {
      if (theirs.length > slowCluster && this.context.run.limits.expired) return false;
      for (let b = 0; b < subsetCount(theirs.length, taken) && a < subsetCount(ours.length, given); b++) {
        const shift = pickSubset(ours, a, fromFirst, demands) - pickSubset(theirs, b, fromSecond, demands);
        if (loads[second] + shift > largestLimit || loads[first] - shift > largestLimit) continue;
        const after =
          this.costAfter(ours, fromFirst, fromSecond, loads[first] - shift) +
          this.costAfter(theirs, fromSecond, fromFirst, loads[second] + shift);
        move.change = after - costs[first] - costs[second];
        if (after < Infinity && !visit(move)) return false;
      }
    }
    return true;
  }

  /** Infinity if the cluster would be empty, or no member could hold its load. */
  private costAfter(members: number[], leaving: number[], entering: number[], load: number): number {
    const { cost, totals } = this;
    const { limits, instance } = this.context;
    let least = Infinity;
    for (const centre of members) {
      if (limits[centre] < load || centre === leaving[0] || centre === leaving[1]) continue;
      let total = totals[centre];
      for (const client of leaving) total -= cost(client, centre);
      for (const client of entering) total += cost(client, centre);
      if (total < least) least = total;
    }
    for (const centre of entering) {
      if (limits[centre] < load) continue;
      let total = instance.openingCosts[centre];
      for (const client of members)
        if (client !== leaving[0] && client !== leaving[1]) total += cost(client, centre);
      for (const client of entering) total += cost(client, centre);
      if (total < least) least = total;
    }
    return least;
  }

  private refresh(cluster: number): void {
    const { cost, totals, costs } = this;
    const { limits, instance } = this.context;
    const members = this.clusters[cluster];
    this.loads[cluster] = members.reduce((total, client) => total + this.demands[client], 0);
    this.objective -= costs[cluster];
    costs[cluster] = Infinity;
    for (const centre of members) {
      totals[centre] = instance.openingCosts[centre];
      for (const client of members) totals[centre] += cost(client, centre);
      if (limits[centre] < this.loads[cluster] || totals[centre] >= costs[cluster]) continue;
      costs[cluster] = totals[centre];
      this.centres[cluster] = centre;
    }
    this.objective += costs[cluster];
  }
}

function quickCost({ cost, clientCount: count }: HeuristicContext): Distance {
  if (count > mostTabulated) return cost;
  const values = new Float64Array(count * count).map((_, at) => cost(Math.floor(at / count), at % count));
  return distanceFunction(matrixSpace(count, count, values));
}

function subsetCount(count: number, size: number): number {
  return size === 0 ? 1 : size === 1 ? count : (count * (count - 1)) / 2;
}

/** Fills `subset` with the members of that rank among all subsets of its length, at most 2. Returns their demand. */
function pickSubset(members: number[], rank: number, subset: number[], demands: Float64Array): number {
  if (subset.length === 0) return 0;
  if (subset.length === 1) {
    subset[0] = members[rank];
    return demands[subset[0]];
  }
  const later = Math.floor((1 + Math.sqrt(1 + 8 * rank)) / 2);
  subset[0] = members[rank - subsetCount(later, 2)];
  subset[1] = members[later];
  return demands[subset[0]] + demands[subset[1]];
}

/** Newcomers take the places of the leavers, so that a scan in progress goes on where it was. */
function replace(members: number[], leaving: readonly number[], entering: readonly number[]): void {
  for (const [k, client] of leaving.entries())
    members.splice(members.indexOf(client), 1, ...entering.slice(k, k + 1));
  members.push(...entering.slice(leaving.length));
}
