import { isDate } from "../../../io/table/dates.js";
import { isNumber } from "../../../io/table/numbers.js";
import type { Table } from "../../../io/table/table.js";
import { quoted } from "../../../io/text.js";
import { indices } from "../vectors.js";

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
];

/** When each row of a table is. */
export interface Timeline {
  readonly column: number;
  /** For each row, a date such as 2024-01-31 or a period's number. */
  readonly labels: readonly string[];
  /** The rows, oldest first. */
  readonly order: readonly number[];
}

/** Reads the column of dates or of numbered periods: a first column of dates, or one that is named so. */
export function readTimeline(table: Table): Timeline | undefined {
  const corner = table.cell(0, 0);
  // Dates in the first column come before any name, since "DAY" is also a ticker.
  const named = isDate(corner) && !isNumber(corner) ? 0 : table.find(dateNames);
  const column = named ?? (table.columns[0] === "" ? 0 : undefined);
  if (column === undefined) return undefined;
  const rows = indices(table.rowCount);
  if (
    rows.some((row) => !isDate(table.cell(row, column))) &&
    rows.every((row) => isNumber(table.cell(row, column)))
  ) {
    const numbers = table.numbers(column);
    return {
      column,
      labels: Array.from(numbers, String),
      order: rows.sort((a, b) => numbers[a] - numbers[b]),
    };
  }
  const labels = table.dates(column);
  const order = rows.sort((a, b) => Number(labels[a] > labels[b]) - Number(labels[a] < labels[b]));
  return { column, labels, order };
}

export function refuseRepeatedDates(table: Table, { labels, order }: Timeline): void {
  const repeat = order.find((row, k) => k > 0 && labels[row] === labels[order[k - 1]]);
  if (repeat === undefined) return;
  table.fail(`The date ${quoted(labels[repeat])} comes twice. Keep one row for each date.`, repeat);
}

/** Trading days, weeks, months and so on in a year, by the usual distance between the dates. */
export function periodsPerYear(dates: readonly string[] = []): number {
  if (dates.length < 2 || !/^\d{4}-\d\d/.test(dates[0])) return 52;
  const days = Float64Array.from(dates, (date) => Date.parse(date) / 86_400_000);
  const gaps = days.subarray(1).map((day, t) => day - days[t]);
  const usual = gaps.toSorted()[gaps.length >> 1];
  const perYear = (365.25 * gaps.length) / (days[gaps.length] - days[0]);
  if (usual < 0.9) return Math.round(perYear);
  if (usual < 2) return perYear > 330 ? 365 : 252;
  return usual > 400 ? 365.25 / usual : Math.round(365.25 / usual) || 52;
}
