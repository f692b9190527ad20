import { acceptanceThreshold, geometricCooling } from "../../../../algorithms/local-search/annealing.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { mayForbidPairs } from "../../../../geometry/space.js";
import type { MccpInstance, MccpSolution } from "../instance.js";
import { type Arcs, workOf } from "./arcs.js";
import { MccpClustering } from "./clustering.js";

const tuning = {
  /** The first temperature, in typical changes of a swap's cost, and the factor by which a cooling lowers it. */
  initialTemperature: 0.3,
  cooling: 4,
  /** Where no client has a second site, a step to it is taken as this share of the penalty. */
  leastStep: 1e-3,
  /** A round tries swaps until one is made, and then pushes. The clock is read after so many rounds. */
  swapsPerRound: 100,
  pushesPerRound: 200,
  roundsPerLook: 16,
  /** How often a swap closes a random site and not the estimate's, which knows nothing of capacities. */
  blindShare: 0.02,
  /** The same where the estimate promises much. Capacities are then at work, and its choice is no better than chance. */
  blindShareIfPromising: 0.5,
  /** The chance that a push ends at each nearer site in turn, and that one more client leaves the site behind it. */
  pushStop: 0.6,
  pushRelease: 0.3,
};

/**
 * Simulated annealing with two moves: a swap of sites, and a client that pushes its way into a nearer site. Both take
 * out the clients concerned and put them back greedily. Whitaker's (1983) fast interchange estimates the swaps of one
 * closed site with all open ones at once, so few are really made.
 */
export class SwapAnnealing {
  private readonly run: MethodRun<MccpSolution>;
  private readonly arcs: Arcs;
  private readonly state: MccpClustering;
  private readonly forbidsPairs: boolean;
  /** By site, its arcs from the shortest up. */
  private readonly arcsOf: { readonly clients: Int32Array; readonly costs: Float64Array }[];
  /** By client, the distance to the next open site beyond its own, or the penalty if none may serve it; and the largest of these. */
  private readonly fallback: Float64Array;
  private farthest = 0;
  /** By site, what its clients would lose if it closed, and how much of that a new site would save. */
  private readonly loss: Float64Array;
  private readonly saving: Float64Array;
  /** The clients that are not at their nearest open site. */
  private readonly displaced: number[] = [];
  private readonly loose: number[] = [];
  private best: MccpSolution | undefined;
  private bestCost = Infinity;
  /** Arcs scanned so far: a measure of time that does not depend on the clock. */
  private work = 0;

  /** The start may leave clients out. */
  constructor(instance: MccpInstance, arcs: Arcs, run: MethodRun<MccpSolution>, start: MccpSolution) {
    const { clientCount, siteCount } = instance.space;
    this.run = run;
    this.arcs = arcs;
    this.forbidsPairs = mayForbidPairs(instance.space);
    this.state = new MccpClustering(instance, arcs, start);
    const lists = Array.from({ length: siteCount }, (): number[] => []);
    for (let arc = 0; arc < arcs.sites.length; arc++) lists[arcs.sites[arc]].push(arc);
    this.arcsOf = lists.map((list) => {
      const sorted = Int32Array.from(list.sort((a, b) => arcs.costs[a] - arcs.costs[b]));
      return {
        clients: sorted.map((arc) => arcs.clients[arc]),
        costs: Float64Array.from(list, (arc) => arcs.costs[arc]),
      };
    });
    this.fallback = new Float64Array(clientCount);
    this.loss = new Float64Array(siteCount);
    this.saving = new Float64Array(siteCount);
    for (let client = 0; client < clientCount; client++) this.release(client);
    this.settle(Infinity);
  }

  /** One cooling from where the last one ended. Offers the best solution that it sees. */
  cool(work: number): void {
    const { state, run, displaced } = this;
    const { random } = run;
    const size = state.siteOf.length / state.medians.length;
    // A swap changes the cost of `size` clients, each by about the step to its fallback.
    const step = this.survey() / state.siteOf.length || tuning.leastStep * state.penalty;
    const initial = tuning.initialTemperature * step * Math.sqrt(size);
    const temperatureAt = geometricCooling(initial, initial / tuning.cooling);
    const begun = this.work;
    for (
      let rounds = 1;
      this.work - begun < work && (rounds % tuning.roundsPerLook !== 0 || !run.stopped);
      rounds++
    ) {
      const temperature = temperatureAt((this.work - begun) / work);
      const threshold = (): number => acceptanceThreshold(temperature, random);
      for (let tries = 0; tries < tuning.swapsPerRound && !this.trySwap(threshold()); tries++);
      for (let tries = Math.min(tuning.pushesPerRound, displaced.length); tries > 0; tries--) {
        this.tryPush(displaced[random.below(displaced.length)], threshold() / Math.sqrt(size));
      }
      this.survey();
    }
    if (this.best) run.offerIfFeasible(this.best);
  }

  /** Returns the sum of the clients' steps to their next sites. */
  private survey(): number {
    const { starts, sites, costs, horizon } = this.arcs;
    const { siteOf, costOf, isOpen, penalty } = this.state;
    const { fallback, loss, displaced } = this;
    loss.fill(0);
    displaced.length = 0;
    this.farthest = 0;
    let steps = 0;
    for (let client = 0; client < siteOf.length; client++) {
      const own = siteOf[client];
      const cost = costOf[client];
      const end = starts[client + 1];
      let passed = own < 0;
      let arc = starts[client];
      for (; arc < end; arc++) {
        if (isOpen[sites[arc]] === 0 || sites[arc] === own) continue;
        if (costs[arc] >= cost) break;
        passed = true;
      }
      this.work += workOf.visit + arc - starts[client];
      const next = end === starts[client] ? cost : Math.max(cost, costs[Math.min(arc, end - 1)]);
      steps += next - cost;
      const isStranded = this.forbidsPairs && arc === end && !passed && horizon[client] === Infinity;
      fallback[client] = isStranded ? penalty : next;
      this.farthest = Math.max(this.farthest, fallback[client]);
      if (passed) displaced.push(client);
      if (own >= 0) loss[own] += fallback[client] - cost;
    }
    return steps;
  }

  private trySwap(threshold: number): boolean {
    const { state, loss, saving, fallback, farthest } = this;
    const { siteOf, costOf, medians, members } = state;
    const { random } = this.run;
    const site = random.below(loss.length);
    this.work += workOf.swap;
    if (state.isOpen[site]) return false;
    const { clients, costs } = this.arcsOf[site];
    let gain = 0;
    let reach = 0;
    for (; reach < costs.length && costs[reach] < farthest; reach++) {
      const client = clients[reach];
      if (costs[reach] >= fallback[client]) continue;
      gain += Math.max(0, costOf[client] - costs[reach]);
      if (siteOf[client] >= 0)
        saving[siteOf[client]] += fallback[client] - Math.max(costs[reach], costOf[client]);
    }
    let slot = 0;
    let change = Infinity;
    for (let k = 0; k < medians.length; k++) {
      const estimate = loss[medians[k]] - saving[medians[k]] - gain;
      saving[medians[k]] = 0;
      if (estimate >= change) continue;
      slot = k;
      change = estimate;
    }
    this.work += reach + medians.length;
    if (random.next() < (change < -threshold ? tuning.blindShareIfPromising : tuning.blindShare))
      slot = random.below(medians.length);
    else if (change > threshold) return false;

    const limit = state.cost + threshold;
    for (const leaving = members[medians[slot]]; leaving.length > 0; ) this.release(leaving[0]);
    state.replace(slot, site);
    for (let k = 0; k < reach; k++) if (costs[k] < costOf[clients[k]]) this.release(clients[k]);
    return this.settle(limit);
  }

  /** Puts a client into a nearer site at the expense of some of that site's clients, and shakes the site that it leaves. */
  private tryPush(client: number, threshold: number): void {
    const { state } = this;
    const { starts, sites, costs } = this.arcs;
    const { random } = this.run;
    // A client without a site tries anywhere if none of its near sites is open.
    let target = state.siteOf[client] < 0 ? state.medians[random.below(state.medians.length)] : -1;
    for (let arc = starts[client]; arc < starts[client + 1] && costs[arc] < state.costOf[client]; arc++) {
      if (!state.isOpen[sites[arc]]) continue;
      target = sites[arc];
      if (random.next() < tuning.pushStop) break;
    }
    this.work += workOf.push;
    if (target < 0) return;
    const limit = state.cost + threshold;
    const left = state.members[state.siteOf[client]];
    const members = state.members[target];
    state.move(client, -1);
    while (left?.length > 0 && random.next() < tuning.pushRelease)
      this.release(left[random.below(left.length)]);
    while (!state.fits(client, target) && members.length > 0)
      this.release(members[random.below(members.length)]);
    if (state.fits(client, target)) state.move(client, target);
    else this.loose.push(client);
    this.settle(limit);
  }

  private release(client: number): void {
    this.state.move(client, -1);
    this.loose.push(client);
  }

  /** Puts the released clients back in random order, and keeps the change if the cost stays within `limit`. */
  private settle(limit: number): boolean {
    const { state, loose } = this;
    this.run.random.shuffle(loose);
    for (const client of loose) if (state.siteOf[client] < 0) state.insert(client);
    this.work += workOf.insertion * loose.length;
    loose.length = 0;
    state.fillEmptySites();
    if (state.cost > limit) {
      state.rollBack();
      return false;
    }
    state.commit();
    if (state.feasible && state.cost < this.bestCost) {
      this.bestCost = state.cost;
      this.best = state.solution();
    }
    return true;
  }
}
