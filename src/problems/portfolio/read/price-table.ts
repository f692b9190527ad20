import type { ReadContext, Source } from "../../../io/source.js";
import type { Grid } from "../../../io/table/grid.js";
import { isNumber } from "../../../io/table/numbers.js";
import { readGrid, tableOf } from "../../../io/table/read.js";
import type { Table } from "../../../io/table/table.js";
import { quoted } from "../../../io/text.js";
import { suggest } from "../../../run/options.js";
import { indices } from "../vectors.js";
import { dateNames, readTimeline, refuseRepeatedDates, type Timeline } from "./dates.js";
import { listOf } from "./gaps.js";
import type { MarketOptions } from "./options.js";
import type { Quotes, Series, StockSeries } from "./quotes.js";

export const tickerNames = ["ticker", "symbol", "stock", "asset", "security", "isin", "id", "name"];
const priceNames = ["adj close", "adjusted close", "price", "close"];
const indexName = /^(index|benchmark)$/i;
const factorName = /^factor:/i;
const flowName = /^cash[ _]?flows?$/i;
/** Rows that have one of these in place of a date say something of each stock. */
const sideRows = {
  indexWeight: /^(index[ _])?weights?$/i,
  shares: /^(index[ _])?shares$/i,
  units: /^units$/i,
};

/** A table with a row for each date and a column for each ticker, or with a row for each date and ticker. */
export async function readPriceTable(
  source: Source,
  options: MarketOptions,
  context: ReadContext,
): Promise<Quotes> {
  const request = { ...options, names: [...dateNames, "index", "benchmark", options.index ?? "ticker"] };
  const grid = await readGrid(source, request, context);
  const labels = Object.values(sideRows);
  const isDated = (row: number): boolean => !labels.some((label) => label.test(String(grid.rows[row][0])));
  const table = tableOf(keepRows(grid, indices(grid.rows.length).filter(isDated)), request, context);
  const timeline =
    readTimeline(table) ??
    table.fail(
      'There is no column of dates. Name it "date"; it may also hold the numbers of the periods.',
      -1,
    );
  const ticker = table.find(tickerNames);
  const price = table.find(priceNames);
  if (ticker !== undefined && price !== undefined && new Set(timeline.labels).size < table.rowCount) {
    return readLong(table, timeline, { ticker, price }, options);
  }

  refuseRepeatedDates(table, timeline);
  const sideTable = (label: RegExp): Table | undefined => {
    const row = grid.rows.findIndex(([first]) => label.test(String(first)));
    if (row < 0) return undefined;
    const { rows, ...rest } = keepRows(grid, [row, row]);
    return tableOf({ ...rest, rows: [[...table.columns], rows[1]] }, request, context);
  };
  const [weights, shares, units] = labels.map(sideTable);
  const named = options.index === undefined ? undefined : table.named(options.index, "--index");
  if (named === timeline.column)
    table.fail("--index names the column of dates. Name that of the index's values.", -1);
  const isNeeded = (column: number): boolean =>
    column === named || flowName.test(table.columns[column]) || Number(units?.cell(0, column)) > 0;
  const columns = numericColumns(table, timeline, context, isNeeded);
  const series = columns.map((column): StockSeries => {
    const values = table.numbers(column, { missing: NaN });
    return {
      name: table.columns[column] || `column ${column + 1}`,
      values: Float64Array.from(timeline.order, (row) => values[row]),
      indexWeight: weights?.numbers(column, { missing: 0, lowest: 0 })[0],
      shares: shares?.numbers(column, { missing: 0, lowest: 0 })[0],
      units: units?.numbers(column, { missing: 0, lowest: 0 })[0],
    };
  });
  const index = named === undefined ? undefined : columns.indexOf(named);
  return {
    ...sortOut(series, index),
    dates: timeline.order.map((row) => timeline.labels[row]),
    length: table.rowCount,
    named: table.hasHeader,
    place: (date) => table.place(timeline.order[date]),
  };
}

/** The columns besides the dates. One without a single number, such as remarks, is left out unless it is needed. */
export function numericColumns(
  table: Table,
  timeline: Timeline | undefined,
  context: ReadContext,
  isNeeded: (column: number) => boolean = () => false,
): number[] {
  const rows = indices(table.rowCount);
  const columns = indices(table.columns.length).filter((column) => column !== timeline?.column);
  const kept = new Set(
    columns.filter((column) => isNeeded(column) || rows.some((row) => isNumber(table.cell(row, column)))),
  );
  const skipped = columns.filter((column) => !kept.has(column) && table.columns[column] !== "");
  if (skipped.length > 0) {
    const names = listOf(skipped.map((column) => quoted(table.columns[column])));
    context.warn(`These columns of ${table.file} hold no numbers, and were left out: ${names}.`);
  }
  return [...kept];
}

function keepRows(grid: Grid, rows: readonly number[]): Grid {
  const { lines } = grid;
  return { ...grid, rows: rows.map((row) => grid.rows[row]), lines: lines && rows.map((row) => lines[row]) };
}

function readLong(
  table: Table,
  { labels, order }: Timeline,
  columns: { ticker: number; price: number },
  options: MarketOptions,
): Quotes {
  const dates = [...new Set(order.map((row) => labels[row]))];
  const dateOf = new Map(dates.map((date, t) => [date, t]));
  const tickers = table.texts(columns.ticker);
  const names = [...new Set(tickers)];
  if (names.length * dates.length > Math.max(1e7, 20 * table.rowCount)) {
    table.fail("Most tickers have no price on most dates. Check the columns of dates and tickers.", -1);
  }
  const byName = new Map(names.map((name) => [name, new Float64Array(dates.length).fill(NaN)]));
  for (const [row, price] of table.numbers(columns.price, { missing: NaN }).entries()) {
    const values = byName.get(tickers[row]) as Float64Array;
    const date = dateOf.get(labels[row]) as number;
    if (!Number.isNaN(values[date])) {
      table.fail(`${quoted(tickers[row])} has a second price on ${labels[row]}. Keep one of them.`, row);
    }
    values[date] = price;
  }
  const index = options.index === undefined ? undefined : names.indexOf(options.index);
  if (options.index !== undefined && index === -1) {
    table.fail(
      `--index names no ticker: ${quoted(options.index)}. ${suggest(options.index, names.slice(0, 50))}`,
      -1,
    );
  }
  const series = Array.from(byName, ([name, values]) => ({ name, values }));
  return {
    ...sortOut(series, index),
    dates,
    length: dates.length,
    named: true,
    place: () => ({ file: table.file }),
  };
}

/** Tells the stocks from the other series. */
function sortOut(
  series: readonly Series[],
  indexAt = series.findIndex(({ name }) => indexName.test(name)),
): Pick<Quotes, "stocks" | "index" | "factors" | "flows"> {
  const others = series.filter((_, k) => k !== indexAt);
  const factors = others.filter(({ name }) => factorName.test(name));
  return {
    index: series[indexAt],
    stocks: others.filter(({ name }) => !factorName.test(name) && !flowName.test(name)),
    factors: factors.length > 0 ? factors : undefined,
    flows: others.find(({ name }) => flowName.test(name)),
  };
}
