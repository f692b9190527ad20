import { grouped } from "../io/limits.js";

/** The method by which Node's `console.log` asks an object how it wants to be shown. */
export const inspect = Symbol.for("nodejs.util.inspect.custom");

/** A sum, a family or a list of families with more items than this shows only its first ones and its last. */
const longestShown = 12;

/** A coefficient and what it multiplies. The text is made only if the term is shown. */
export type Term = readonly [coefficient: number, text: () => string];

/** Makes `console.log` show the instances of a class as their `toString`. */
export function logAsText(type: { readonly prototype: object }): void {
  Object.defineProperty(type.prototype, inspect, {
    value(this: object): string {
      return this.toString();
    },
  });
}

/** The texts of `count` items, or for many the first ones, `gap` of the number left out, and the last. */
export function abridged(
  count: number,
  text: (k: number) => string,
  gap: (omitted: string) => string,
): string[] {
  if (count <= longestShown) return Array.from({ length: count }, (_, k) => text(k));
  const first = Array.from({ length: longestShown / 2 }, (_, k) => text(k));
  return [...first, gap(grouped(count - first.length - 1)), text(count - 1)];
}

/** Without the digits that only rounding put there. */
export function numberText(value: number): string {
  return String(Number(value.toPrecision(10)));
}

/** The terms of a linear sum, one for each column and in the order of the columns. */
export function linearTerms(
  columns: ArrayLike<number>,
  coefficients: ArrayLike<number>,
  nameOf: (column: number) => string,
): Term[] {
  const totals = new Map<number, number>();
  for (let k = 0; k < columns.length; k++)
    totals.set(columns[k], coefficients[k] + (totals.get(columns[k]) ?? 0));
  return [...totals].sort((a, b) => a[0] - b[0]).map(([column, total]) => [total, () => nameOf(column)]);
}

/** `2 x - y + 3` */
export function sumText(terms: readonly Term[], constant = 0): string {
  const shown = terms.filter(([coefficient]) => coefficient !== 0);
  const signed = (value: number, text: string): string => `${value < 0 ? "-" : "+"} ${text}`;
  const termText = (k: number): string => {
    const [coefficient, text] = shown[k];
    return signed(
      coefficient,
      Math.abs(coefficient) === 1 ? text() : `${numberText(Math.abs(coefficient))} ${text()}`,
    );
  };
  const parts = abridged(shown.length, termText, (omitted) => `+ … (${omitted} more terms)`);
  if (constant !== 0 || parts.length === 0) parts.push(signed(constant, numberText(Math.abs(constant))));
  return parts.join(" ").replace(/^\+ /, "").replace(/^- /, "-");
}

/** `x * (y + 1)`, or `x^2` where both factors are the same. */
export function productText(left: string, right: string): string {
  const factor = (text: string): string => (/^-| /.test(text.replace(/\[.*?\]/g, "")) ? `(${text})` : text);
  return left === right ? `${factor(left)}^2` : `${factor(left)} * ${factor(right)}`;
}

/** `1 <= x + y <= 4`, or with the one side that there is. */
export function rangeText(text: string, lower: number, upper: number): string {
  if (lower === upper) return `${text} = ${numberText(lower)}`;
  if (lower === -Infinity) return upper === Infinity ? `${text} free` : `${text} <= ${numberText(upper)}`;
  return upper === Infinity
    ? `${text} >= ${numberText(lower)}`
    : `${numberText(lower)} <= ${text} <= ${numberText(upper)}`;
}

/** `b = 1 -> x <= 3`, as in an LP file. */
export function conditionText(binary: string, value: number, consequence: string): string {
  return `${binary} = ${value} -> ${consequence}`;
}
