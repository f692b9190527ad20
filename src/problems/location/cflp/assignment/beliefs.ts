import { gatherPoints } from "../../../../geometry/space.js";
import type { PairSubset, Pairs } from "./pairs.js";

const tuning = {
  /** Whole demands get a column for each unit of room, up to this many. Others are rounded to a coarser grid. */
  columns: { whole: 1024, rounded: 256 },
  /** So are whole ones, if the pairs times the columns would be more than this. */
  mostEntries: 4e6,
  /** The share of a Newton step that the common price takes in a round, and the longest step, in temperatures. */
  priceStep: { share: 0.3, longest: 0.2 },
};

/** Odds are kept within this factor of even, so that products of many neither vanish nor overflow. */
const longestOdds = 1e10;
/** The weights of a load that is very dear, and of one that is ruled out. Zeros would make 0 / 0. */
const negligible = { dear: 1e-100, forbidden: 1e-200 };

/** What each site expects of its remaining clients. A pair's two rows count the site's pairs from it on, and after it. */
export interface Lookahead {
  readonly rowsFrom: Int32Array;
  readonly rowsAfter: Int32Array;
  /** A room r is looked up in the column nearest to r × `scale`. */
  readonly scale: number;
  /** By row and column: the free energy in temperatures, and the mean of the room that stays unused. */
  readonly energies: Float64Array;
  readonly unused: Float64Array;
  /** By pair, its cost at the sites' prices less the least of its client's, in temperatures. */
  readonly reducedCosts: Float64Array;
  /** Of the unused room of all sites, before any client is assigned. */
  readonly meanUnused: number;
  readonly unusedVariance: number;
}

/**
 * Belief propagation (the sum-product algorithm) over the assignments, each weighted by exp(−cost / temperature). A
 * site's messages come from a forward and a backward pass over its knapsack's dynamic programme. Unlike a linear
 * program, this prefers the pairs that leave many ways to fill the sites exactly.
 */
export class Beliefs {
  readonly pairs: Pairs;
  /** By site, the price of its capacity in temperatures. Any prices give the same weights, and good ones converge sooner. */
  private readonly prices: Float64Array;
  private readonly temperature: number;
  /** What is added to every price. It settles where the sites expect to leave just the slack unused. */
  private commonPrice = 0;
  private unusedVariance = 0;
  private readonly scale: number;
  /** By site, its pairs. */
  private readonly members: number[][];
  /** By pair: its client's place, and its demand in columns. */
  private readonly places: Int32Array;
  private readonly widths: Int32Array;
  /** By pair: its own weight, the site's odds on it, and the chance that the client's other pairs leave to it. */
  private readonly priors: Float64Array;
  private readonly odds: Float64Array;
  private readonly chances: Float64Array;
  private readonly backward: Float64Array;
  private readonly forward: Float64Array;

  constructor(pairs: Pairs, prices: Float64Array, temperature: number) {
    const { starts, sites, demands, rooms } = pairs;
    this.pairs = pairs;
    this.prices = prices;
    this.temperature = temperature;
    const widest = rooms.reduce((a, b) => Math.max(a, b), 0);
    const { whole, rounded } = tuning.columns;
    const isWhole =
      widest <= Math.max(rounded, Math.min(whole, tuning.mostEntries / sites.length)) &&
      demands.every(Number.isInteger);
    this.scale = isWhole || widest === 0 ? 1 : rounded / widest;
    this.members = Array.from(rooms, (): number[] => []);
    for (let pair = 0; pair < sites.length; pair++) this.members[sites[pair]].push(pair);
    this.places = new Int32Array(sites.length);
    for (let k = 0; k + 1 < starts.length; k++) this.places.fill(k, starts[k], starts[k + 1]);
    this.widths = sites.map((site, pair) =>
      Math.min(this.columnsOf(site), Math.round(demands[pair] * this.scale)),
    );
    this.priors = reducedCosts(pairs, prices).map((cost) => Math.exp(-cost / temperature) + negligible.dear);
    this.odds = new Float64Array(sites.length).fill(1);
    this.chances = new Float64Array(sites.length);
    const sizes = this.members.map((list, site) => (list.length + 1) * this.columnsOf(site));
    this.backward = new Float64Array(Math.max(...sizes));
    this.forward = new Float64Array(Math.round(widest * this.scale) + 1);
  }

  /** The beliefs on some of the pairs, which go on from these. */
  restrict({ pairs, origins }: PairSubset): Beliefs {
    const next = new Beliefs(pairs, this.prices, this.temperature);
    next.odds.set(gatherPoints(this.odds, 1, origins));
    next.commonPrice = this.commonPrice;
    next.unusedVariance = this.unusedVariance;
    return next;
  }

  /** In each round, every site in turn hears from its clients and answers them. */
  propagate(rounds: number, stop: () => boolean): void {
    const { forward, backward, members, scale } = this;
    const { share, longest } = tuning.priceStep;
    for (let round = 0; round < rounds && !stop(); round++) {
      let meanUnused = 0;
      this.unusedVariance = 0;
      for (let site = 0; site < members.length; site++) {
        const columns = this.columnsOf(site);
        this.passBackward(site);
        this.passForward(site);
        let [weight, sum, squares] = [Number.MIN_VALUE, 0, 0];
        for (let room = 0, last = members[site].length * columns; room < columns; room++) {
          const term = forward[room] * backward[last + room];
          weight += term;
          sum += term * room;
          squares += term * room * room;
        }
        meanUnused += sum / weight;
        this.unusedVariance += Math.max(0, squares / weight - (sum / weight) ** 2);
      }
      const step = (meanUnused - this.pairs.slack * scale) / (this.unusedVariance + 1);
      this.commonPrice += share * scale * Math.max(-longest, Math.min(longest, step));
    }
  }

  /** By pair, minus the logarithm of its probability. */
  penalties(): Float64Array {
    const { starts } = this.pairs;
    const weights = this.priors.map((prior, pair) => prior * this.odds[pair]);
    for (let k = 0; k + 1 < starts.length; k++) {
      let sum = 0;
      for (let pair = starts[k]; pair < starts[k + 1]; pair++) sum += weights[pair];
      for (let pair = starts[k]; pair < starts[k + 1]; pair++) weights[pair] = Math.log(sum / weights[pair]);
    }
    return weights;
  }

  lookahead(): Lookahead {
    const { members, backward, chances, widths, scale, pairs } = this;
    const size = members.reduce((sum, list, site) => sum + (list.length + 1) * this.columnsOf(site), 0);
    const [energies, unused] = [new Float64Array(size), new Float64Array(size)];
    const [rowsFrom, rowsAfter] = [new Int32Array(widths.length), new Int32Array(widths.length)];
    let first = 0;
    let meanUnused = 0;
    for (const [site, list] of members.entries()) {
      const columns = this.columnsOf(site);
      const last = list.length * columns;
      this.passBackward(site);
      for (let at = 0; at < last + columns; at++)
        energies[first + at] = -Math.log(backward[at] + Number.MIN_VALUE);
      for (let room = 0; room < columns; room++) unused[first + last + room] = room / scale;
      for (let k = list.length - 1; k >= 0; k--) {
        const [pair, row] = [list[k], k * columns];
        const after = first + row + columns;
        rowsFrom[pair] = first + row;
        rowsAfter[pair] = after;
        for (let room = 0; room < columns; room++) {
          const rest = room - widths[pair];
          const taken =
            rest < 0 ? 0 : (chances[pair] * backward[row + columns + rest]) / backward[row + room];
          unused[first + row + room] =
            unused[after + room] + (taken > 0 ? taken * (unused[after + rest] - unused[after + room]) : 0);
        }
      }
      meanUnused += unused[first + columns - 1];
      first += last + columns;
    }
    return {
      rowsFrom,
      rowsAfter,
      scale,
      energies,
      unused,
      reducedCosts: reducedCosts(pairs, this.prices).map((cost) => cost / this.temperature),
      meanUnused,
      unusedVariance: this.unusedVariance / scale ** 2,
    };
  }

  private columnsOf(site: number): number {
    return Math.round(this.pairs.rooms[site] * this.scale) + 1;
  }

  /** Fills `backward`: row k has, by room, the weight of all that the site's pairs from the kth on can do with it. */
  private passBackward(site: number): void {
    const { backward, priors, odds, chances, scale } = this;
    const { starts, mostUnused } = this.pairs;
    const list = this.members[site];
    const columns = this.columnsOf(site);
    const decay = Math.exp(-Math.max(0, this.prices[site] / this.temperature + this.commonPrice) / scale);
    const most = Math.round(mostUnused[site] * scale);
    for (let room = 0, weight = 1; room < columns; room++) {
      backward[list.length * columns + room] = room <= most ? weight : negligible.forbidden;
      weight = Math.max(negligible.dear, weight * decay);
    }
    for (let k = list.length - 1; k >= 0; k--) {
      const pair = list[k];
      const place = this.places[pair];
      let others = 0;
      for (let other = starts[place]; other < starts[place + 1]; other++)
        if (other !== pair) others += priors[other] * odds[other];
      const skip = 1 / (1 + clampOdds(priors[pair] / others));
      const take = 1 - skip;
      chances[pair] = take;
      const width = this.widths[pair];
      const row = k * columns;
      const after = row + columns;
      for (let room = 0; room < width; room++) backward[row + room] = skip * backward[after + room];
      for (let room = width; room < columns; room++)
        backward[row + room] = skip * backward[after + room] + take * backward[after + room - width];
    }
  }

  /** Renews the site's odds, and leaves in `forward` the weight of each room that all its pairs leave. */
  private passForward(site: number): void {
    const { backward, forward, odds } = this;
    const list = this.members[site];
    const columns = this.columnsOf(site);
    forward.fill(0, 0, columns);
    forward[columns - 1] = 1;
    for (let k = 0; k < list.length; k++) {
      const pair = list[k];
      const width = this.widths[pair];
      const take = this.chances[pair];
      const skip = 1 - take;
      const after = (k + 1) * columns;
      let skipped = 0;
      let taken = 0;
      for (let room = 0; room < columns - width; room++) {
        skipped += forward[room] * backward[after + room];
        taken += forward[room + width] * backward[after + room];
        forward[room] = skip * forward[room] + take * forward[room + width];
      }
      for (let room = columns - width; room < columns; room++) {
        skipped += forward[room] * backward[after + room];
        forward[room] *= skip;
      }
      // Half a step, in the logarithm, keeps the messages from oscillating.
      odds[pair] = Math.sqrt(odds[pair] * clampOdds(taken / skipped || 0));
    }
  }
}

/** By pair, its cost with its demand at the site's price, less the least such cost of its client. */
export function reducedCosts({ starts, sites, demands, costs }: Pairs, prices: Float64Array): Float64Array {
  const reduced = new Float64Array(costs.length);
  for (let k = 0; k + 1 < starts.length; k++) {
    let least = Infinity;
    for (let pair = starts[k]; pair < starts[k + 1]; pair++) {
      reduced[pair] = costs[pair] + prices[sites[pair]] * demands[pair];
      if (reduced[pair] < least) least = reduced[pair];
    }
    for (let pair = starts[k]; pair < starts[k + 1]; pair++) reduced[pair] -= least;
  }
  return reduced;
}

function clampOdds(odds: number): number {
  return Math.min(longestOdds, Math.max(1 / longestOdds, odds));
}
