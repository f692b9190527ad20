import type { Limits } from "../../../runtime/limits.js";
import { smallModel } from "../../../solvers/model-size.js";

const headStartParameters = {
  /** The head start on a small model is this share of the time limit, and at most `longest` seconds. */
  share: 0.05,
  longest: 3,
  /** The size that is assumed of a model which has yet to be built. */
  usualModel: 50_000,
} as const;

/**
 * The seconds for which the tree's thread works alone, since it may well settle a small model. At first the other cores
 * compile the solver, and more threads would slow that. Threads that wait for each other get none.
 */
export function headStartWithin(
  { repeatable, timeLimit }: Limits,
  size: number = headStartParameters.usualModel,
): number {
  const { share, longest } = headStartParameters;
  // A quick proof grows unlikely in proportion to the size.
  return repeatable ? 0 : Math.min(longest, share * timeLimit) * Math.min(1, smallModel / size);
}
