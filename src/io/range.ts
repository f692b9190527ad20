import { grouped } from "./limits.js";

/** What numbers must be like, besides finite. */
export interface Range {
  /** The least that is allowed. */
  readonly lowest?: number;
  /** The greatest that is allowed. */
  readonly highest?: number;
  /** Allows only whole numbers. */
  readonly whole?: boolean;
}

export function isWithin(value: number, { lowest = -Infinity, highest = Infinity, whole }: Range): boolean {
  return value >= lowest && value <= highest && (!whole || Number.isSafeInteger(value));
}

/** Reads like "a whole number from 1 to 50". */
export function describeRange({ lowest = -Infinity, highest = Infinity, whole }: Range): string {
  const kind = whole ? "a whole number" : "a number";
  if (highest === Infinity) return lowest === -Infinity ? kind : `${kind} of at least ${grouped(lowest)}`;
  return `${kind} ${lowest === -Infinity ? "of at most" : `from ${grouped(lowest)} to`} ${grouped(highest)}`;
}
