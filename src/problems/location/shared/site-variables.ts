import type { Variables } from "../../../model/family.js";
import type { Model } from "../../../model/model.js";
import { flagged } from "./site-sets.js";

/** A binary for each site. */
export type SiteVariables = Variables<[number]>;

/** The sites whose variable is 1 in a solver's solution. */
export function chosenSites(variables: SiteVariables, values: Float64Array): number[] {
  return flagged(variables.within(values).map(Math.round));
}

/** A start that says which sites are chosen, and leaves every other column to the solver. */
export function startAtSites(
  model: Model,
  ...choices: readonly (readonly [variables: SiteVariables, sites: readonly number[]])[]
): Float64Array {
  const values = new Float64Array(model.columnCount).fill(NaN);
  for (const [variables, sites] of choices) {
    for (const variable of variables) values[variable.column] = 0;
    for (const site of sites) values[variables(site).column] = 1;
  }
  return values;
}
