import type { ReadContext } from "../../../../io/source.js";
import { openSheet, readGrid, tableOf } from "../../../../io/table/read.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";
import { mainBlock } from "./blocks.js";
import { seriesColumns } from "./columns.js";
import { dateKeys, dateNames, readTimeline, refuseRepeatedDates, type Timeline } from "./dates.js";
import { onePricePerTicker, priceNames } from "./fields.js";
import type { MarketOptions } from "./options.js";
import type { Quotes } from "./quotes.js";

const indexNames = ["index", "benchmark"];

/** Whether `--index` names a file. A ticker may have a dot or a slash too, as BRK.B and EUR/USD do. */
export function isTablePath(name: string): boolean {
  return /\.(csv|tsv|txt|dat|xls[xm]?|jsonl?|gz)(#.+)?$|^\.{0,2}\/|\\/i.test(name);
}

/** The quotes with the index of a table of its own, matched by date. A date that it lacks is a missing price. */
export async function withIndexTable(
  quotes: Quotes,
  path: string,
  options: MarketOptions,
  context: ReadContext,
): Promise<Quotes> {
  const { source, ...naming } = await openSheet(path, context);
  const names = [...dateNames, ...indexNames, ...priceNames];
  const request = { ...options, ...naming, names, signs: indexNames };
  const grid = onePricePerTicker(await readGrid(source, request, context), names, context);
  const table: Table = tableOf(mainBlock(grid, names, context), request, context);
  const timeline = readTimeline(table) ?? table.fail('There is no column of dates. Name it "date".', -1);
  refuseRepeatedDates(table, timeline);
  const column = findLevels(table, timeline, context);
  const levels = table.numbers(column, { missing: NaN });

  const dates = quotes.dates ?? [];
  const keyOf = dateKeys(dates, timeline.labels);
  const rowOf = new Map(timeline.labels.map((label, row) => [keyOf(label), row]));
  if (!dates.some((date) => rowOf.has(keyOf(date)))) {
    const [own, others] = [timeline.labels[timeline.order[0]], dates[0]];
    table.fail(
      `It has no date of the prices: it starts with ${own}, and they with ${others}. Give both the same dates.`,
      -1,
    );
  }
  const name = table.columns[column];
  if (quotes.index) {
    context.warn(
      `The index is that of ${table.file}, so ${quoted(quotes.index.name)} among the prices went unused. Keep one of the two.`,
    );
  } else if (quotes.stocks.some((stock) => stock.name === name)) {
    context.warn(
      `${quoted(name)} is the index in ${table.file}, and also counts as a stock. If it is none, remove it from the prices.`,
    );
  }
  const values = Float64Array.from(dates, (date) => levels[rowOf.get(keyOf(date)) ?? -1] ?? NaN);
  return { ...quotes, index: { name, values, place: (date) => placeOf(table, rowOf.get(keyOf(date))) } };
}

function placeOf(table: Table, row: number | undefined): ReturnType<Table["place"]> {
  return row === undefined ? { file: table.file } : table.place(row);
}

/** The only series, or the one that is called the index, or else the best price of a download. */
function findLevels(table: Table, timeline: Timeline, context: ReadContext): number {
  const series = seriesColumns(table, timeline, context);
  if (series.length === 1) return series[0];
  const column = table.find([...indexNames, ...priceNames]);
  if (column === undefined || !series.includes(column)) {
    const found = series.length === 0 ? "none" : listOf(series.map((each) => quoted(table.columns[each])));
    table.fail(
      `Expected one column of the index's values, but found ${found}. Name the right one "index".`,
      -1,
    );
  }
  context.warn(
    `Of ${table.file}, only ${quoted(table.columns[column])} was read. For another column, name it "index".`,
  );
  return column;
}
