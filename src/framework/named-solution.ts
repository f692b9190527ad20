import { z } from "zod";
import { formatCsv } from "../io/csv.js";
import { type DeclaredModel, filledIn } from "../model/declared.js";
import { fromNames } from "../model/points.js";
import { lazyViolations, type Separator } from "../model/separators.js";
import { objectiveValue } from "../model/sparse.js";
import { findViolations } from "../model/violations.js";
import { InputError } from "../runtime/errors.js";
import { roundingTolerance } from "../runtime/tolerances.js";
import type { Facts } from "./problem.js";
import type { Verdict } from "./verdict.js";

/** Numbers by the names of variables or rows, such as "assign[9,4]". */
export const byName = z.record(z.string(), z.number());

type Named = { readonly values: Readonly<Record<string, number>> };

const mostValuesShown = 8;

/** A value for each of a model's variables. Those without a name in the solution are 0. */
export function columnValues(model: DeclaredModel, { values }: Named): Float64Array {
  return filledIn(model, fromNames(values, model, model.cost.length));
}

/** Checks values by name against a model's rows, and then against its lazy families. */
export function checkNamed(model: DeclaredModel, separators: readonly Separator[], solution: Named): Verdict {
  let values: Float64Array;
  try {
    values = columnValues(model, solution);
  } catch (error) {
    if (error instanceof InputError) return { objective: NaN, violations: [error.message] };
    throw error;
  }
  const found = findViolations(model, values);
  const violations = found.length > 0 ? found : lazyViolations(separators, values);
  return { objective: objectiveValue(model, values), violations: violations.map(({ message }) => message) };
}

/** The first few non-zero values. */
export function summarizeNamed(_instance: unknown, { values }: Named): Facts {
  const nonZero = Object.entries(values).filter(([, value]) => Math.abs(value) > roundingTolerance);
  const listed = nonZero
    .slice(0, mostValuesShown)
    .map(([name, value]) => `${name} = ${Number.isInteger(value) ? value : Number(value.toPrecision(7))}`);
  if (nonZero.length > listed.length)
    listed.push(`and ${nonZero.length - listed.length} more that are not 0`);
  return { values: listed.join(", ") || "all 0" };
}

export const namedWriters = {
  csv: (_instance: unknown, { values }: Named): string =>
    formatCsv([["variable", "value"], ...Object.entries(values)]),
};
