import { acceptanceThreshold } from "../../../../../algorithms/local-search/annealing.js";
import { total } from "../../../../../collections/arrays.js";
import type { Random } from "../../../../../runtime/random.js";
import { roundingTolerance } from "../../../../../runtime/tolerances.js";
import { affordableSites, buildCore, placesOf } from "../core.js";
import type { Costs } from "../costs.js";
import { leastByKey, randomSites, type SitingIncumbent } from "../incumbent.js";
import { CoreSearch } from "./core-search.js";
import { CoreState } from "./core-state.js";
import { crossover } from "./crossover.js";
import type { DualInformation } from "./dual.js";
import { roundShares } from "./rounding.js";

const tuning = {
  /** The pairs of a round's core, or so many a client. */
  corePairs: 1_000_000,
  corePairsPerClient: 30,
  /** Whatever the pairs, there is room for so many sites for each open one, and so many in all. */
  leastRoom: { perOpen: 4, sites: 30 },
  /** A core's sites for each open one: in the first descents, without duals, and with them, times up to `spread`. */
  breadth: { descent: 5, unguided: 10, guided: 3, spread: 5 },
  /** Cores and kicks are sized as if at least this many sites were open. */
  fewestOpen: 20,
  /** A descent that lowers the cost below this share has left its core: where the number of sites is free, and fixed. */
  farDescent: { free: 0.95, fixed: 0.7 },
  /** A descent that lowers the cost below this share is shown before the annealing. */
  worthShowing: 0.999,
  /** The first temperature lies between this share of what an open site's clients pay and `spread` times that. */
  temperature: { least: 0.002, spread: 10 },
  /** Sites open by more than this come first. The others go by their reduced costs, each times a factor from the range. */
  leastShare: 0.02,
  reducedCostNoise: [0.2, 1] as const,
  /** Sites from elsewhere make up for what a young relaxation overlooks: this share of the core, up to `most`. */
  unguided: { share: 0.25, most: 60 },
  /** Keeps the clients that lie on an open site from always being drawn first. */
  leastNearness: 1e-3,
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

  constructor(incumbent: SitingIncumbent) {
    this.incumbent = incumbent;
    this.costs = incumbent.costs;
    this.random = incumbent.run.random;
  }

  /** Gives the incumbent a first local optimum. */
  begin(): void {
    const { incumbent, costs, random } = this;
    // Where the number of sites is free, doubling it finds the right order of size.
    for (let count = costs.fewest, misses = 0; count <= costs.most && misses < 2; count *= 2) {
      misses = incumbent.offer(randomSites(costs.required, count, random)) ? 0 : misses + 1;
    }
    // A core is built around the sites of the moment, so a descent that went far is followed by another.
    const far = costs.fewest < costs.most ? tuning.farDescent.free : tuning.farDescent.fixed;
    for (let before = Infinity; incumbent.cost < far * before && !incumbent.run.stopped; ) {
      before = incumbent.cost;
      this.finish(this.prepare(undefined, tuning.breadth.descent));
    }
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
    const held = state.openSites;
    // Every other round starts afresh from the relaxation, which knows best how many sites each area needs.
    if (dualInfo && this.rounds++ % 2 === 0) this.loadRounded(state, dualInfo);
    search.descend();
    // In the first rounds this is already far ahead, and worth showing at once.
    if (state.cost < tuning.worthShowing * this.incumbent.cost) this.offer(state);
    const best = this.anneal(search, effort * Math.max(state.count, tuning.fewestOpen));
    const child = crossover(state, held, best, costs.fewest === costs.most);
    state.load(best);
    const reached = state.cost;
    if (child.length >= costs.fewest) state.load(child);
    if (state.cost > reached) state.load(best);
    this.finish(search);
  }

  /** Kicks and repairs at a falling temperature. Returns the best sites seen. */
  private anneal(search: CoreSearch, kicks: number): Int32Array {
    const { state } = search;
    const { random, incumbent, costs } = this;
    const variableCost = Math.min(state.cost, costs.feasibleBelow) - total(costs.cheapest.costs);
    const { least, spread } = tuning.temperature;
    const initialTemperature = ((least * variableCost) / state.count) * spread ** random.next();
    let best = state.openSites;
    let bestCost = state.cost;
    for (let kick = 0, nextLook = 0; kick < kicks; kick++) {
      search.attempt(acceptanceThreshold(initialTemperature * (1 - kick / kicks) ** 2, random));
      if (state.cost < bestCost) {
        best = state.openSites;
        bestCost = state.cost;
      }
      if (state.work < nextLook) continue;
      if (incumbent.run.stopped) break;
      nextLook = state.work + tuning.work.perLook;
    }
    return best;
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
    const size = Math.min(costs.siteCount, room, Math.round(breadth * Math.max(open, tuning.fewestOpen)));
    const keys = dualInfo ? this.guidedKeys(dualInfo) : this.localKeys(size);
    const unguided = Math.min(size * tuning.unguided.share, tuning.unguided.most) | 0;
    if (dualInfo)
      for (const site of leastByKey(this.localKeys(unguided), unguided)) keys[site] = -tuning.leastShare / 2;
    for (const site of incumbent.sites) keys[site] = -Infinity;
    const sites = leastByKey(keys, size);
    const state = new CoreState(costs, buildCore(costs, sites, reach));
    const places = placesOf(sites, costs.siteCount);
    state.load(incumbent.sites.map((site) => places[site]));
    return new CoreSearch(costs, state, random);
  }

  /** Favours the sites that the relaxation uses, and then those that it nearly does. */
  private guidedKeys({ shares, reducedCosts }: DualInformation): Float64Array {
    const { random } = this;
    return reducedCosts.map((cost, site) =>
      shares[site] > tuning.leastShare ? -shares[site] : cost * random.uniform(...tuning.reducedCostNoise),
    );
  }

  /** A third of the sites near open ones, over all scales of nearness; a third by clients that pay much; the rest at random. */
  private localKeys(size: number): Float64Array {
    const { incumbent, costs, random } = this;
    const keys = new Float64Array(costs.siteCount).map(() => random.next());
    const { cheapest } = costs;
    const [first, second] = [incumbent.clientCosts(0), incumbent.clientCosts(1)];
    const nearnessKeys = first.map(
      (cost, client) => random.next() * (tuning.leastNearness + ((cost / second[client]) ** 2 || 0)),
    );
    const regretKeys = first.map(
      (cost, client) => (1 - random.next()) / (cost - cheapest.costs[client]) ** 2,
    );
    for (const order of [nearnessKeys, regretKeys]) {
      for (const client of leastByKey(order, Math.floor(size / 3))) keys[cheapest.sites[client]] = -1;
    }
    return keys;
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
