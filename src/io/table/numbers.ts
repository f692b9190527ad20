import type { Value } from "./grid.js";
import type { DecimalMark } from "./options.js";

const longestNumber = 400;
const blanks = /^(|-+|[.?–—]|#?n\/?a|#n\/a .+|nan|null|none|nil|missing)$/i;
const plain = { point: /^-?\d+(\.\d+)?$/, comma: /^-?\d+$/ };
// Thousands in threes, or in India's twos before the last three.
const spelt = {
  point: /^(\d*|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i,
  comma: /^(\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i,
};

/** Whether a cell is empty, or says so in one of the usual ways. */
export function isMissing(cell: Value): boolean {
  return typeof cell === "string" && blanks.test(cell);
}

/** Whether a cell says "infinity". */
export function isEndless(cell: Value): boolean {
  return /^\+?(inf(inity)?|∞)$/i.test(String(cell));
}

/** A cell as people and spreadsheets write numbers, with this decimal mark; NaN if it is none. */
export function parseNumber(cell: Value, mark: DecimalMark): number {
  if (typeof cell === "number") return cell;
  if (plain[mark].test(cell)) return Number(cell);
  if (cell.length > longestNumber) return NaN;
  const text = cell
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/\s/g, " ")
    .replaceAll("’", "'")
    .replace(/^([-+(]?)\p{Sc} ?| ?[\p{Sc}°]$/u, "$1");
  const negated = /^(?:-(.*)|(.*)-|\((.*)\))$/.exec(text);
  const unsigned = negated ? (negated[1] ?? negated[2] ?? negated[3]) : text.replace(/^\+/, "");
  const [, whole, fraction, exponent] = spelt[mark].exec(unsigned.replace(/ ?%$/, "")) ?? [];
  if (!whole && !fraction) return NaN;
  const power = Number(exponent?.slice(1) ?? 0) - (unsigned.endsWith("%") ? 2 : 0);
  const value = Number(`${whole.replace(/\D/g, "")}.${fraction ?? ""}e${power}`);
  return negated ? 0 - value : value;
}

/** Whether a cell is a number under either decimal mark. */
export function isNumber(cell: Value): boolean {
  return !Number.isNaN(parseNumber(cell, "point")) || !Number.isNaN(parseNumber(cell, "comma"));
}

/** The decimal mark that a cell proves; "either" for the likes of 1,234; nothing where it makes no difference. */
export function markOf(cell: Value): DecimalMark | "either" | undefined {
  if (typeof cell === "number" || !/[.,．，]/.test(cell)) return undefined;
  const point = !Number.isNaN(parseNumber(cell, "point"));
  const comma = !Number.isNaN(parseNumber(cell, "comma"));
  if (point === comma) return point ? "either" : undefined;
  return point ? "point" : "comma";
}
