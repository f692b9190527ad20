import { indexList } from "../../../../collections/arrays.js";
import type { ReadContext } from "../../../../io/source.js";
import { isNumber } from "../../../../io/table/numbers.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";
import type { Timeline } from "./dates.js";

export const tickerNames = ["ticker", "symbol", "stock", "asset", "security", "isin", "id", "name"];
/** Not in capitals, since "DAY" is a ticker. */
const calendarName = /^([Yy]ear|[Qq]uarter|[Mm]onth|[Ww]eek|[Ww]eekday|[Dd]ay|[Pp]eriod)$/;

/** The columns that hold series. Remarks, row numbers and the like are left out, unless they are needed. */
export function seriesColumns(
  table: Table,
  timeline: Timeline | undefined,
  context: ReadContext,
  isNeeded: (column: number) => boolean = () => false,
): number[] {
  const rows = indexList(table.rowCount);
  const kept: number[] = [];
  const skipped = { "hold no numbers": [] as string[], "only count rows or dates": [] as string[] };
  for (const [column, name] of table.columns.entries()) {
    if (column === timeline?.column) continue;
    let reason: keyof typeof skipped | undefined;
    // A column of formulas without values is refused here, and not taken for remarks.
    if (!isNumber(table.cell(0, column))) table.texts(column);
    if (!rows.some((row) => isNumber(table.cell(row, column)))) reason = "hold no numbers";
    else if (timeline && isCounter(table, column, timeline)) reason = "only count rows or dates";
    if (!reason || isNeeded(column)) kept.push(column);
    else if (name !== "") skipped[reason].push(quoted(name));
  }
  for (const [reason, names] of Object.entries(skipped)) {
    if (names.length > 0)
      context.warn(
        `These columns of ${table.file} ${reason}, and were left out: ${listOf(names)}. If one is a series, give it numbers and another name.`,
      );
  }
  return kept;
}

/** Whether a column is a part of the date, or the row numbers that R and pandas write before the dates. */
function isCounter(table: Table, column: number, timeline: Timeline): boolean {
  const name = table.columns[column];
  const cells = table.texts(column);
  if (!cells.every((cell) => /^\d+$/.test(cell))) return false;
  if (calendarName.test(name)) return true;
  if (column > timeline.column) return false;
  const first = Number(cells[0]);
  return (
    /^(|Unnamed: \d)$/.test(name) || (first <= 1 && cells.every((cell, row) => Number(cell) === first + row))
  );
}

/** 100 for a column whose name says that it holds percentages, 10,000 for basis points, and otherwise 1. */
export function partsInOne({ columns }: Table, column: number): number {
  // GBP is a currency.
  if (/((?<!g)bp|bps|basis points)\W*$/i.test(columns[column])) return 10_000;
  return /%|(pct|per ?cent)\W*$/i.test(columns[column]) ? 100 : 1;
}
