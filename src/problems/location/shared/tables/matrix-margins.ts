import { indexList } from "../../../../collections/arrays.js";
import type { ReadContext } from "../../../../io/source.js";
import { extent, type Grid, type Value } from "../../../../io/table/grid.js";
import { parseNumber } from "../../../../io/table/numbers.js";
import { foldId } from "../../../../io/table/spelling.js";
import { quoted } from "../../../../io/text.js";
import type { Reading } from "./columns.js";
import type { LabelledDistances } from "./labels.js";
import { type Line, type MarginKind, marginKind, summarises, sumsUp } from "./margins.js";
import { type Expectation, isAlike, isDistance } from "./matrix-labels.js";

/** By their positions in a grid, the rows and the columns that hold something other than distances. */
export interface Margins {
  readonly rows: ReadonlyMap<number, MarginKind>;
  readonly columns: ReadonlyMap<number, MarginKind>;
  /** The labels of a last row or column whose figures dwarf all others. They are read as places. */
  readonly outliers: readonly string[];
}

/** Fewer labels than this make no pattern for another to break. */
const tellingSeries = 3;
/** A row or column whose least figure is this many times every other distance is hardly one of distances. */
const tellingRatio = 2;

/** The margins of a matrix, known by their labels or, for totals in the last row or column, by their figures. */
export function findMargins(rows: Grid["rows"], { ids }: Expectation, { options }: Reading): Margins {
  const known = new Set(ids);
  const [above, beside] = [rows[0].slice(0, extent(rows[0])), rows.map(([label]) => label)];
  // A place that is called Total is at no distance from itself.
  const mayBeMargin = (label: Value): boolean =>
    !isDistance(label) &&
    !known.has(String(label)) &&
    String(rows[beside.indexOf(label)]?.[above.indexOf(label)]) !== "0";
  const byLabel = (labels: readonly Value[]): Map<number, MarginKind> =>
    new Map(
      labels.flatMap((label, k) => {
        const kind = k > 0 && marginKind(label, options);
        return kind && mayBeMargin(label) ? [[k, kind] as const] : [];
      }),
    );
  const margins = { rows: byLabel(beside), columns: byLabel(above), outliers: [] as string[] };
  for (const column of remarkColumns(rows)) {
    if (mayBeMargin(above[column]) && !margins.columns.has(column)) margins.columns.set(column, "other");
  }
  const inner = {
    rows: indexList(beside.length).filter((row) => row > 0 && !margins.rows.has(row)),
    columns: indexList(above.length).filter((column) => column > 0 && !margins.columns.has(column)),
  };
  const at = (row: number, column: number): number =>
    parseNumber(rows[row][column] ?? "", options.decimal ?? "point");

  for (const [side, across, labels, cell] of [
    ["rows", "columns", beside, at],
    ["columns", "rows", above, (column: number, row: number) => at(row, column)],
  ] as const) {
    const linesOf = (margin: number, crossing = inner[across]): Line[] =>
      crossing.map((k) => ({
        figure: cell(margin, k),
        distances: inner[side]
          .flatMap((each) => (each === margin ? [] : cell(each, k)))
          .filter(Number.isFinite),
      }));
    for (const [margin, kind] of margins[side]) {
      if (kind !== "possible summary" || summarises(linesOf(margin))) continue;
      margins[side].delete(margin);
      if (dwarfs(linesOf(margin))) margins.outliers.push(String(labels[margin]));
    }
    const last = inner[side].at(-1);
    if (last === undefined || !mayBeMargin(labels[last])) continue;
    // One line rules out nearly every matrix, which spares parsing a large one twice.
    const isSum = summarises(linesOf(last, inner[across].slice(0, 1))) && sumsUp(linesOf(last));
    if (isSum) margins[side].set(last, "summary");
    else if (dwarfs(linesOf(last, inner[across].slice(0, 1))) && dwarfs(linesOf(last)))
      margins.outliers.push(String(labels[last]));
  }
  return margins;
}

function dwarfs(lines: readonly Line[]): boolean {
  const least = lines.reduce((low, { figure }) => Math.min(low, figure), Infinity);
  return lines.every(
    ({ distances }) =>
      distances.length >= tellingSeries && distances.every((distance) => tellingRatio * distance < least),
  );
}

/** The columns of names or remarks among those of distances. A single word among gaps may be a slip, if it has a digit. */
export function remarkColumns([header, ...body]: Grid["rows"]): number[] {
  const isWord = (cell: Value = ""): boolean => /^\p{L}/u.test(String(cell)) && !isDistance(cell);
  const columns = indexList(extent(header)).slice(1);
  const remarks = columns.filter((column) => {
    if (!body.every((row) => (!row[column] ? row[column] !== 0 : isWord(row[column])))) return false;
    const words = body.map((row) => row[column]).filter(isWord);
    return words.length > 1 || (words.length === 1 && !/\d/.test(String(words[0])));
  });
  return remarks.length < columns.length ? remarks : [];
}

/** Warns of a label that may be a margin with an unknown name: it breaks a series or a square, or is an outlier. */
export function warnOfStrangers(
  file: string,
  { rows = [], columns = [] }: Pick<LabelledDistances, "rows" | "columns">,
  { outliers }: Margins,
  { ids = [] }: Expectation,
  { warn }: ReadContext,
): void {
  const known = new Set(ids.map(foldId));
  for (const [labels, others, line, place, flags] of [
    [columns, rows, "Column", "site", "--demand-column"],
    [rows, columns, "Row", "client", "--capacity-column or --opening-cost-column"],
  ] as const) {
    const across = new Set(others.map(foldId));
    const stranger = [labels.at(-1), labels[0]].find((label) => {
      const rest = labels.filter((other) => other !== label);
      if (label === undefined || known.has(foldId(label)) || rest.length < tellingSeries) return false;
      if (across.has(foldId(label)) || isAlike(label, rest) || /\d/.test(label)) return false;
      const isSquare = others.length <= labels.length && rest.every((other) => across.has(foldId(other)));
      return isSquare || outliers.includes(label) || (isAlike(rest[0], rest) && label.length > 2);
    });
    if (stranger === undefined) continue;
    warn(
      `${line} ${quoted(stranger)} of ${file} is unlike the others, but was read as a ${place}. If it is none, name ` +
        `it with ${flags}, or remove it.`,
    );
  }
}
