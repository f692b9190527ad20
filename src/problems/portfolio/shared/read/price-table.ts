import type { ReadContext, Source } from "../../../../io/source.js";
import { type Grid, keepRows } from "../../../../io/table/grid.js";
import type { TableRequest } from "../../../../io/table/options.js";
import { readGrid, tableOf } from "../../../../io/table/read.js";
import { respellings, warnOfRespellings } from "../../../../io/table/spelling.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { suggest } from "../../../../runtime/options.js";
import { mainBlock } from "./blocks.js";
import { seriesColumns, tickerNames } from "./columns.js";
import {
  dateNames,
  isSpeltDate,
  readTimeline,
  refuseRepeatedDates,
  refuseRivalDates,
  type Timeline,
} from "./dates.js";
import { isField, onePricePerTicker, priceNames } from "./fields.js";
import { isTablePath, withIndexTable } from "./index-table.js";
import type { MarketOptions } from "./options.js";
import type { Quotes, Series, StockSeries } from "./quotes.js";

const indexName = /^(index|benchmark)$/i;
const factorName = /^factor:/i;
const flowName = /^cash[ _]?flows?$/i;
/** Not in capitals, since "TOTAL" and "SUM" are tickers. */
const statisticName = /^([Vv]olume|[Tt]otal|[Ss]um|[Mm]ean|[Aa]verage)$/;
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
  const { index, indexWeights, current, factors, stockLimits, groupLimits } = options;
  const request = {
    ...options,
    names: [...dateNames, "index", "benchmark", index ?? "ticker"],
    signs: ["price", "stock", "quote"],
    counterSigns: ["factor", "weight", "holding", "limits"],
    further: [index, indexWeights, current, factors, stockLimits, groupLimits],
  };
  const written = onePricePerTicker(await readGrid(source, request, context), request.names, context);
  const grid = mainBlock(written, request.names, context);
  if (index === undefined || !isTablePath(index) || grid.rows.some((row) => row.includes(index)))
    return readQuotes(grid, request, context);
  return withIndexTable(readQuotes(grid, { ...request, index: undefined }, context), index, options, context);
}

function readQuotes(grid: Grid, request: MarketOptions & TableRequest, context: ReadContext): Quotes {
  const labels = Object.values(sideRows);
  const isDated = (row: number): boolean => !labels.some((label) => label.test(String(grid.rows[row][0])));
  const table = tableOf(keepRows(grid, isDated), request, context);
  const timeline = readTimeline(table) ?? refuseUndated(table, grid);
  const ticker = table.find(tickerNames);
  const price = table.find(priceNames);
  if (ticker !== undefined && price !== undefined && new Set(timeline.labels).size < table.rowCount) {
    return readLong(table, timeline, { ticker, price }, request, context);
  }

  refuseRepeatedDates(table, timeline, ', or name the columns of tickers and prices "ticker" and "price"');
  refuseRivalDates(table, timeline);
  // "OPEN" and "LOW" are tickers too.
  if (table.columns.filter(isField).length > 3) {
    table.fail(
      "These are the figures of a single security. Give a column of prices for each stock and one for the index.",
      -1,
    );
  }
  const sideTable = (label: RegExp): Table | undefined => {
    const row = grid.rows.findIndex(([first]) => label.test(String(first)));
    if (row < 0) return undefined;
    const lines = grid.lines && [grid.lines[row], grid.lines[row]];
    return tableOf(
      { ...grid, lines, labelled: true, rows: [table.columns, grid.rows[row]] },
      request,
      context,
    );
  };
  const [weights, shares, units] = labels.map(sideTable);
  const named = request.index === undefined ? undefined : table.named(request.index, "--index");
  if (named === timeline.column)
    table.fail("--index names the column of dates. Name that of the index's values.", -1);
  const isNeeded = (column: number): boolean =>
    column === named || flowName.test(table.columns[column]) || Number(units?.cell(0, column)) > 0;
  const columns = seriesColumns(table, timeline, context, isNeeded);
  const doubted = columns.find((column) => !isNeeded(column) && statisticName.test(table.columns[column]));
  if (doubted !== undefined) {
    context.warn(
      `Column ${quoted(table.columns[doubted])} of ${table.file} was read as a stock. If it is none, remove it; if it is one, rename it.`,
    );
  }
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
    periodsPerYear: timeline.periodsPerYear,
    length: table.rowCount,
    named: table.hasHeader,
    place: (date) => table.place(timeline.order[date]),
  };
}

function refuseUndated(table: Table, { rows }: Grid): never {
  return table.fail(
    rows.slice(0, 5).some((row) => row.filter(isSpeltDate).length > row.length / 2)
      ? "The dates run along the header. Transpose the table, so that each date has a row."
      : 'There is no column of dates. Name it "date"; it may also hold the numbers of the periods.',
    -1,
  );
}

function readLong(
  table: Table,
  { labels, order, periodsPerYear }: Timeline,
  columns: { ticker: number; price: number },
  options: MarketOptions,
  context: ReadContext,
): Quotes {
  const dates = [...new Set(order.map((row) => labels[row]))];
  const dateOf = new Map(dates.map((date, t) => [date, t]));
  const tickers = readTickers(table, columns.ticker, labels, context);
  if (tickers.includes("")) table.failAt(tickers.indexOf(""), columns.ticker, "a ticker", "Fill it in.");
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
  const index = options.index === undefined ? undefined : findTicker(names, options.index);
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
    periodsPerYear,
    length: dates.length,
    named: true,
    place: () => ({ file: table.file }),
  };
}

/** Tickers that differ only in case are one, unless they have prices on the same date. */
function readTickers(table: Table, column: number, dates: readonly string[], context: ReadContext): string[] {
  const written = table.texts(column);
  const changes = respellings(written);
  if (changes.size === 0) return written;
  const merged = written.map((ticker) => changes.get(ticker) ?? ticker);
  if (new Set(merged.map((ticker, row) => `${dates[row]} ${ticker}`)).size < merged.length) return written;
  warnOfRespellings(table.file, changes, context);
  return merged;
}

/** As it is spelt, or else in any case. */
function findTicker(names: readonly string[], name: string): number {
  return names.includes(name)
    ? names.indexOf(name)
    : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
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
