import { total } from "../../../../collections/arrays.js";
import type { Facts } from "../../../../framework/problem.js";
import type { Verdict } from "../../../../framework/verdict.js";
import { figure } from "../../../../io/wording.js";
import { type HoldingLimits, limitViolations, malformation, tolerance } from "../limits.js";
import { describeMandate, type Mandated, mandateViolations } from "../mandate/mandate.js";
import { type ReturnKind, stockName } from "../market.js";
import type { Objective } from "../objective.js";
import { describeMarket } from "../output.js";

/** The weights above `threshold` may add up to `total`: the 5 and the 40 of the 5/10/40 rule. */
export interface Concentration {
  readonly threshold: number;
  readonly total: number;
}

/** A problem whose weights add up to 1 and that knows no trading costs: tracking, UCITS and 1/N. */
export interface InvestedInstance extends Mandated {
  readonly returns: ReturnKind;
  readonly limits: HoldingLimits;
  readonly concentration?: Concentration;
  readonly objective: Objective;
}

export function describeInvested(instance: InvestedInstance): Facts {
  const { market, returns, limits, concentration } = instance;
  const { minHoldings, ...always } = limits;
  return {
    ...describeMarket(market),
    returns,
    ...always,
    ...(minHoldings > 0 && { minHoldings }),
    ...(concentration && { largeWeight: concentration.threshold, largeTotal: concentration.total }),
    ...describeMandate(instance),
  };
}

/** Checks the weights, and if they are well formed has `objectiveOf` value them. */
export function checkInvested(
  instance: InvestedInstance,
  weights: readonly number[],
  objectiveOf: () => number,
): Verdict {
  const { market, limits, concentration, mandate } = instance;
  const malformed = malformation(market, weights);
  if (malformed) return { objective: NaN, violations: [malformed] };
  const violations = limitViolations(limits, weights, (stock) => stockName(market, stock), mandate?.ranges);
  violations.push(...mandateViolations(instance, weights));
  if (Math.abs(total(weights) - 1) > tolerance)
    violations.push(`The weights add up to ${figure(total(weights))}, not 1.`);
  if (concentration) {
    const large = total(weights.filter((weight) => weight > concentration.threshold + tolerance));
    if (large > concentration.total + tolerance) {
      violations.push(
        `The weights above ${concentration.threshold} add up to ${figure(large)}, and at most ${concentration.total} is allowed.`,
      );
    }
  }
  return { objective: objectiveOf(), violations };
}
