import { type DualFunction, Subgradient } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { total } from "../../../../collections/arrays.js";
import { optimalityTolerance, roundingTolerance } from "../../../../runtime/tolerances.js";
import type { Costs } from "../../shared/uncapacitated/costs.js";
import type { SitingIncumbent } from "../../shared/uncapacitated/incumbent.js";
import { closed, type Decisions, free, opened, SiteSelection } from "../../shared/uncapacitated/selection.js";
import { listWidth, SiteLists } from "../../shared/uncapacitated/swap/site-lists.js";

/** The Lagrangean at its best multipliers. */
export interface Relaxed {
  readonly bound: number;
  /** By site, 1 if it is among the p of least β. */
  readonly picked: Uint8Array;
  /** By site, β₍ₚ₊₁₎ − βⱼ if it is picked and βⱼ − β₍ₚ₎ if not: how much the bound rises if it changes sides. */
  readonly penalties: Float64Array;
}

const tuning = {
  /** The ascent ends after this many steps without a noticeably better bound. */
  patience: 100,
  /** The step factor is halved much sooner, until it is too small to matter. */
  steps: { patience: 20, leastFactor: 1e-5 },
  /** Steps shrink as the bound nears their target, so to cross a limit they aim at this multiple of it. */
  overshoot: 1.001,
};

/**
 * Limit crossing (Ren et al. 2012): a site whose closing lifts the bound past a solution is in every optimum, the
 * backbone, and one whose opening does is in none, the fat.
 */
export class LimitCrossing {
  private readonly incumbent: SitingIncumbent;
  private readonly costs: Costs;
  private readonly lists: SiteLists;
  /** The bound of the whole problem. */
  readonly root: Relaxed;
  private readonly multipliers: Float64Array;

  constructor(incumbent: SitingIncumbent) {
    const { costs } = incumbent;
    this.incumbent = incumbent;
    this.costs = costs;
    this.lists = new SiteLists(costs, listWidth(costs, costs.most));
    this.multipliers = costs.cheapest.costs.slice();
    this.root = this.relax(Int8Array.from(costs.required), this.multipliers);
  }

  /** The accelerated form, which reuses the root's multipliers, against a solution that costs `gap` over the bound. */
  accelerated(gap: number): Int8Array {
    const { picked, penalties } = this.root;
    return Int8Array.from(this.costs.required, (must, site) => {
      if (must) return opened;
      return penalties[site] > gap ? (picked[site] ? opened : closed) : free;
    });
  }

  /** The full form, which optimises the bound again for each site that the accelerated form leaves free. */
  full(): Int8Array {
    const { incumbent, root } = this;
    const limit = incumbent.cost * (1 + roundingTolerance);
    const fixed = this.accelerated(limit - root.bound);
    for (let site = 0; site < fixed.length && !incumbent.run.limits.expired; site++) {
      for (const side of [closed, opened]) {
        if (fixed[site] !== free) continue;
        const trial = Int8Array.from(this.costs.required).fill(side, site, site + 1);
        if (this.relax(trial, this.multipliers.slice(), limit).bound > limit) fixed[site] = -side;
      }
    }
    return fixed;
  }

  /** Runs the subgradient method from the given multipliers, which it overwrites, until the bound passes `enough`. */
  private relax(
    fixed: Int8Array,
    multipliers: Float64Array,
    enough = this.incumbent.cutoff * (1 - roundingTolerance),
  ): Relaxed {
    const { incumbent, costs } = this;
    const decisions: Decisions = { fixed, fewest: costs.fewest, most: costs.most };
    const selection = new SiteSelection(decisions);
    const dual = this.dualFunction(selection);
    const ascent = new Subgradient(dual, multipliers, tuning.steps);
    const target = enough > incumbent.cutoff ? tuning.overshoot * enough : incumbent.cutoff;
    for (
      let stalled = 0;
      stalled < tuning.patience && !ascent.converged && ascent.value <= enough;
      stalled++
    ) {
      if (incumbent.run.limits.expired) break;
      const before = ascent.value;
      ascent.step(target);
      if (ascent.value - before > optimalityTolerance * (target - before)) stalled = -1;
    }
    multipliers.set(ascent.multipliers);
    const bound = dual.evaluate(multipliers, ascent.subgradient, ascent.primal);
    return { bound, picked: selection.picked, penalties: selection.penalties() };
  }

  /** L(λ) = Σᵢ λᵢ + the sum of the p least βⱼ = fⱼ + Σᵢ min(0, cᵢⱼ − λᵢ). */
  private dualFunction(selection: SiteSelection): DualFunction {
    const { costs, lists } = this;
    const scores = new Float64Array(costs.siteCount);
    return {
      upper: costs.unserved,
      evaluate(multipliers, subgradient): number {
        scores.set(costs.siting.openingCosts);
        for (let client = 0; client < multipliers.length; client++) {
          const { found, from, to } = lists.cheaperThan(client, multipliers[client]);
          for (let k = from; k < to; k++) scores[found.sites[k]] += found.costs[k] - multipliers[client];
        }
        const value = total(multipliers) + selection.pick(scores);
        for (let client = 0; client < multipliers.length; client++) {
          const { found, from, to } = lists.cheaperThan(client, multipliers[client]);
          subgradient[client] = 1;
          for (let k = from; k < to; k++) subgradient[client] -= selection.picked[found.sites[k]];
        }
        return value;
      },
    };
  }
}
