import { indices, total } from "../../../../../collections/arrays.js";
import { SiteIndex } from "../../../../../geometry/neighbours.js";
import { sortByKey } from "../../../../../geometry/select.js";
import { flags, leastByKey } from "../../site-sets.js";
import { affordableSites, buildCore, type Core } from "../core.js";
import type { SitingIncumbent } from "../incumbent.js";
import { closed, type Decisions, free, lagrangeanValue, opened, SiteSelection } from "../selection.js";
import { firstMultipliers } from "./first-multipliers.js";
import { CorePdhg, type PrimalDualPoint } from "./pdhg.js";

/** What the relaxation thinks of each site. */
export interface DualInformation {
  /** How far the site is open in the linear relaxation. */
  readonly shares: Float64Array;
  /** By how much the bound would rise if the site had to open. */
  readonly reducedCosts: Float64Array;
  /** What one more open site would save. */
  readonly sitePrice: number;
}

const tuning = {
  /** The pairs of a stage's core, or so many a client. Where all sites would need more, it has the most promising. */
  corePairs: 1_000_000,
  corePairsPerClient: 60,
  /** Where distances concentrate, a core is dear to build and is kept, so it may have this many. */
  keptPairs: 12_000_000,
  /** Such a core has between `least` and `most` sites for each open one. A finer sample raises the bound no further. */
  sitesPerOpen: { least: 6, most: 50 },
  /** With very few open sites it has at least `least` in all, and may have `extra` more than the above. */
  sites: { least: 30, extra: 100 },
  /** A site that is open by more than this stays in the core. */
  leastShare: 0.002,
  /** The first size of the multipliers' steps against that of the shares'. */
  firstBalance: 0.3,
  /** In a client's scale: how far its list reaches past its multiplier, at first or when that is `pressing` the end, and else. */
  reach: { wide: 0.3, narrow: 0.1, pressing: 0.01 },
  /** A pressed list also grows by at least this share of the multiplier, times the contrast of the costs. */
  reachGrowth: 0.5,
  stepsBetweenRestarts: 50,
  /** The most restarts of a stage: few where its core lacks sites, whose multipliers would overfit it. */
  mostRestarts: { complete: 12, partial: 4 },
  /** The dual has settled once a stage, after the first few, closes less than this share of the gap. */
  settling: { stages: 4, share: 0.03 },
  /** In steps on one pair: what building a pair takes, and what pricing one must be paid with. */
  work: { building: 100, pricing: 4 },
  /** Until all sites can be priced, this multiple of the core's are. */
  pricedPerCoreSite: 5,
  /** The clients that are priced between two looks at the clock. */
  clockInterval: 256,
};

/**
 * The Lagrangean bound of the whole problem, raised in stages. A stage works on a core, and then prices every site
 * against the instance itself, so the bound holds whatever the core left out.
 */
export class Dual {
  /** No solution better than the incumbent costs less. */
  bound: number;
  /** Those that give `bound`. */
  bestMultipliers: Float64Array;
  /** Where the last stage ended, with a share for every site. */
  point: PrimalDualPoint;
  /** By client, how widely its costs at the nearby sites differ. */
  readonly scale: Float64Array;
  /** What holds for every solution better than the incumbent. */
  readonly decisions: Decisions;
  dualInfo: DualInformation | undefined;
  /** Whether another stage is unlikely to close much of the gap. */
  settled = false;

  private readonly incumbent: SitingIncumbent;
  private readonly contrast: number;
  /** Where distances concentrate, lists are short and yet dear to find. This is the last core that had all sites. */
  private kept: Core | undefined;
  private reach: Float64Array;
  private scores: Float64Array;
  private stages = 0;
  /** The work of the stages since all sites were last priced. */
  private unpricedWork = 0;

  constructor(incumbent: SitingIncumbent) {
    const { costs } = incumbent;
    const { fewest, most, required } = costs;
    const cheapest = costs.cheapest.costs;
    const { multipliers, scale, contrast } = firstMultipliers(incumbent);
    this.incumbent = incumbent;
    this.scale = scale;
    this.contrast = contrast;
    this.point = {
      multipliers,
      shares: flags(costs.siteCount, incumbent.sites),
      balance: tuning.firstBalance,
    };
    this.reach = multipliers.map((multiplier, client) => multiplier + tuning.reach.wide * this.scale[client]);
    this.decisions = { fixed: Int8Array.from(required), fewest, most };
    this.bestMultipliers = cheapest;
    this.scores = costs.siting.openingCosts;
    // Every client at its cheapest site gives a first bound, without any pricing.
    this.bound = total(cheapest) + new SiteSelection(this.decisions).pick(this.scores);
    incumbent.tighten(this.bound);
  }

  /** How many sites may still open. */
  get possible(): number {
    return this.decisions.fixed.filter((state) => state !== closed).length;
  }

  /** Runs one stage. */
  advance(): void {
    const { incumbent, decisions, scale, point } = this;
    const { costs, run } = incumbent;
    const core = buildCore(costs, this.chooseSites(), this.reach, this.kept);
    const { sites } = core;
    const complete = sites.length === this.possible;
    if (complete && costs.concentrated) this.kept = core;
    const fixed = Int8Array.from(sites, (site) => decisions.fixed[site]);
    const start = { ...point, shares: Float64Array.from(sites, (site) => point.shares[site]) };
    const pdhg = new CorePdhg(core, { ...decisions, fixed }, scale, start);
    const restarts = Math.min(
      complete ? tuning.mostRestarts.complete : tuning.mostRestarts.partial,
      1 + 2 * this.stages,
    );
    this.stages++;
    for (let restart = 0; restart < restarts && !incumbent.prunes(pdhg.bound) && !run.stopped; restart++) {
      pdhg.advance(tuning.stepsBetweenRestarts);
      if (complete) incumbent.tighten(pdhg.bound);
    }
    if (complete) incumbent.tighten(pdhg.bound);
    if (run.stopped) return;

    const { multipliers, balance } = pdhg;
    const shares = spread(pdhg.shares, sites, costs.siteCount, 0);
    const before = this.bound;
    this.point = { multipliers, shares, balance };
    this.reach = multipliers.map((multiplier, client) => {
      const pressing = multiplier > core.reach[client] - tuning.reach.pressing * scale[client];
      if (!pressing) return this.kept ? core.reach[client] : multiplier + tuning.reach.narrow * scale[client];
      return (
        multiplier +
        Math.max(tuning.reach.wide * scale[client], tuning.reachGrowth * this.contrast * multiplier)
      );
    });
    this.unpricedWork += pdhg.work + tuning.work.building * core.starts[costs.clientCount];
    // A complete core has every pair that the multipliers reach, so its scores are those of the instance.
    const priced = complete ? sites : this.sitesToPrice(sites, pdhg.bestMultipliers);
    const scores = complete
      ? spread(pdhg.bestScores, sites, costs.siteCount, Infinity)
      : scoreSites(incumbent, pdhg.bestMultipliers, priced);
    const reducedCosts = this.price(pdhg.bestMultipliers, scores, priced.length === this.possible);
    this.dualInfo = { shares, reducedCosts, sitePrice: pdhg.sitePrice };
    this.settled =
      this.stages >= tuning.settling.stages &&
      Math.max(this.bound, pdhg.bound) - before < tuning.settling.share * (incumbent.cutoff - this.bound);
  }

  /** Pricing all sites may take longer than many stages. Until those have been run, a sample has to do. */
  private sitesToPrice(working: Int32Array, multipliers: Float64Array): Int32Array {
    const { costs, run } = this.incumbent;
    const { possible } = this;
    const affordable = affordableSites(costs, multipliers, this.unpricedWork / tuning.work.pricing);
    const keys = Float64Array.from(this.decisions.fixed, (state) =>
      state === closed ? Infinity : run.random.next(),
    );
    for (const site of working) keys[site] = -1;
    return leastByKey(
      keys,
      affordable >= possible ? possible : Math.min(possible, tuning.pricedPerCoreSite * working.length),
    );
  }

  /**
   * Returns the reduced costs for some scores. If every site that may still open has one, this also takes the bound
   * that the multipliers give, and fixes the sites that it settles.
   */
  private price(multipliers: Float64Array, scores: Float64Array, hasAll: boolean): Float64Array {
    const { incumbent, decisions } = this;
    const selection = new SiteSelection(decisions);
    const value = lagrangeanValue(total(multipliers), selection.pick(scores));
    const penalties = selection.penalties();
    this.scores = scores;
    if (hasAll) {
      if (value > this.bound) [this.bound, this.bestMultipliers] = [value, multipliers];
      this.unpricedWork = 0;
      incumbent.tighten(value);
      if (!incumbent.prunes(value)) selection.fix(penalties, (penalty) => incumbent.prunes(value + penalty));
    }
    return penalties.map((penalty, site) => {
      if (selection.picked[site]) return 0;
      return decisions.fixed[site] === closed ? Infinity : penalty;
    });
  }

  /** All sites that may still open, if they fit. Otherwise those in use, and a sample that favours good scores. */
  private chooseSites(): Int32Array {
    const { incumbent, point, possible } = this;
    const { costs, run } = incumbent;
    const { fixed } = this.decisions;
    const open = incumbent.sites.length;
    const affordable = affordableSites(
      costs,
      this.reach,
      Math.max(
        costs.concentrated ? tuning.keptPairs : tuning.corePairs,
        tuning.corePairsPerClient * costs.clientCount,
      ),
    );
    const { sitesPerOpen, sites } = tuning;
    const room =
      affordable >= possible || this.kept
        ? possible
        : Math.max(
            Math.min(affordable, sitesPerOpen.most * open + sites.extra),
            sitesPerOpen.least * open,
            sites.least,
          );
    const keys = Float64Array.from(fixed, () => run.random.next());
    if (this.dualInfo && room < possible) {
      const ranked = indices(keys.length);
      sortByKey(this.scores.slice(), ranked, 0, ranked.length);
      ranked.forEach((site, rank) => {
        keys[site] *= rank / keys.length;
      });
    }
    for (let site = 0; site < keys.length; site++) {
      if (fixed[site] !== free) keys[site] = fixed[site] === opened ? -2 : Infinity;
      else if (point.shares[site] > tuning.leastShare) keys[site] = -point.shares[site];
    }
    return leastByKey(keys, Math.min(room, possible));
  }
}

/** The values of a core's sites by their numbers in the instance, and `missing` for the other sites. */
function spread(values: Float64Array, sites: Int32Array, siteCount: number, missing: number): Float64Array {
  const all = new Float64Array(siteCount).fill(missing);
  for (let place = 0; place < sites.length; place++) all[sites[place]] = values[place];
  return all;
}

/**
 * fⱼ − Σᵢ max(0, λᵢ − cᵢⱼ) for some sites, from the distances themselves, and Infinity for the others. If the run ends
 * first, the clients that are left get multipliers that reach no site, so that the pass still gives a bound.
 */
function scoreSites(
  { costs, run }: SitingIncumbent,
  multipliers: Float64Array,
  sites: Int32Array,
): Float64Array {
  const { space, openingCosts } = costs.siting;
  const index = new SiteIndex(space, sites);
  const scores = new Float64Array(costs.siteCount).fill(Infinity);
  for (const site of sites) scores[site] = openingCosts[site];
  const row = costs.buffer();
  for (let client = 0; client < costs.clientCount; client++) {
    if ((client + 1) % tuning.clockInterval === 0 && run.stopped) {
      multipliers.set(costs.cheapest.costs.subarray(client), client);
      break;
    }
    const length = costs.cheaperInto(client, multipliers[client], row, index);
    for (let k = 0; k < length; k++) scores[row.sites[k]] += row.costs[k] - multipliers[client];
  }
  return scores;
}
