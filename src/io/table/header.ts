import type { ReadContext } from "../source.js";
import { isDate } from "./dates.js";
import { commonest, extent, type Grid, type Value } from "./grid.js";
import { isNumber } from "./numbers.js";
import type { TableOptions } from "./options.js";

/** How far down a header is looked for. */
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

/** Whether a table starts with a header. */
export interface HeaderGuess {
  readonly present: boolean;
  /** Whether nothing but the cells' kinds speaks for the guess, so that `--header` may overrule it. */
  readonly open?: boolean;
  /** Whether the opposite is likely enough for a warning. */
  readonly doubtful?: boolean;
}

/** Where the table starts, and whether it starts with a header. */
export function findHeader(grid: Grid, names: readonly string[]): HeaderGuess & { row: number } {
  if (grid.labelled) return { row: 0, present: true };
  const full = firstFullRow(grid);
  const { row, count } = mostNames(grid, names);
  // One name may be chance: a note such as "Date: 1 May" above the table, or an id below the header.
  const aboveData = grid.rows.slice(full, row).every((cells) => !cells.some(isNumber));
  if (count > 1 || (count === 1 && row >= full && aboveData)) return { row, present: true };
  const [first, ...below] = grid.rows
    .slice(full, full + searchRows)
    .map((cells) => cells.slice(0, extent(cells)));
  if (first.every(isNumber)) return { row: full, ...guessNumberedHeader(first, below) };
  const kinds = (cells: readonly Value[] = []): string => cells.map(kindOf).join();
  const likeData = first.some(isNumber) && kinds(first) === kinds(below[0]);
  return { row: full, present: !likeData, open: true, doubtful: likeData };
}

function kindOf(cell: Value): "empty" | "number" | "date" | "text" {
  if (cell === "") return "empty";
  return isNumber(cell) ? "number" : isDate(cell) ? "date" : "text";
}

/** Whether the cells count up in ones from 0 or 1. */
export function isCounting(cells: readonly Value[]): boolean {
  const start = Number(cells[0]);
  return (
    cells.length > 1 &&
    (start === 0 || start === 1) &&
    cells.every((cell, k) => String(cell) === String(start + k))
  );
}

/** Without names, pandas numbers the columns from 0, and people from 1. A short run may be data as well. */
export function guessNumberedHeader(first: readonly Value[], below: Grid["rows"]): HeaderGuess {
  if (!isCounting(first) || below.length === 0) return { present: false, open: true };
  const fractions = below.some((row) => row.some((cell) => /[.,]\d/.test(String(cell))));
  const signs = first.length + 2 * Number(fractions) + 2 * Number(Number(first[0]) === 0);
  // So 0,1,2 or 1,2,3,4,5 is a header, and above fractions so is 0,1 or 1,2,3.
  return { present: signs >= 5, open: true, doubtful: true };
}

/** Lets `--header` settle an open guess, or else warns of a doubtful one. */
export function settleHeader(
  { file }: Grid,
  { present, open, doubtful }: HeaderGuess,
  { header }: TableOptions,
  context: ReadContext,
): boolean {
  if (header !== undefined && (open || header === present)) {
    context.used?.("--header");
    return header;
  }
  if (doubtful) {
    const [reading, other, flag] = present
      ? ["a header", "data", "--no-header"]
      : ["data", "a header", "--header"];
    context.warn(`The first row of ${file} was read as ${reading}. If it is ${other}, give ${flag}.`);
  }
  return present;
}
