import { InputError } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";
import type { Sense } from "../runtime/result.js";

/** Refuses a setting that is given and is not a whole number from `least` up. */
export function requireCount(name: string, value: number | undefined, least: number): void {
  if (value === undefined || (value >= least && Math.floor(value) === value)) return;
  throw new InputError(`"${name}" must be a whole number, ${least} or more, not ${value}.`);
}

/** Refuses a sense that is given and misspelt, which would be taken as "minimize". */
export function requireSense(sense: Sense = "minimize"): void {
  choose({ minimize: true, maximize: true }, sense, "sense");
}
