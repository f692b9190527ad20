import type { Model } from "../model/model.js";
import { InputError } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";

/** An instance written as a model, with the way between the model's columns and the problem's solutions. */
export interface Formulated<Solution> {
  readonly model: Model;
  /** Reads a solution from a value for each column. */
  decode(values: Float64Array): Solution;
  /** Writes a solution as a value for each column, with NaN where the solver should fill one in. */
  encode?(solution: Solution): Float64Array;
}

/** One way to write a problem in the modelling language. */
export interface Formulation<Instance, Solution> {
  /** One line for `matheur list`. */
  readonly summary: string;
  /**
   * The default is "exact". A relaxation gives a bound, and a solution only if that happens to pass the checker.
   * A restriction gives solutions, but no bound and no proof of infeasibility.
   */
  readonly kind?: "exact" | "relaxation" | "restriction";
  /** About how many coefficients the model would have, so that one which cannot fit is refused unbuilt. */
  size?(instance: Instance): number;
  build(instance: Instance, start?: Solution): Formulated<Solution> & Preparable;
}

export interface Preparable {
  /** Does ahead of time what the first `decode` would, so that a model which cannot be decoded is refused unsolved. */
  prepare?(): void;
}

/** The first is the default. */
export type Formulations<Instance, Solution> = Readonly<Record<string, Formulation<Instance, Solution>>>;

/** HiGHS needs a few hundred bytes of its 2 GiB for each coefficient of a model with integers. */
const mostCoefficients = 12_000_000;

/** The formulation of that name, or the default, provided that its model of this instance can fit in memory. */
export function chooseFormulation<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
  instance: Instance,
  name = Object.keys(formulations)[0],
): Formulation<Instance, Solution> {
  const formulation = choose(formulations, name, "formulation of this problem");
  const size = formulation.size?.(instance) ?? 0;
  if (size <= mostCoefficients) return formulation;
  const [needed, allowed] = [size, mostCoefficients].map((count) =>
    Math.round(count).toLocaleString("en-US"),
  );
  throw new InputError(
    `Formulation "${name}" would have about ${needed} coefficients for this instance, and at most ${allowed} ` +
      `fit in the solver's memory. Use method "auto", which never builds the whole model.`,
  );
}

/** Like `chooseFormulation`, for a bound. The default is the first that is not a restriction. */
export function chooseBounding<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
  instance: Instance,
  name = Object.keys(formulations).find((key) => formulations[key].kind !== "restriction"),
): Formulation<Instance, Solution> {
  const formulation = chooseFormulation(formulations, instance, name);
  if (formulation.kind !== "restriction") return formulation;
  throw new InputError(
    `Formulation "${name ?? Object.keys(formulations)[0]}" is a restriction, so it gives no bound. ` +
      "Use an exact formulation or a relaxation.",
  );
}
