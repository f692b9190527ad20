import { commonest, extent, type Grid, type Value } from "./grid.js";
import { isNumber, parseNumber } from "./numbers.js";

const searchRows = 50;

/** What is compared of a column's name: its letters and digits in lower case, without a unit in brackets. */
export function nameKey(name: Value): string {
  const text = String(name).slice(0, 200).toLowerCase();
  const key = text.replace(/(?<=\S) ?(\([^()]*\)|\[[^[\]]*\])$/, "").replace(/[^\p{L}\p{N}]/gu, "");
  return key || text;
}

/** The first of the rows near the top that hold the most of these names, and how many it holds. */
export function mostNames(
  { rows, labelled }: Grid,
  names: readonly string[],
): { row: number; count: number } {
  const keys = new Set(names.map(nameKey));
  const counts = rows
    .slice(0, labelled ? 1 : searchRows)
    .map((row) => new Set(row.map(nameKey).filter((key) => keys.has(key))).size);
  const count = Math.max(0, ...counts);
  return { row: counts.indexOf(count), count };
}

/** The first row that is as wide as most: what stands above it is a title or a note. */
export function firstFullRow({ rows }: Grid): number {
  const { count: width } = commonest(rows.slice(0, 4 * searchRows).map(extent));
  const filled = (row: readonly Value[]): number => row.filter((cell) => cell !== "").length;
  // A row of numbers is data, even if it is short. So is any row with more than a label and its value.
  const belongs = (row: readonly Value[]): boolean =>
    (extent(row) >= width && 2 * filled(row) >= width) ||
    (isNumber(row[0]) && filled(row) > 1) ||
    row.filter(isNumber).length > 1;
  return Math.max(0, rows.slice(0, searchRows).findIndex(belongs));
}

/** Where the table starts, and whether it starts with a header. */
export function findHeader(grid: Grid, names: readonly string[]): { row: number; present: boolean } {
  if (grid.labelled) return { row: 0, present: true };
  const full = firstFullRow(grid);
  const { row, count } = mostNames(grid, names);
  // One name may be chance: a note such as "Date: 1 May" above the table, or an id below the header.
  const aboveData = grid.rows.slice(full, row).every((cells) => !cells.some(isNumber));
  if (count > 1 || (count === 1 && row >= full && aboveData)) return { row, present: true };
  const cells = grid.rows[full];
  return { row: full, present: !cells.slice(0, extent(cells)).every(isNumber) };
}

/** Whether the last row is called a total, and holds the sum of some column. */
export function endsInTotals(rows: readonly (readonly Value[])[]): boolean {
  const last = rows.at(-1) ?? [];
  const label = /^((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|suma|gesamt|合計|合计):?$/i;
  if (rows.length < 2 || !last.some((cell) => label.test(String(cell)))) return false;
  const sums = (column: number, mark: "point" | "comma"): boolean => {
    const total = rows
      .slice(0, -1)
      .reduce((sum, row) => sum + (parseNumber(row[column] ?? "", mark) || 0), 0);
    return total !== 0 && Math.abs(parseNumber(last[column], mark) - total) <= 1e-3 * Math.abs(total);
  };
  return last.some((cell, column) => isNumber(cell) && (sums(column, "point") || sums(column, "comma")));
}
