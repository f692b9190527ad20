import type { Axis } from "../../framework/figure.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { readablePercent, readableValue } from "../readable-numbers.js";

/** An axis fitted to its data. */
export interface Scale {
  readonly label: string;
  readonly ticks: readonly { readonly value: number; readonly text: string }[];
  /** 0 at the low end of the axis and 1 at the high end. */
  share(value: number): number;
  /** Whether the value has a place on an axis of this kind. */
  holds(value: number): boolean;
  format(value: number): string;
}

/** The lowest and the highest value; `Math.min(...values)` would overflow the stack on a long list. */
export function extent(values: Iterable<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** Fits an axis to values. With `rounded`, a linear axis without a range grows to the next tick at either end. */
export function fitScale(axis: Axis, values: readonly number[], rounded = false): Scale {
  const { label, logarithmic = false, range } = axis;
  const holds = (value: number): boolean => Number.isFinite(value) && (!logarithmic || value > 0);
  const shown = values.filter(holds);
  let [low, high] = widen(range ?? extent(shown), logarithmic);
  const whole = !axis.percent && shown.every(Number.isInteger);
  const step = Math.max(roundStep((high - low) / 5), whole ? 1 : 0);
  if (rounded && !range && !logarithmic) {
    low = Math.floor(low / step + roundingTolerance) * step;
    high = Math.ceil(high / step - roundingTolerance) * step;
  }
  const warp = logarithmic ? Math.log : Number;
  const format = axis.percent ? readablePercent : readableValue;
  const ticks = logarithmic && high > 4 * low ? logarithmicTicks(low, high) : multiples(step, low, high);
  // Ticks are round, so all their digits can be shown, which keeps those of a narrow range apart.
  const spell = (value: number): string =>
    axis.percent ? `${readableValue(100 * value, 12)}%` : readableValue(value, 12);
  return {
    label,
    ticks: ticks.map((value) => ({ value, text: spell(value) })),
    share: (value) => (warp(value) - warp(low)) / (warp(high) - warp(low)),
    holds,
    format,
  };
}

/** Gives a range of one value, or of none, a width. */
function widen([low, high]: readonly [number, number], logarithmic: boolean): [number, number] {
  if (!(low <= high)) return logarithmic ? [1, 2] : [0, 1];
  if (high - low > roundingTolerance * Math.abs(high)) return [low, high];
  if (logarithmic) return [low, 2 * low];
  return low === 0 ? [0, 1] : [low - 0.05 * Math.abs(low), high + 0.05 * Math.abs(high)];
}

/** The nearest of 1, 2 and 5 times a power of ten. */
function roundStep(step: number): number {
  const power = 10 ** Math.floor(Math.log10(step));
  const digit = step / power;
  return power * (digit < 1.5 ? 1 : digit < 3.2 ? 2 : digit < 7.1 ? 5 : 10);
}

function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - roundingTolerance);
  const count = Math.floor(high / step + roundingTolerance) - first + 1;
  return Array.from({ length: count }, (_, k) => (first + k) * step);
}

function logarithmicTicks(low: number, high: number): number[] {
  const decades = Math.log10(high / low);
  const digits = decades > 3 ? [1] : [1, 2, 5];
  return multiples(Math.ceil(decades / 8), Math.floor(Math.log10(low)), Math.log10(high))
    .flatMap((exponent) => digits.map((digit) => digit * 10 ** exponent))
    .filter((value) => value >= low && value <= high);
}
