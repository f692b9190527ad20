import { indexList } from "../../../../collections/arrays.js";
import { isDate } from "../../../../io/table/dates.js";
import type { Value } from "../../../../io/table/grid.js";
import { nameKey } from "../../../../io/table/header.js";
import { isNumber } from "../../../../io/table/numbers.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";

export const dateNames = [
  "date",
  "dates",
  "datetime",
  "timestamp",
  "time",
  "period",
  "day",
  "week",
  "month",
  "datum",
  "quarter",
  "year",
];

/** The periods in a year, by the name of a column that numbers them. */
const frequencies = new Map(Object.entries({ day: 252, week: 52, month: 12, quarter: 4, year: 1 }));

/** When each row of a table is. */
export interface Timeline {
  readonly column: number;
  /** For each row, a date such as 2024-01-31 or a period's number. */
  readonly labels: readonly string[];
  /** The rows, oldest first. */
  readonly order: readonly number[];
  /** Where the periods are numbered, and the column's name tells their length. */
  readonly periodsPerYear?: number;
}

/** Reads the column of dates or of numbered periods. */
export function readTimeline(table: Table): Timeline | undefined {
  const column = findDates(table);
  if (column === undefined) return undefined;
  const rows = indexList(table.rowCount);
  const cells = table.texts(column);
  const decoded = cells.map(decodeDate);
  const isCoded = decoded.every((date) => date !== undefined);
  // Among months such as 202401, a year is no period's number.
  const isMixed = decoded[0] !== undefined && cells.some((cell) => cell.length !== cells[0].length);
  if (!isCoded && !isMixed && !cells.every(isDate) && cells.every(isNumber)) {
    const numbers = table.numbers(column);
    return {
      column,
      labels: Array.from(numbers, String),
      order: rows.sort((a, b) => numbers[a] - numbers[b]),
      periodsPerYear: frequencies.get(nameKey(table.columns[column])),
    };
  }
  if (!isCoded && decoded[0] !== undefined && !isDate(cells[0])) {
    table.failAt(
      decoded.indexOf(undefined),
      column,
      `a date like ${cells[0]}`,
      "Correct it, or remove the row.",
    );
  }
  const labels = isCoded ? decoded : table.dates(column);
  const order = rows.sort((a, b) => Number(labels[a] > labels[b]) - Number(labels[a] < labels[b]));
  return { column, labels, order };
}

/** What is compared of the dates in two files. The keys sort as the dates do. */
export function dateKeys(
  dates: readonly string[],
  others: readonly string[],
): (date: string) => string | number {
  const areDistinctBy = (length: number): boolean =>
    [dates, others].every((all) => new Set(all.map((date) => date.slice(0, length))).size === all.length);
  const [month, day] = ["2024-01".length, "2024-01-31".length];
  // The end of a month is its last day to some, its last trading day to others, and the month itself to others again.
  const monthly =
    dates.every((date) => /-(2[4-9]|3\d)$/.test(date)) &&
    others.every((date) => /-(01|2[4-9]|3\d)$/.test(date));
  // One source stamps a day's price with the hour of the close, and another does not.
  const length = monthly && areDistinctBy(month) ? month : areDistinctBy(day) ? day : Infinity;
  return (date) => (date.includes("-", 1) ? date.slice(0, length) : Number(date));
}

/** Whether a cell is a date, and could not be a price. */
export function isSpeltDate(cell: Value): boolean {
  return isDate(cell) && !isNumber(cell);
}

/** Dates that are spelt out come before any name, since "DAY" is also a ticker. */
function findDates(table: Table): number | undefined {
  const columns = indexList(table.columns.length);
  const isSpelt = (column: number): boolean => isSpeltDate(table.cell(0, column));
  if (isSpelt(0)) return 0;
  const named = table.find(dateNames);
  if (named !== undefined && isDate(table.cell(0, named))) return named;
  return (
    columns.find(isSpelt) ??
    columns.find((column) => /date/i.test(table.columns[column]) && isDate(table.cell(0, column))) ??
    named ??
    (table.columns[0] === "" ? 0 : undefined)
  );
}

/** The codes of financial data: months as 202401, quarters as 2024Q1, and Unix time in seconds or milliseconds. */
function decodeDate(cell: string): string | undefined {
  const [, year, month, quarter] = /^((?:18|19|20)\d\d)(?:(0[1-9]|1[0-2])|[- ]?Q([1-4]))$/i.exec(cell) ?? [];
  if (year) return `${year}-${month ?? String(3 * Number(quarter)).padStart(2, "0")}-01`;
  if (!/^([3-9]\d{8}|1\d{9})(\d{3})?$/.test(cell)) return undefined;
  const moment = new Date(Number(cell) * (cell.length > 10 ? 1 : 1000));
  return moment.toISOString().replace(/(T00:00:00)?\.\d+Z$/, "");
}

/** Terminals export a column of dates for each series, and their rows drift apart wherever holidays differ. */
export function refuseRivalDates(table: Table, { column }: Timeline): void {
  const stem = (k: number): string => nameKey(table.columns[k]).replace(/\d+$/, "");
  if (!stem(column)) return;
  for (const rival of indexList(table.columns.length).filter((k) => stem(k) === stem(column))) {
    const row = indexList(table.rowCount).find((k) => table.cell(k, rival) !== table.cell(k, column));
    if (row === undefined || !isDate(table.cell(0, rival))) continue;
    table.fail(
      `The dates in columns ${column + 1} and ${rival + 1} differ. Line the series up under one column of dates.`,
      row,
    );
  }
}

export function refuseRepeatedDates(table: Table, { labels, order }: Timeline, otherwise = ""): void {
  const repeat = order.find((row, k) => k > 0 && labels[row] === labels[order[k - 1]]);
  if (repeat === undefined) return;
  table.fail(
    `The date ${quoted(labels[repeat])} comes twice. Keep one row for each date${otherwise}.`,
    repeat,
  );
}

const tradingDays = 252;
const daysInYear = 365.25;
/** Prices on more days of the year than this include weekends. */
const mostWeekdays = 330;

/** Trading days, weeks, months and so on in a year, by the usual distance between the dates. */
export function periodsPerYear(dates: readonly string[] = []): number {
  if (dates.length < 2 || !/^\d{4}-\d\d/.test(dates[0])) return 52;
  const days = Float64Array.from(dates, (date) => Date.parse(date) / 86_400_000);
  const gaps = days.subarray(1).map((day, t) => day - days[t]);
  const usual = gaps.toSorted()[gaps.length >> 1];
  const perYear = (daysInYear * gaps.length) / (days[gaps.length] - days[0]);
  // A change to summer time makes a day a little shorter.
  if (usual < 0.9) return Math.round(perYear);
  // Five days in a row may still be one working week.
  if (usual < 2) return perYear > mostWeekdays && dates.length > 5 ? 365 : tradingDays;
  const isOverAYear = usual > 400;
  return isOverAYear ? daysInYear / usual : Math.round(daysInYear / usual) || 52;
}
