// The checks on what a program passes to a `Model`: options, collections, bounds and sizes.
import { grouped } from "../io/limits.js";
import { InputError } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";
import type { OptionNames } from "../runtime/warnings.js";
import { badNumber, type Subject } from "./flatten.js";
import { forEachIndex, type IndexDomain, type Key, productSize } from "./index-sets.js";

/** One number for a whole family, or a function of the index. */
type PerIndex<Keys extends readonly unknown[]> = number | ((...keys: Keys) => number);

/** The range of variables, and which indices get one. */
export interface VariableOptions<Keys extends readonly unknown[] = []> {
  /** The default is 0. Give `-Infinity` for a free variable. */
  readonly lower?: PerIndex<Keys>;
  /** The default is `Infinity`, or 1 for a binary. */
  readonly upper?: PerIndex<Keys>;
  /** The variable may also be 0, outside its bounds. */
  readonly semiContinuous?: boolean;
  /** Only the indices that pass get a variable. */
  readonly where?: (...keys: Keys) => boolean;
}

/** No solver with 2 GiB of memory gets near these. */
export const mostMembers = 20_000_000;
export const mostEntries = 100_000_000;

/** A filter is asked about every index of a product of sets, and more than these would take minutes. */
const mostIndices = 100 * mostMembers;

const optionNames: OptionNames<VariableOptions> = {
  lower: true,
  upper: true,
  semiContinuous: true,
  where: true,
};

/** A model's module is run without a type check, and a misspelt bound would silently be no bound. */
export function checkOptions(name: string, options: VariableOptions<Key[]>): void {
  if (typeof options !== "object" || options === null || Symbol.iterator in options) {
    throw new InputError(
      `The options of "${name}" must be like { lower: 0, upper: 5 }. For a family, call variables, integers or ` +
        "binaries with one list of index sets.",
    );
  }
  for (const key of Object.keys(options)) choose(optionNames, key, `setting of the variable "${name}"`);
}

/** Refuses single operands, as in `max(a, b)`, where a collection of them belongs. */
export function requireCollection<Item>(items: Iterable<Item>, call: string): Item[] {
  if (Symbol.iterator in Object(items)) return [...items];
  throw new InputError(`${call} takes its members as one collection, such as [a, b].`);
}

/** The positions of the indices that pass, or nothing if all do. */
export function positionsWhere(
  name: string,
  domain: IndexDomain,
  passes: (...keys: Key[]) => boolean,
): Float64Array | undefined {
  const size = productSize(domain.axes);
  if (size > mostIndices) throw tooLarge(name, size, "indices");
  let kept: number[] | undefined;
  let position = 0;
  forEachIndex(domain.axes, (keys) => {
    if (passes(...keys)) kept?.push(position);
    else kept ??= Array.from({ length: position }, (_, earlier) => earlier);
    position++;
    if ((kept?.length ?? position) > mostMembers) throw tooLarge(name, mostMembers, "members and more");
  });
  return kept && Float64Array.from(kept);
}

/** Crossed bounds pass: they make the model infeasible, which is for the solver to say. */
export function areBounds(lower: number, upper: number): boolean {
  return typeof lower === "number" && typeof upper === "number" && lower < Infinity && upper > -Infinity;
}

export function badBounds(subject: Subject, lower: number, upper: number): InputError {
  return areBounds(lower, 0)
    ? badNumber(subject, upper, "upper bound")
    : badNumber(subject, lower, "lower bound");
}

export function tooLarge(name: string, count: number, what: string): InputError {
  return new InputError(
    `"${name}" takes the model to ${grouped(count)} ${what}, more than fit in the solver's ` +
      "2 GiB of memory. Use a sparse index set, or a method that never builds the whole model.",
  );
}
