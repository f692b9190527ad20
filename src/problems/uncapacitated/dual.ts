import { sortByKey } from "../../geometry/select.js";
import { indices } from "../../geometry/space.js";
import { affordableSites, buildCore } from "./core.js";
import { type Costs, flags, total } from "./costs.js";
import { type Incumbent, leastByKey } from "./incumbent.js";
import { Saddle, type SaddlePoint } from "./saddle.js";
import { closed, type Decisions, free, opened, Selection } from "./selection.js";

/** What the relaxation thinks of each site. */
export interface Guide {
  /** How far the site is open in the linear relaxation. */
  readonly shares: Float64Array;
  /** By how much the bound would rise if the site had to open. */
  readonly reducedCosts: Float64Array;
}

/** The pairs of a stage's core. Where all sites would need more, a stage works on the most promising. */
const corePairs = 1_000_000;
const stepsBetweenRestarts = 50;

/**
 * The Lagrangean bound of the whole problem, raised in stages. A stage works on a core, and then prices every site
 * against the instance itself, so the bound holds whatever the core left out.
 */
export class Dual {
  /** No solution better than the incumbent costs less. */
  bound = -Infinity;
  /** Those that give `bound`. */
  bestMultipliers: Float64Array;
  /** Where the last stage ended, with a share for every site. */
  point: SaddlePoint;
  /** By client, how widely its costs at the nearby sites differ. */
  readonly scale: Float64Array;
  /** What holds for every solution better than the incumbent. */
  readonly decisions: Decisions;
  guide: Guide | undefined;
  /** Whether another stage is unlikely to close much of the gap. */
  settled = false;

  private readonly incumbent: Incumbent;
  private reach: Float64Array;
  private scores: Float64Array;
  private stages = 0;

  constructor(incumbent: Incumbent) {
    const { costs } = incumbent;
    const { dearest, fewest, most, required } = costs;
    const cheapest = costs.cheapest.costs;
    const [first, second, third] = ([0, 1, 2] as const).map((rank) => incumbent.clientCosts(rank));
    // With under three sites in reach, the furthest of them has to stand in for the third.
    const spread = dearest.map((limit, client) => {
      const ranked = [third[client], second[client], 2 * first[client], limit];
      return (ranked.find((cost) => cost <= limit) ?? limit) - cheapest[client];
    });
    const typical = (total(spread) || total(dearest)) / spread.length || 1;
    const multipliers = first.map((cost, client) => {
      const served = Math.min(cost, dearest[client]);
      return served + 0.3 * Math.min(second[client] - served, spread[client]);
    });
    this.incumbent = incumbent;
    this.scale = spread.map((size) => size || 0.1 * typical);
    this.point = { multipliers, shares: flags(costs.siteCount, incumbent.sites), balance: 0.3 };
    this.reach = multipliers.map((multiplier, client) => multiplier + 0.3 * this.scale[client]);
    this.decisions = { fixed: Int8Array.from(required), fewest, most };
    this.bestMultipliers = cheapest;
    this.scores = costs.siting.openingCosts;
    this.price(cheapest);
  }

  /** How many sites may still open. */
  get possible(): number {
    return this.decisions.fixed.filter((state) => state !== closed).length;
  }

  /** Runs one stage. */
  advance(): void {
    const { incumbent, decisions, scale, point } = this;
    const { costs, run } = incumbent;
    const core = buildCore(costs, this.chooseSites(), this.reach);
    const { sites } = core;
    const complete = sites.length === this.possible;
    const fixed = Int8Array.from(sites, (site) => decisions.fixed[site]);
    const start = { ...point, shares: Float64Array.from(sites, (site) => point.shares[site]) };
    const saddle = new Saddle(core, { ...decisions, fixed }, scale, start);
    const restarts = Math.min(complete ? 12 : 4, 2 + 2 * this.stages++);
    for (let restart = 0; restart < restarts && !incumbent.prunes(saddle.bound) && !run.stopped; restart++) {
      saddle.advance(stepsBetweenRestarts);
      if (complete) incumbent.tighten(saddle.bound);
    }
    if (complete) incumbent.tighten(saddle.bound);
    if (run.stopped) return;

    const { multipliers, balance } = saddle;
    const shares = new Float64Array(costs.siteCount);
    for (let place = 0; place < sites.length; place++) shares[sites[place]] = saddle.shares[place];
    const before = this.bound;
    this.point = { multipliers, shares, balance };
    this.reach = multipliers.map((multiplier, client) => {
      const pressing = multiplier > core.reach[client] - 0.01 * scale[client];
      return multiplier + (pressing ? Math.max(0.3 * scale[client], 0.5 * multiplier) : 0.1 * scale[client]);
    });
    this.guide = { shares, reducedCosts: this.price(saddle.bestMultipliers) };
    this.settled =
      this.stages >= 3 &&
      Math.max(this.bound, saddle.bound) - before < 0.03 * (incumbent.cutoff - this.bound);
  }

  /** Takes the bound that some multipliers give, fixes the sites that it settles, and returns the reduced costs. */
  private price(multipliers: Float64Array): Float64Array {
    const { incumbent, decisions } = this;
    const selection = new Selection(decisions);
    this.scores = scoreAllSites(incumbent.costs, multipliers);
    const value = total(multipliers) + selection.pick(this.scores);
    if (value > this.bound) {
      this.bound = value;
      this.bestMultipliers = multipliers;
    }
    incumbent.tighten(value);
    const penalties = selection.penalties();
    if (!incumbent.prunes(value)) selection.fix(penalties, (penalty) => incumbent.prunes(value + penalty));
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
    const affordable = affordableSites(costs, this.reach, Math.max(corePairs, 60 * costs.clientCount));
    // A finer sample than this raises the bound no further, and is slower.
    const room =
      affordable >= possible ? possible : Math.max(Math.min(affordable, 50 * open + 100), 6 * open, 30);
    const keys = Float64Array.from(fixed, () => run.random.next());
    if (this.guide && room < possible) {
      const ranked = indices(keys.length);
      sortByKey(this.scores.slice(), ranked, 0, ranked.length);
      ranked.forEach((site, rank) => {
        keys[site] *= rank / keys.length;
      });
    }
    for (let site = 0; site < keys.length; site++) {
      if (fixed[site] !== free) keys[site] = fixed[site] === opened ? -2 : Infinity;
      else if (point.shares[site] > 0.002) keys[site] = -point.shares[site];
    }
    return leastByKey(keys, Math.min(room, possible));
  }
}

/** fⱼ − Σᵢ max(0, λᵢ − cᵢⱼ) for every site of the instance, from the distances themselves. */
function scoreAllSites(costs: Costs, multipliers: Float64Array): Float64Array {
  const scores = costs.siting.openingCosts.slice();
  const row = costs.buffer();
  for (let client = 0; client < costs.clientCount; client++) {
    const length = costs.cheaperInto(client, multipliers[client], row);
    for (let k = 0; k < length; k++) scores[row.sites[k]] += row.costs[k] - multipliers[client];
  }
  return scores;
}
