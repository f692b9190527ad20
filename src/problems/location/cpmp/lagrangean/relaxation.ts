import { Knapsack } from "../../../../algorithms/knapsack/knapsack.js";
import type { DualFunction } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { mean, total } from "../../../../collections/arrays.js";
import { selectByKey } from "../../../../geometry/select.js";
import { cancellationError } from "../../../../runtime/tolerances.js";
import { type CpmpInstance, loadLimits } from "../instance.js";
import { Arcs, mostArcs } from "./arcs.js";
import { SiteKnapsack } from "./site-knapsack.js";
import { closed, opened, undecided } from "./site-states.js";
import { TopUp } from "./top-up.js";

/** A knapsack that takes more states than this gives its upper bound, which keeps L valid. */
const knapsackStates = 4000;
/** Where multipliers pay for capacity, a client's steps go as this plus its demand over the mean demand. */
const leastStepScale = 0.2;
/** A site's next knapsack leaves out the clients that lose more than this multiple of its last gap to the linear bound. */
const reachPerGap = 2;
/** Between two rankings of the sites, half as many knapsacks are solved as so far, and at least this many. */
const leastBatch = 4;

/**
 * The Lagrangean relaxation of the assignment rows. Each site packs a knapsack with the clients whose multiplier λᵢ
 * exceeds their cost cᵢⱼ, and L(λ) = Σ λᵢ − the p largest site values. With a range of open sites, a `SiteKnapsack`
 * takes the place of the p largest.
 */
export class CpmpRelaxation implements DualFunction {
  readonly arcs: Arcs;
  readonly upper: Float64Array;
  /** The primal values say which sites are open. */
  readonly primalSize: number;
  /** Changing this restricts the problem, and L then bounds only the restricted one. */
  readonly siteStates: Uint8Array;
  /** The sites that the last evaluation opened. */
  chosen: Int32Array;
  /** Only where the number of sites is free. */
  readonly selection: SiteKnapsack | undefined;
  readonly scale: Float64Array | undefined;
  /** Where the open sites are full, a common price on demand changes L only by the capacity that stays unused. */
  readonly flatDirection: Float64Array | undefined;
  /** From the last evaluation: the value of each chosen site, and an upper bound on that of the others. */
  readonly values: Float64Array;
  /** The last known dual price of each site's capacity; negative where the minimum load binds instead. */
  readonly prices: Float64Array;
  /** After `pack`, holds the site's clients, without itself under self-service. */
  readonly knapsack: Knapsack;
  /** The least value of a chosen site that was undecided: the price of one more median. */
  threshold = 0;
  /** What every solution pays for opening its sites, and the most that one pays beyond that. */
  readonly opening: { readonly least: number; readonly spread: number };

  private readonly instance: CpmpInstance;
  private readonly topUp: TopUp | undefined;
  private readonly limits: Float64Array;
  /** By site. Only where multipliers pay for capacity, which makes far more clients profitable than fit. */
  private readonly reaches: Float64Array | undefined;
  private readonly keys: Float64Array;
  private readonly ranking: Int32Array;
  /** Where each site's packing of this evaluation lies in `packings`; −1 if it has not been packed. */
  private readonly packingStarts: Int32Array;
  private readonly packingEnds: Int32Array;
  private packings: Int32Array;
  private packingsUsed = 0;
  /** An upper bound on the value of the sites that `selection` may open. */
  private selectedValue = 0;

  /** With `sites`, all others are closed for good, which saves their arcs. */
  constructor(instance: CpmpInstance, sites?: Int32Array) {
    const { clientCount, siteCount } = instance.space;
    this.instance = instance;
    this.arcs = new Arcs(instance, mostArcs, sites);
    this.upper = this.arcs.upperBounds;
    this.limits = loadLimits(instance);
    this.opening = openingRange(instance);
    this.topUp = instance.minLoad > 0 ? new TopUp(instance, this.arcs) : undefined;
    this.primalSize = siteCount;
    this.siteStates = new Uint8Array(siteCount).fill(sites ? closed : undecided);
    for (const site of sites ?? []) this.siteStates[site] = undecided;
    for (let site = 0; site < siteCount; site++) {
      const unusable =
        instance.selfService && (this.room(site) < 0 || this.arcs.cost(site, site) === Infinity);
      if (unusable) this.siteStates[site] = closed;
    }
    for (const site of instance.mustOpen) this.siteStates[site] = opened;
    this.chosen = new Int32Array(instance.p);
    this.values = new Float64Array(siteCount);
    if (instance.openRange) {
      const { demands } = instance;
      const meanDemand = mean(demands) || 1;
      this.selection = new SiteKnapsack(instance.openRange, this.limits, demands, this.values);
      this.scale = demands.map((demand) => leastStepScale + demand / meanDemand);
      this.flatDirection = demands;
      this.reaches = new Float64Array(siteCount).fill(Infinity);
    }
    this.prices = new Float64Array(siteCount);
    this.knapsack = new Knapsack(clientCount, knapsackStates);
    this.keys = new Float64Array(siteCount);
    this.ranking = new Int32Array(siteCount);
    this.packingStarts = new Int32Array(siteCount);
    this.packingEnds = new Int32Array(siteCount);
    this.packings = new Int32Array(2 * clientCount);
  }

  /** Returns `Infinity` if the sites that can open are too few. May lower multipliers that would need too many arcs. */
  evaluate(multipliers: Float64Array, subgradient: Float64Array, open: Float64Array): number {
    do {
      this.arcs.cover(multipliers);
      this.packingStarts.fill(-1);
      this.packingsUsed = 0;
      if (!(this.selection ? this.select(this.selection, multipliers) : this.choose(multipliers)))
        return Infinity;
    } while (this.isCapped() && this.topUp?.widen(multipliers));

    let value = 0;
    let magnitude = 0;
    for (let client = 0; client < multipliers.length; client++) {
      value += multipliers[client];
      magnitude += Math.abs(multipliers[client]);
    }
    // Large multipliers cancel against the sites' values, and the rounding errors must not pass for a bound.
    value -= cancellationError * magnitude;
    subgradient.fill(1);
    open.fill(0);
    const { selection } = this;
    for (const site of this.chosen) {
      const share = selection ? selection.shares[site] : 1;
      if (!selection) value -= this.values[site];
      open[site] = share;
      if (this.instance.selfService) subgradient[site] -= share;
      for (let k = this.packingStarts[site]; k < this.packingEnds[site]; k++)
        subgradient[this.packings[k]] -= share;
    }
    return value - this.selectedValue;
  }

  /** A site's value: the most that its clients gain, less its opening cost. `arcs` must cover the multipliers. */
  pack(site: number, multipliers: Float64Array): number {
    const { knapsack, reaches } = this;
    const reach = reaches?.[site] ?? Infinity;
    const gap = this.packWithin(site, multipliers, reach);
    if (gap > reach) this.packWithin(site, multipliers, gap);
    if (reaches) reaches[site] = reachPerGap * gap;
    const loss = this.topUp?.fill(site, multipliers, knapsack) ?? 0;
    if (this.topUp?.price) this.prices[site] = -this.topUp.price;
    return knapsack.upperBound - loss + this.baseValue(site, multipliers);
  }

  /** The capacity that a site has for other clients than itself. */
  room(site: number): number {
    return this.limits[site] - (this.instance.selfService ? this.instance.demands[site] : 0);
  }

  /** What a site is worth before it takes any other client. */
  baseValue(site: number, multipliers: Float64Array): number {
    const own = this.instance.selfService ? multipliers[site] - this.arcs.ownCosts[site] : 0;
    return own - this.instance.openingCosts[site];
  }

  /** After an evaluation that chose the site: by client, the least rise of L if the site has to serve it. */
  servicePenalties(site: number, multipliers: Float64Array): Float64Array {
    const price = Math.max(this.prices[site], -this.arcs.loadPrice);
    const slack = this.estimate(site, multipliers) - this.values[site];
    return this.instance.demands.map(
      (demand, client) => this.arcs.cost(client, site) + price * demand - multipliers[client] - slack,
    );
  }

  /**
   * Solves a site's knapsack without the clients that lose more than `reach` at its last price. Returns how far the packing
   * lies below the linear bound at that price. If that is within the reach, no better packing has such a client.
   */
  private packWithin(site: number, multipliers: Float64Array, reach: number): number {
    const { knapsack } = this;
    const { clients, costs, starts, ends } = this.arcs;
    const { demands } = this.instance;
    const price = Math.max(0, this.prices[site]);
    const room = Math.max(0, this.room(site));
    let twice = 0;
    let leavesOut = false;
    knapsack.clear();
    for (let arc = starts[site], end = ends[site]; arc < end; arc++) {
      const client = clients[arc];
      const profit = multipliers[client] - costs[arc];
      const gain = profit - price * demands[client];
      twice += gain + Math.abs(gain);
      if (gain >= -reach) knapsack.add(client, profit, demands[client]);
      else if (profit > 0) leavesOut = true;
    }
    knapsack.solve(room);
    // That the rest all fit does not make the capacity free.
    this.prices[site] = knapsack.price || (leavesOut ? price : 0);
    return Math.max(0, twice / 2 + (price > 0 ? price * room : 0) - knapsack.value);
  }

  /** Whether a chosen site would pay more for its minimum load than the arcs can vouch for. */
  private isCapped(): boolean {
    const { prices, arcs } = this;
    return (
      this.topUp !== undefined &&
      this.chosen.some((site) => prices[site] < 0 && -prices[site] >= arcs.loadPrice)
    );
  }

  /** For any price μ ≥ 0, a knapsack is worth at most μ × room + Σ max(0, profit − μ × weight). For μ < 0, read the minimum load for the room. */
  private estimate(site: number, multipliers: Float64Array): number {
    const { clients, costs, starts, ends } = this.arcs;
    const { demands } = this.instance;
    const price = Math.max(this.prices[site], -this.arcs.loadPrice);
    const end = ends[site];
    let twice = 0;
    for (let arc = starts[site]; arc < end; arc++) {
      const client = clients[arc];
      const gain = multipliers[client] - costs[arc] - price * demands[client];
      twice += gain + Math.abs(gain);
    }
    const load = price > 0 ? this.room(site) : (this.topUp?.need(site) ?? 0);
    return twice / 2 + price * load + this.baseValue(site, multipliers);
  }

  /** Finds the p best sites, solving knapsacks only for those whose estimate is among the best. */
  private choose(multipliers: Float64Array): boolean {
    const { siteStates, values, keys, ranking, chosen } = this;
    let settled = 0;
    let candidates = 0;
    for (let site = 0; site < siteStates.length; site++) {
      if (siteStates[site] === opened) {
        if (settled === chosen.length) return false;
        chosen[settled++] = site;
        this.packAndKeep(site, multipliers);
      } else if (siteStates[site] === undecided) {
        values[site] = this.estimate(site, multipliers);
        keys[candidates] = -values[site];
        ranking[candidates++] = site;
      }
    }
    const wanted = chosen.length - settled;
    if (wanted > candidates) return false;
    if (wanted === 0) return true;

    // The best by estimate give a floor on the p-th value, and only sites estimated above it can still be chosen.
    selectByKey(keys, ranking, wanted - 1, 0, candidates);
    let floor = Infinity;
    for (let k = 0; k < wanted; k++) floor = Math.min(floor, this.packAndKeep(ranking[k], multipliers));
    for (let packed = wanted; ; ) {
      let contenders = packed;
      for (let k = packed; k < candidates; k++) {
        if (values[ranking[k]] <= floor) continue;
        keys[contenders] = -values[ranking[k]];
        ranking[contenders++] = ranking[k];
      }
      candidates = contenders;
      if (packed === candidates) break;
      const batchEnd = Math.min(candidates, packed + Math.max(leastBatch, packed >> 1));
      if (batchEnd < candidates) selectByKey(keys, ranking, batchEnd, packed, candidates);
      for (; packed < batchEnd; packed++) this.packAndKeep(ranking[packed], multipliers);
      for (let k = 0; k < packed; k++) keys[k] = -values[ranking[k]];
      selectByKey(keys, ranking, wanted - 1, 0, packed);
      floor = -keys[wanted - 1];
    }
    for (let k = 0; k < wanted; k++) chosen[settled + k] = ranking[k];
    this.threshold = floor;
    return true;
  }

  /** Selects by the sites' estimates, and solves the knapsacks of those selected, until no new one is. */
  private select(selection: SiteKnapsack, multipliers: Float64Array): boolean {
    const { siteStates, values, packingStarts, ranking } = this;
    for (let site = 0; site < siteStates.length; site++) {
      if (siteStates[site] === closed) continue;
      if (siteStates[site] === undecided) values[site] = this.estimate(site, multipliers);
      if (siteStates[site] === opened || selection.shares[site] > 0) this.packAndKeep(site, multipliers);
    }
    for (;;) {
      this.selectedValue = selection.solve(siteStates);
      if (this.selectedValue === -Infinity) return false;
      let count = 0;
      let fell = false;
      for (let site = 0; site < siteStates.length; site++) {
        if (selection.shares[site] === 0) continue;
        ranking[count++] = site;
        const estimate = values[site];
        if (packingStarts[site] < 0 && this.packAndKeep(site, multipliers) < estimate) fell = true;
      }
      if (fell) continue;
      this.chosen = ranking.subarray(0, count);
      this.threshold = selection.sitePrice;
      return true;
    }
  }

  private packAndKeep(site: number, multipliers: Float64Array): number {
    this.values[site] = this.pack(site, multipliers);
    const { packed, packedCount } = this.knapsack;
    if (this.packingsUsed + packedCount > this.packings.length) {
      const larger = new Int32Array(2 * this.packings.length);
      larger.set(this.packings);
      this.packings = larger;
    }
    this.packingStarts[site] = this.packingsUsed;
    for (let k = 0; k < packedCount; k++) this.packings[this.packingsUsed++] = packed[k];
    this.packingEnds[site] = this.packingsUsed;
    return this.values[site];
  }
}

function openingRange({ openingCosts, mustOpen, p, openRange }: CpmpInstance): CpmpRelaxation["opening"] {
  if (openingCosts.every((cost) => cost === 0)) return { least: 0, spread: 0 };
  const required = new Set(mustOpen);
  const others = openingCosts.filter((_, site) => !required.has(site)).sort();
  let least = mustOpen.reduce((sum, site) => sum + openingCosts[site], 0);
  if (openRange) return { least, spread: total(others) };
  let spread = 0;
  for (let k = 0; k < p - required.size; k++) {
    least += others[k];
    spread += others[others.length - 1 - k] - others[k];
  }
  return { least, spread };
}
