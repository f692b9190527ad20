import { acceptanceThreshold } from "../../../../../algorithms/local-search/annealing.js";
import { total } from "../../../../../collections/arrays.js";
import type { Random } from "../../../../../runtime/random.js";
import { roundingTolerance } from "../../../../../runtime/tolerances.js";
import { leastByKey, placesOf, randomSites } from "../../site-sets.js";
import { affordableSites, buildCore } from "../core.js";
import type { Costs } from "../costs.js";
import type { SitingIncumbent } from "../incumbent.js";
import { candidateKeys } from "./candidates.js";
import { CoreSearch } from "./core-search.js";
import { CoreState } from "./core-state.js";
import { CountPrice } from "./count-price.js";
import { crossover } from "./crossover.js";
import type { DualInformation } from "./dual.js";
import { roundShares } from "./rounding.js";

const tuning = {
  /** The pairs of a round's core, or so many a client. */
  corePairs: 1_000_000,
  corePairsPerClient: 30,
  /** Whatever the pairs, there is room for so many sites for each open one, and so many in all. */
  leastRoom: { perOpen: 4, sites: 30 },
  /**
   * A core's sites for each open one: in the first descents, in those where distances concentrate, without duals, and
   * with them, times up to `spread`.
   */
  breadth: { descent: 5, concentrated: 10, unguided: 10, guided: 3, spread: 5 },
  /** Cores and kicks are sized as if at least this many sites were open. */
  fewestOpen: 20,
  /** Or this many, where distances concentrate and the sites at the centres are all that is known to be good. */
  fewestOpenUnguided: 6,
  /**
   * A descent that lowers the cost below this share is followed by another. Where distances concentrate, and with
   * `largeCluster` clients to a site, descents are much quicker than the relaxation, and so go on for longer.
   */
  farDescent: { freeCount: 0.95, fixedCount: 0.7, concentrated: 0.997, largeClusters: 0.9999 },
  largeCluster: 200,
  /** A descent that lowers the cost below this share is shown before the annealing. */
  worthShowing: 0.999,
  /** The first temperature lies between this share of what an open site's clients pay and `spread` times that. */
  temperature: { least: 0.002, spread: 10 },
  /** From this many open sites the areas are nearly independent, and the relaxation guides the kicks. */
  manyOpen: 50,
  /** A site that the relaxation does not use is kicked in this often, against one that it uses by `share` or more. */
  appeal: { unused: 0.05, share: 0.3 },
  /** In pairs looked at: what building a pair takes, and the work between two looks at the clock. */
  work: { building: 60, perLook: 1e6 },
};

/** Improves the incumbent in rounds, each a search on a core of its own whose outcome is mixed into the incumbent. */
export class CoreImprover {
  work = 0;
  private readonly incumbent: SitingIncumbent;
  private readonly costs: Costs;
  private readonly random: Random;
  private rounds = 0;
  /** Other threads' solutions, to be mixed into the incumbent in the next round. */
  private mates: Int32Array[] = [];

  constructor(incumbent: SitingIncumbent) {
    this.incumbent = incumbent;
    this.costs = incumbent.costs;
    this.random = incumbent.run.random;
  }

  /** Gives the incumbent random sites. Where their number is free, doubling it finds the right order of size. */
  begin(): void {
    const { incumbent, costs, random } = this;
    for (let count = costs.fewest, misses = 0; count <= costs.most && misses < 2; count *= 2) {
      misses = incumbent.offer(randomSites(costs.required, count, random)) ? 0 : misses + 1;
    }
  }

  /** Takes the incumbent to a first local optimum. */
  descend(): void {
    const { incumbent, costs } = this;
    // A core is built around the sites of the moment, so a descent that went far is followed by another.
    for (let before = Infinity; incumbent.cost < this.farDescent * before && !incumbent.run.stopped; ) {
      before = incumbent.cost;
      this.finish(
        this.prepare(undefined, costs.concentrated ? tuning.breadth.concentrated : tuning.breadth.descent),
      );
    }
  }

  private get farDescent(): number {
    const { costs, incumbent } = this;
    const { freeCount, fixedCount, concentrated, largeClusters } = tuning.farDescent;
    if (incumbent.isLarge && costs.clientCount >= tuning.largeCluster * incumbent.sites.length)
      return largeClusters;
    if (costs.concentrated) return concentrated;
    return costs.fewest < costs.most ? freeCount : fixedCount;
  }

  /** Takes another thread's solution if it is better, and keeps the worse of the two for a crossover. */
  meet(sites: Int32Array, cost: number): void {
    const own = this.incumbent.sites;
    if (cost === this.incumbent.cost) return;
    this.mates.push(this.incumbent.offer(sites, cost) ? own : sites);
    if (this.mates.length > this.incumbent.run.team.size) this.mates.shift();
  }

  /** One round, which kicks each open site about `effort` times. */
  advance(effort: number, dualInfo?: DualInformation): void {
    const { random, costs } = this;
    const { guided, spread, unguided } = tuning.breadth;
    const search = this.prepare(
      dualInfo,
      dualInfo ? guided * spread ** (this.rounds && random.next()) : unguided,
    );
    const { state } = search;
    const places = placesOf(state.core.sites, costs.siteCount);
    for (const mate of this.mates.splice(0))
      this.cross(
        state,
        state.openSites,
        mate.map((site) => places[site]),
      );
    const held = state.openSites;
    // Every other round starts afresh from the relaxation, which knows best how many sites each area needs.
    if (dualInfo && this.rounds++ % 2 === 0) this.loadRounded(state, dualInfo);
    search.descend();
    // In the first rounds this is already far ahead, and worth showing at once.
    if (state.cost < tuning.worthShowing * this.incumbent.cost) this.offer(state);
    const annealed = this.anneal(search, effort * Math.max(state.count, tuning.fewestOpen), dualInfo);
    this.cross(state, held, annealed);
    this.finish(search);
  }

  /** Loads the child of two solutions, which is no worse than the first, or the second if that is better. */
  private cross(state: CoreState, first: Int32Array, second: Int32Array): void {
    const { fewest, most } = this.costs;
    const child = crossover(state, first, second, fewest === most);
    state.load(second);
    const reached = state.cost;
    if (child.length >= fewest) state.load(child);
    if (state.cost > reached) state.load(second);
  }

  /** Kicks and repairs at a falling temperature. Returns the best sites seen. */
  private anneal(search: CoreSearch, kicks: number, dualInfo: DualInformation | undefined): Int32Array {
    const { state } = search;
    const { random, incumbent, costs } = this;
    const variableCost = Math.min(state.cost, costs.feasibleBelow) - total(costs.cheapest.costs);
    const { least, spread } = tuning.temperature;
    const initialTemperature = ((least * variableCost) / state.count) * spread ** random.next();
    if (dualInfo && state.count >= tuning.manyOpen) this.guide(search, dualInfo, initialTemperature);
    let best = state.openSites;
    let bestCost = state.cost;
    for (let kick = 0, nextLook = 0; kick < kicks; kick++) {
      search.attempt(acceptanceThreshold(initialTemperature * (1 - kick / kicks) ** 2, random));
      search.countPrice?.adapt(state.count);
      if (state.cost < bestCost && state.count >= costs.fewest && state.count <= costs.most) {
        best = state.openSites;
        bestCost = state.cost;
      }
      if (state.work < nextLook) continue;
      if (incumbent.run.stopped) break;
      nextLook = state.work + tuning.work.perLook;
    }
    search.countPrice = undefined;
    search.restoreCount();
    search.descend();
    return state.cost < bestCost ? state.openSites : best;
  }

  /** Aims the kicks where the relaxation and the solution disagree, and lets them change the number of sites at its price. */
  private guide(search: CoreSearch, { shares, sitePrice }: DualInformation, temperature: number): void {
    const { unused, share } = tuning.appeal;
    const { fewest, most } = this.costs;
    search.appeal = Float64Array.from(search.state.core.sites, (site) => unused + shares[site] / share);
    if (fewest === most) search.countPrice = new CountPrice(most, sitePrice, temperature);
  }

  private loadRounded(state: CoreState, { shares }: DualInformation): void {
    const { costs, random } = this;
    const { core } = state;
    const inCore = Float64Array.from(core.sites, (site) => shares[site]);
    const rounded = roundShares(core, inCore, random);
    const keys = inCore.map((share, place) => (costs.required[core.sites[place]] ? -3 : -share));
    for (const place of rounded) keys[place] -= 1;
    state.load(leastByKey(keys, Math.max(costs.fewest, Math.min(costs.most, rounded.length))));
  }

  /** A search that stands at the incumbent, on a core with about `breadth` sites for each open one. */
  private prepare(dualInfo: DualInformation | undefined, breadth: number): CoreSearch {
    const { incumbent, costs, random } = this;
    const open = incumbent.sites.length;
    // Reaching a little past the third open site keeps it in the list.
    const reach = incumbent.clientCosts(2).map((cost) => cost * (1 + roundingTolerance) + Number.MIN_VALUE);
    const room = Math.max(
      affordableSites(
        costs,
        reach,
        Math.max(tuning.corePairs, tuning.corePairsPerClient * costs.clientCount),
      ),
      tuning.leastRoom.perOpen * open,
      tuning.leastRoom.sites,
    );
    const fewestOpen = costs.concentrated && !dualInfo ? tuning.fewestOpenUnguided : tuning.fewestOpen;
    const size = Math.min(costs.siteCount, room, Math.round(breadth * Math.max(open, fewestOpen)));
    const keys = candidateKeys(incumbent, size, dualInfo);
    for (const sites of [incumbent.sites, ...this.mates]) for (const site of sites) keys[site] = -Infinity;
    const sites = leastByKey(keys, Math.max(size, keys.filter((key) => key === -Infinity).length));
    const state = new CoreState(costs, buildCore(costs, sites, reach));
    const places = placesOf(sites, costs.siteCount);
    state.load(incumbent.sites.map((site) => places[site]));
    return new CoreSearch(costs, state, random);
  }

  private offer({ openSites, core }: CoreState): void {
    this.incumbent.offer(openSites.map((place) => core.sites[place]));
  }

  private finish(search: CoreSearch): void {
    const { state } = search;
    search.descend();
    this.offer(state);
    this.work += state.work + tuning.work.building * state.core.starts[this.costs.clientCount];
  }
}
