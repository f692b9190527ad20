import type { Formulated } from "../../../framework/formulation.js";
import type { MethodRun } from "../../../framework/method-run.js";
import type { Variables } from "../../../model/family.js";
import type { SelectionRules } from "./auto/selection.js";
import type { Objective } from "./objective.js";
import type { Portfolio } from "./portfolio.js";

/**
 * A portfolio problem in the two forms that `auto` works with: rules for the search, and a model for the solver.
 * The assets of the objective are the stocks, and after them any others, such as cash.
 */
export interface Programme {
  readonly stocks: number;
  readonly objective: Objective;
  readonly rules: SelectionRules;
  /** Offers the run a first portfolio, or proves that there is none. */
  begin(run: MethodRun<Portfolio>): Promise<void> | void;
  /** The weights of all assets that go with the weights of the stocks. */
  extend(weights: readonly number[]): ArrayLike<number>;
  /** The model in which only these stocks may be held. The default is all. */
  build(candidates?: readonly number[]): Required<Formulated<Portfolio>>;
}

/** Sets a family's part of a start from a value for each of its indices. */
export function fillIn(
  start: Float64Array,
  family: Variables<[number]>,
  value: (key: number) => number | boolean,
): void {
  family.within(start).set(family.keys().map(([key]) => Number(value(key))));
}

/** The portfolio of the stocks among a programme's assets. */
export function portfolioAt({ stocks }: Pick<Programme, "stocks">, weights: Float64Array): Portfolio {
  return { weights: Array.from(weights.subarray(0, stocks)) };
}
