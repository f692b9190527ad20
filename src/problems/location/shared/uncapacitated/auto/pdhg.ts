import { total } from "../../../../../collections/arrays.js";
import type { Core } from "../core.js";
import { type Decisions, free, lagrangeanValue, opened, SiteSelection } from "../selection.js";
import { ShareRange } from "./share-range.js";

const tuning = {
  /** A pair counts towards the step sizes if it is within this share of the client's scale of being in play. */
  nearlyInPlay: 0.05,
  /** A client's step is `factor` / (its pairs + `offset`). Long lists bear more than the safe step; short ones do not. */
  clientStep: { factor: 2.5, offset: 8 },
  /** At a restart the balance is multiplied by the ratio of the two sides' travel, up to `mostRatio`, to this power. */
  balance: { power: 0.15, mostRatio: 100, least: 0.03, most: 1e6 },
  /** A step passes over each pair in play twice, and a client or a site takes about as long as `perItem` pairs. */
  work: { passes: 2, perItem: 6 },
};

/** Where the method stands. */
export interface PrimalDualPoint {
  /** By client. */
  readonly multipliers: ArrayLike<number>;
  /** By site, how far it is open. */
  readonly shares: ArrayLike<number>;
  /** The size of the multipliers' steps against that of the shares'. */
  readonly balance: number;
}

/**
 * Solves the linear relaxation of a core as the saddle point of Σᵢ λᵢ + Σⱼ sⱼ(λ) yⱼ, where a site's score is
 * sⱼ(λ) = fⱼ − Σᵢ max(0, λᵢ − cᵢⱼ). Any λ within the clients' reach gives the Lagrangean bound Σᵢ λᵢ + min Σⱼ sⱼ(λ) yⱼ.
 *
 * The method is the primal-dual hybrid gradient (Chambolle and Pock 2011) with diagonal steps, restarted from its
 * averages. A step costs what a subgradient step does, but it moves every share a little instead of jumping between
 * whole solutions whose sites crowd together, and so needs far fewer steps.
 */
export class CorePdhg implements PrimalDualPoint {
  readonly multipliers: Float64Array;
  readonly shares: Float64Array;
  balance: number;
  /** The best bound so far, with the multipliers that gave it and the scores there. */
  bound = -Infinity;
  readonly bestMultipliers: Float64Array;
  readonly bestScores: Float64Array;
  readonly selection: SiteSelection;
  /** How many pairs were looked at, as a measure of time that does not depend on the clock. */
  work = 0;

  private readonly core: Core;
  private readonly scale: Float64Array;
  private readonly undecided: Int32Array;
  private readonly range: ShareRange;
  private scores: Float64Array;
  private earlierScores: Float64Array;
  private readonly clientSteps: Float64Array;
  private readonly siteSteps: Float64Array;
  private readonly multiplierSums: Float64Array;
  private readonly shareSums: Float64Array;

  /** `scale` says for each client how widely its costs at the nearby sites differ. */
  constructor(core: Core, decisions: Decisions, scale: Float64Array, start: PrimalDualPoint) {
    const { fixed, fewest, most } = decisions;
    const forced = fixed.filter((state) => state === opened).length;
    this.core = core;
    this.scale = scale;
    this.selection = new SiteSelection(decisions);
    this.undecided = this.selection.undecided.slice();
    this.range = new ShareRange(this.undecided, fewest - forced, most - forced);
    this.multipliers = core.reach.map((reach, client) => Math.min(reach, start.multipliers[client]));
    this.shares = core.openingCosts.map((_, site) =>
      fixed[site] === free ? start.shares[site] : Number(fixed[site] === opened),
    );
    this.balance = start.balance;
    this.bestMultipliers = this.multipliers.slice();
    this.bestScores = new Float64Array(fixed.length);
    this.scores = new Float64Array(fixed.length);
    this.earlierScores = new Float64Array(fixed.length);
    this.clientSteps = new Float64Array(scale.length);
    this.siteSteps = new Float64Array(fixed.length);
    this.multiplierSums = new Float64Array(scale.length);
    this.shareSums = new Float64Array(fixed.length);
    this.restart();
  }

  /** The multiplier of the row on the number of sites. */
  get sitePrice(): number {
    return this.range.price;
  }

  /** Takes some steps, and goes on from their average. */
  advance(steps: number): void {
    if (this.bound === Infinity) return;
    const { multipliers, shares, multiplierSums, shareSums, undecided } = this;
    multiplierSums.fill(0);
    shareSums.fill(0);
    const [startMultipliers, startShares] = [multipliers.slice(), shares.slice()];
    for (let step = 0; step < steps; step++) {
      this.moveShares();
      this.moveMultipliers();
    }
    let dualTravel = 0;
    let primalTravel = 0;
    for (let client = 0; client < multipliers.length; client++) {
      multipliers[client] = Math.min(this.core.reach[client], multiplierSums[client] / steps);
      dualTravel += (multipliers[client] - startMultipliers[client]) ** 2 / this.clientSteps[client];
    }
    for (const site of undecided) {
      shares[site] = shareSums[site] / steps;
      primalTravel += (shares[site] - startShares[site]) ** 2 / this.siteSteps[site];
    }
    // The side that had further to go gets longer steps (Applegate et al. 2021).
    const { power, mostRatio, least, most } = tuning.balance;
    const ratio = Math.max(1 / mostRatio, Math.min(mostRatio, dualTravel / primalTravel || 1));
    this.balance = Math.max(least, Math.min(most, this.balance * ratio ** power));
    this.restart();
  }

  /** Evaluates the bound, and sizes each step by how many pairs are in play, or nearly so. */
  private restart(): void {
    const { starts, members, costs, openingCosts } = this.core;
    const { multipliers, scores, scale, clientSteps, siteSteps, balance } = this;
    scores.set(openingCosts);
    siteSteps.fill(0);
    for (let client = 0; client < multipliers.length; client++) {
      const multiplier = multipliers[client];
      const size = scale[client];
      const margin = multiplier + tuning.nearlyInPlay * size;
      let k = starts[client];
      for (const end = starts[client + 1]; k < end && costs[k] <= margin; k++) {
        if (costs[k] < multiplier) scores[members[k]] += costs[k] - multiplier;
        siteSteps[members[k]] += size;
      }
      clientSteps[client] =
        (tuning.clientStep.factor * balance * size) / (k - starts[client] + tuning.clientStep.offset);
    }
    const typical = total(scale) / scale.length;
    for (let site = 0; site < siteSteps.length; site++)
      siteSteps[site] = 1 / (balance * (siteSteps[site] || typical));
    this.earlierScores.set(scores);
    const value = lagrangeanValue(total(multipliers), this.selection.pick(scores));
    if (!(value > this.bound)) return;
    this.bound = value;
    this.bestMultipliers.set(multipliers);
    this.bestScores.set(scores);
  }

  /** Each multiplier maximises λ − Σⱼ yⱼ max(0, λ − cⱼ) − (λ − λ₀)² / 2σ, found by a walk along its client's list. */
  private moveMultipliers(): void {
    const { starts, members, costs, reach, openingCosts } = this.core;
    const { multipliers, shares, earlierScores: scores, clientSteps, multiplierSums } = this;
    this.earlierScores = this.scores;
    this.scores = scores;
    scores.set(openingCosts);
    let work = tuning.work.perItem * (multipliers.length + this.undecided.length);
    for (let client = 0; client < multipliers.length; client++) {
      const step = clientSteps[client];
      const first = starts[client];
      const end = starts[client + 1];
      let multiplier = multipliers[client] + step;
      let k = first;
      for (; k < end && costs[k] < multiplier; k++) multiplier -= step * shares[members[k]];
      if (k > first && multiplier < costs[k - 1]) multiplier = costs[k - 1];
      if (multiplier > reach[client]) multiplier = reach[client];
      for (let at = first; at < k; at++) scores[members[at]] += costs[at] - multiplier;
      multipliers[client] = multiplier;
      multiplierSums[client] += multiplier;
      work += k - first;
    }
    this.work += tuning.work.passes * work;
  }

  /** Moves the shares against the extrapolated scores. */
  private moveShares(): void {
    const { shares, scores, earlierScores, siteSteps, undecided, shareSums } = this;
    for (let k = 0; k < undecided.length; k++) {
      const site = undecided[k];
      shares[site] -= siteSteps[site] * (2 * scores[site] - earlierScores[site]);
    }
    this.range.project(shares, siteSteps);
    for (let k = 0; k < undecided.length; k++) shareSums[undecided[k]] += shares[undecided[k]];
  }
}
