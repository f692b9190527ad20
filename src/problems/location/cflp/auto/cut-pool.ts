import { total } from "../../../../collections/arrays.js";
import { BinaryHeap } from "../../../../collections/binary-heap.js";
import { type CpmpRelaxation, loadLimits, opened } from "../../cpmp/index.js";
import type { CflpInstance } from "../instance.js";

const tuning = {
  /** The oldest cuts go when there are more than this, or when they hold more than so many multipliers. */
  mostCuts: 2000,
  mostMultipliers: 4e6,
  /** A move closes at most so many sites, and opens at most so many. */
  largestGroup: 3,
  /** Of the groups of each size, only those that the root's reduced costs favour most. */
  groupsPerSize: 400,
};

/** For any multipliers λ and any set S of sites, no solution that opens S costs less than Σ λᵢ − the values of S's knapsacks. */
interface Cut {
  readonly multipliers: Float64Array;
  readonly sum: number;
  /** By place in the core. */
  readonly values: Float64Array;
}

/** A cut with the bound that it gives one set. */
type RankedCut = Omit<Cut, "sum"> & { readonly bound: number };

/** Some sites to close, or some to open, by their places in the core. */
interface Group {
  readonly places: readonly number[];
  readonly capacity: number;
  /** The sum of their reduced costs at the root. */
  readonly penalty: number;
}

/** What the whole problem's relaxation says of the sites. It belongs to the pool's first cut. */
export interface RootPrices {
  /** By site, what is settled in any solution that beats the best. */
  readonly states: Uint8Array;
  readonly reducedValues: Float64Array;
  capacityPrice: number;
}

interface Neighbour {
  readonly medians: Int32Array;
  readonly bound: number;
}

/**
 * Benders cuts on the sets of open sites, over a core of sites. Every ascent leaves one, which then rules out the
 * other sets that fail for the same reason, at a few additions for each.
 */
export class CutPool {
  private readonly cuts: Cut[] = [];
  private readonly instance: CflpInstance;
  private readonly relaxation: CpmpRelaxation;
  private readonly core: Int32Array;
  private readonly placeOf: Map<number, number>;
  private readonly capacities: Float64Array;
  private readonly demand: number;

  constructor(instance: CflpInstance, relaxation: CpmpRelaxation, core: Int32Array) {
    this.instance = instance;
    this.relaxation = relaxation;
    this.core = core;
    this.placeOf = new Map(Array.from(core, (site, place) => [site, place]));
    this.demand = total(instance.demands);
    const limits = loadLimits(instance);
    this.capacities = Float64Array.from(core, (site) => Math.min(limits[site], this.demand));
  }

  covers(medians: Int32Array): boolean {
    return medians.every((site) => this.placeOf.has(site));
  }

  add(multipliers: Float64Array): void {
    const { cuts, relaxation } = this;
    relaxation.arcs.cover(multipliers);
    const values = Float64Array.from(this.core, (site) => relaxation.pack(site, multipliers));
    cuts.push({ multipliers, sum: total(multipliers), values });
    // The first is the root's.
    if (cuts.length > Math.max(2, Math.min(tuning.mostCuts, tuning.mostMultipliers / multipliers.length)))
      cuts.splice(1, 1);
  }

  /** The highest bound that a cut gives a set of the core, with that cut's multipliers. */
  strongest(medians: Int32Array): { bound: number; multipliers: Float64Array } {
    return this.ranked(this.placesOf(medians))[0];
  }

  /**
   * The `count` sets with the least bounds below the cutoff, least first, among those that `isNew` accepts and that differ
   * from the centre in at most `radius` sites.
   */
  neighbours(
    centre: Int32Array,
    root: RootPrices,
    wanted: { radius: number; cutoff: number; count: number; isNew(medians: Int32Array): boolean },
  ): Int32Array[] {
    const { core, capacities } = this;
    const { fewest, most } = this.instance.openRange;
    const places = this.placesOf(centre);
    const cuts = this.ranked(places);
    const slack = total(places.map((place) => capacities[place])) - this.demand;
    const isOpen = new Set(places);
    const closing = this.groups(
      places.filter((place) => root.states[core[place]] !== opened),
      (site) => root.reducedValues[site],
    );
    const opening = this.groups(
      [...core.keys()].filter((place) => !isOpen.has(place)),
      (site) => -root.reducedValues[site],
    );
    const floor = boundBy(this.cuts[0], places) - root.capacityPrice * slack;

    const found = new BinaryHeap<Neighbour>((a, b) => a.bound > b.bound);
    let { cutoff } = wanted;
    for (const closed of closing) {
      for (const added of opening) {
        if (floor + closed.penalty + added.penalty >= cutoff) break;
        const size = places.length - closed.places.length + added.places.length;
        if (slack - closed.capacity + added.capacity < 0 || size < fewest || size > most) continue;
        if (closed.places.length + added.places.length > wanted.radius) continue;
        const bound = boundAfter(cuts, closed.places, added.places, cutoff);
        if (bound >= cutoff) continue;
        const kept = places.filter((place) => !closed.places.includes(place));
        const medians = Int32Array.from([...kept, ...added.places], (place) => core[place]).sort();
        if (!wanted.isNew(medians)) continue;
        found.push({ medians, bound });
        if (found.size > wanted.count) cutoff = (found.pop() as Neighbour).bound;
      }
    }
    return Array.from({ length: found.size }, () => (found.pop() as Neighbour).medians).reverse();
  }

  private placesOf(medians: Int32Array): number[] {
    return Array.from(medians, (site) => this.placeOf.get(site) as number);
  }

  /** The cuts with the bounds that they give a set, highest first. */
  private ranked(places: readonly number[]): RankedCut[] {
    return this.cuts
      .map((cut) => ({ multipliers: cut.multipliers, values: cut.values, bound: boundBy(cut, places) }))
      .sort((a, b) => b.bound - a.bound);
  }

  /** Small groups of these places, the empty one among them, by rising penalty. */
  private groups(places: readonly number[], penaltyOf: (site: number) => number): Group[] {
    const byPenalty = (a: Group, b: Group): number => a.penalty - b.penalty;
    const singles = places
      .map((place) => ({
        places: [place],
        capacity: this.capacities[place],
        penalty: penaltyOf(this.core[place]),
      }))
      .sort(byPenalty);
    const ranks = new Map(singles.map(({ places: [place] }, rank) => [place, rank]));
    const all: Group[] = [{ places: [], capacity: 0, penalty: 0 }, ...singles];
    for (let size = 2, last: Group[] = singles; size <= tuning.largestGroup; size++) {
      // The dearer a group, the fewer of its extensions can be among the cheapest.
      last = last
        .flatMap((group, k) => {
          const next = (ranks.get(group.places[size - 2]) as number) + 1;
          return singles
            .slice(next, next + Math.ceil((tuning.largestGroup * tuning.groupsPerSize) / (k + 1)))
            .map((single) => ({
              places: [...group.places, ...single.places],
              capacity: group.capacity + single.capacity,
              penalty: group.penalty + single.penalty,
            }));
        })
        .sort(byPenalty)
        .slice(0, tuning.groupsPerSize);
      all.push(...last);
    }
    return all.sort(byPenalty);
  }
}

function boundBy({ sum, values }: Cut, places: readonly number[]): number {
  let bound = sum;
  for (let k = 0; k < places.length; k++) bound -= values[places[k]];
  return bound;
}

/** The highest bound after a move, or any that reaches the cutoff. The cut that does so moves up, as it will again. */
function boundAfter(
  cuts: RankedCut[],
  closed: readonly number[],
  added: readonly number[],
  cutoff: number,
): number {
  let highest = -Infinity;
  for (let k = 0; k < cuts.length; k++) {
    const cut = cuts[k];
    let { bound } = cut;
    for (let at = 0; at < closed.length; at++) bound += cut.values[closed[at]];
    for (let at = 0; at < added.length; at++) bound -= cut.values[added[at]];
    if (bound >= cutoff) {
      cuts[k] = cuts[k >> 1];
      cuts[k >> 1] = cut;
      return bound;
    }
    if (bound > highest) highest = bound;
  }
  return highest;
}
