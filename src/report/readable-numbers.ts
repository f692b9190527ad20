// Numbers in figures and on the page, which are rounded for the eye. Those of format.ts can be pasted into a program.

const plainFormat = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 15 });

/** A value as a person reads it: 122,718.4 or 0.00434 or 3.2e-7. Large values keep two decimals whatever `digits` is. */
export function readableValue(value: number, digits = 6): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) return rounded.toExponential();
  return plainFormat.format(size >= 10 ** (digits - 2) ? Number(value.toFixed(2)) : rounded);
}

export function readablePercent(fraction: number): string {
  return `${readableValue(Number((100 * fraction).toPrecision(4)))}%`;
}
