import {
  type DualAscent,
  type DualFunction,
  type StepRule,
  Subgradient,
} from "../../../../../algorithms/lagrangean/dual-ascent.js";
import { stepTarget } from "../../../../../algorithms/lagrangean/lagrangean.js";
import { nearestSites } from "../../../../../geometry/neighbours.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import type { HeuristicContext } from "./context.js";

const searchStep = 0.25;
const mostTrials = 10;
/** The scale is frozen once the search has given the same one this many times in a row. */
const repeatsToFreeze = 5;

/** The Lagrangean/surrogate relaxation (Lorena and Senne 2003): L(tλ), with the scale t found by a short line search. */
class SurrogateRelaxation implements DualFunction {
  readonly lower: Float64Array;
  readonly primalSize: number;
  private readonly relaxation: CpmpRelaxation;
  private readonly scaled: Float64Array;
  private factor = 1;
  private repeats: number;

  /** Without `search` the scale stays 1, which is the plain Lagrangean relaxation. */
  constructor(relaxation: CpmpRelaxation, clientCount: number, search: boolean) {
    this.relaxation = relaxation;
    this.lower = new Float64Array(clientCount);
    this.scaled = new Float64Array(clientCount);
    this.primalSize = relaxation.primalSize;
    this.repeats = search ? 0 : repeatsToFreeze;
  }

  evaluate(multipliers: Float64Array, subgradient: Float64Array, open: Float64Array): number {
    const valueAt = (factor: number): number => {
      for (let client = 0; client < multipliers.length; client++)
        this.scaled[client] = factor * multipliers[client];
      return this.relaxation.evaluate(this.scaled, subgradient, open);
    };
    if (this.repeats < repeatsToFreeze) {
      const slope = (): number => multipliers.reduce((total, each, k) => total + each * subgradient[k], 0);
      const factor = searchScale(valueAt, slope);
      this.repeats = factor === this.factor ? this.repeats + 1 : 1;
      this.factor = factor;
    }
    return valueAt(this.factor);
  }
}

/** The paper's SH: walks uphill from 1 until the value falls or the slope turns, then tries one point in between. */
export function searchScale(valueAt: (factor: number) => number, slope: () => number): number {
  let best = 1;
  let bestValue = valueAt(1);
  const step = slope() > 0 ? searchStep : -searchStep;
  for (let trial = 1; trial < mostTrials && best + step > 0; trial++) {
    const factor = best + step;
    const value = valueAt(factor);
    if (value <= bestValue) return valueAt(factor - step / 2) > bestValue ? factor - step / 2 : best;
    if (slope() * step <= 0) {
      const between =
        bestValue > 0 ? (best * bestValue + factor * value) / (bestValue + value) : factor - step / 2;
      return valueAt(between) > value ? between : factor;
    }
    best = factor;
    bestValue = value;
  }
  return best;
}

interface Ascent extends StepRule {
  readonly surrogate: boolean;
  /** A step is in proportion to the target less the best bound (Lorena and Senne 2003), or less the latest. */
  readonly shortfall: "best" | "latest";
  /** Called after each evaluation, with the relaxation as that left it. Returns false to end the ascent. */
  visit(relaxation: CpmpRelaxation, ascent: DualAscent): boolean;
}

/** The subgradient loop of Mulvey and Beck (1984) and of Lorena and Senne (2003). An iteration is one step. */
export async function followSubgradients(context: HeuristicContext, rule: Ascent): Promise<void> {
  const { instance, run, clientCount } = context;
  const relaxation = new CpmpRelaxation(instance);
  const dual = new SurrogateRelaxation(relaxation, clientCount, rule.surrogate);
  const ascent = new Subgradient(dual, nearestCosts(context), rule);
  const firstValue = ascent.value;
  for (;;) {
    // Sites that `visit` has settled leave out only solutions that are no better than the best.
    const best = context.best?.objective ?? Infinity;
    run.tighten(Math.min(ascent.value, best));
    if (ascent.value === Infinity || !rule.visit(relaxation, ascent) || ascent.converged || !run.iterate())
      break;
    const target = stepTarget(ascent, context.objective, ascent.value - firstValue);
    ascent.step(rule.shortfall === "best" ? target - ascent.value + ascent.trialValue : target);
    run.details.iterations = run.iteration;
    await run.limits.yieldToEvents();
  }
}

/** The cost of each client's nearest site other than itself. */
function nearestCosts({ instance, cost, clientCount }: HeuristicContext): Float64Array {
  const { width, sites } = nearestSites(instance.space, instance.sameSites ? 2 : 1);
  return new Float64Array(clientCount).map((_, client) => {
    const site = sites[(client + 1) * width - 1];
    return site < 0 ? 0 : cost(client, site);
  });
}
