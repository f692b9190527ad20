/** What stands for a missing number. */
export const missing = "-";

/** An objective or a bound: four decimals at most, or six significant digits where that shows more. */
export function formatValue(value: number | null | undefined): string {
  if (value === null || value === undefined || Number.isNaN(value)) return missing;
  const size = Math.abs(value);
  const rounded = Number(size >= 100 ? value.toFixed(4) : value.toPrecision(size >= 1 ? 7 : 6));
  return size > 0 && size < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** A fraction as a percentage with three decimals. */
export function formatPercent(fraction: number | null | undefined): string {
  if (fraction === null || fraction === undefined || Number.isNaN(fraction)) return missing;
  return `${(100 * fraction).toFixed(3).replace(/^-(?=0\.000$)/, "")}%`;
}

/** Seconds, without the unit. */
export function formatSeconds(seconds: number | null | undefined): string {
  if (seconds === null || seconds === undefined) return missing;
  return seconds.toFixed(seconds < 10 ? 2 : 1);
}

/** Text from a user's file, with nothing in it that a terminal would obey. */
export function withoutControls(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}
