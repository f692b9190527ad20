import { indexList, total } from "../../../../collections/arrays.js";
import type { ReadContext } from "../../../../io/source.js";
import { openSheet, openTable, readGrid, tableOf } from "../../../../io/table/read.js";
import { respellings, warnOfRespellings } from "../../../../io/table/spelling.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { InputError } from "../../../../runtime/errors.js";
import { unknownTicker } from "../mandate/settle.js";
import { type CurrentHoldings, type MarketDraft, stockNumbers } from "../market.js";
import { mainBlock } from "./blocks.js";
import { partsInOne, seriesColumns, tickerNames } from "./columns.js";
import { dateKeys, dateNames, readTimeline, refuseRepeatedDates, type Timeline } from "./dates.js";
import { heldRemedy, type MarketOptions } from "./options.js";

/** The market that a further table speaks of, and how to open it. */
export interface SideRequest {
  readonly market: MarketDraft;
  /** The names of the stocks that were left out for their missing prices. */
  readonly dropped: ReadonlySet<string>;
  readonly options: MarketOptions;
  readonly context: ReadContext;
}

const weightNames = ["index weight", "weight", "weights", "market cap", "capitalisation", "capitalization"];
/** Those of Fama and French, whose files have a long preamble and no name for the dates. */
const factorNames = ["mkt-rf", "smb", "hml", "rmw", "cma", "mom", "rf"];
const measureNames = {
  units: ["units", "shares", "quantity"],
  value: ["value", "market value", "amount"],
  weight: ["weight"],
} as const;

/** Weights on any scale, such as percentages or market values. A stock that is not listed has none. */
export async function readIndexWeights(path: string, request: SideRequest): Promise<Float64Array> {
  const { market, dropped, options, context } = request;
  const table = await openTable(
    path,
    { ...options, names: [...tickerNames, ...weightNames], signs: ["weight", "index"] },
    context,
  );
  const column =
    table.find(weightNames) ??
    (table.columns.length === 2 ? 1 : table.fail('There is no column of weights. Name it "weight".', -1));
  const weights = new Float64Array(market.stocks);
  const listed = new Set<number>();
  const values = table.numbers(column, { lowest: 0 });
  for (const [row, { name, stock }] of matchStocks(table, market, context).entries()) {
    if (stock === undefined && dropped.has(name)) continue;
    const known = stock ?? unknownStock(table, row, name, market);
    weights[known] += values[row];
    listed.add(known);
  }
  if (listed.size < market.stocks) {
    context.warn(
      `${table.file} lacks ${market.stocks - listed.size} of the stocks. Their index weights are zero. If that is wrong, add their rows.`,
    );
  }
  return weights;
}

/** Several lots of a stock add up. A row named "cash" is the cash. */
export async function readCurrent(
  path: string,
  { market, dropped, options, context }: SideRequest,
): Promise<CurrentHoldings> {
  const names = [...tickerNames, ...Object.values(measureNames).flat()];
  const table = await openTable(
    path,
    { ...options, names, signs: ["current", "holding", "position"] },
    context,
  );
  const measure =
    (["units", "value", "weight"] as const).find((kind) => table.find(measureNames[kind]) !== undefined) ??
    table.fail('There is no column that says how much is held. Name it "units", "value" or "weight".', -1);
  const column = table.find(measureNames[measure]) as number;
  const given = table.numbers(column);
  // Under "Weight (%)", a workbook's 5% is 0.05 all the same. Such weights add up to 1, and others to about 100.
  const parts = measure === "weight" && total(given) > 2 ? partsInOne(table, column) : 1;
  const values = given.map((value) => value / parts);
  const amounts = new Float64Array(market.stocks);
  let cash = 0;
  for (const [row, { name, stock }] of matchStocks(table, market, context).entries()) {
    if (stock === undefined && /^cash$/i.test(name)) cash += values[row];
    else if (values[row] < 0)
      table.fail(`${quoted(name)} is held short, which these models do not allow.`, row);
    else if (dropped.has(name) && values[row] > 0) {
      table.fail(
        `${quoted(name)} is held, but was left out for its missing prices. ${heldRemedy(options)}`,
        row,
      );
    } else if (values[row] > 0) amounts[stock ?? unknownStock(table, row, name, market)] += values[row];
  }
  return { measure, amounts, cash };
}

/** Matched to the prices by date or, where either has no dates, row by row from the oldest. */
export async function readFactors(
  path: string,
  { market, options, context }: SideRequest,
): Promise<Float64Array[]> {
  const { source, ...naming } = await openSheet(path, context);
  const request = { ...options, ...naming, names: [...dateNames, ...factorNames], signs: ["factor"] };
  const table = tableOf(
    mainBlock(await readGrid(source, request, context), request.names, context),
    request,
    context,
  );
  const timeline = readTimeline(table);
  if (timeline) refuseRepeatedDates(table, timeline);
  if (!timeline || !market.dates) {
    context.warn(
      `The rows of ${table.file} were matched to the periods in order, from the oldest. To be sure, give both files dates.`,
    );
  }
  const order = timeline?.order ?? indexList(table.rowCount);
  const ends = timeline && market.dates ? periodEnds(timeline, market.dates) : indexList(order.length + 1);
  const absent = indexList(market.window).find((date) => ends[date] === undefined);
  if (absent !== undefined) {
    const period = market.dates?.[absent] ?? `period ${absent}`;
    throw new InputError(
      `There are no factor returns for ${period}. Add a row for it, with the date as the prices have it.`,
      {
        file: table.file,
      },
    );
  }
  const columns = seriesColumns(table, timeline, context);
  if (columns.length === 0) table.fail("There are no factor returns. Add a column for each factor.", -1);
  return columns.map((column) => {
    const values = table.numbers(column);
    const series = Float64Array.from(order, (row) => values[row]);
    // Factors may come more often than prices, and then a period has the sum of several rows.
    return Float64Array.from({ length: market.length }, (_, date) =>
      date > 0 && date < market.window ? total(series.subarray(ends[date - 1], ends[date])) : 0,
    );
  });
}

/** For each date of the prices, how many rows are no later. Every date but the first must have a row of its own. */
function periodEnds({ labels, order }: Timeline, dates: readonly string[]): (number | undefined)[] {
  const keyOf = dateKeys(dates, labels);
  const keys = order.map((row) => keyOf(labels[row]));
  const endOf = new Map(keys.map((key, k) => [key, k + 1]));
  return dates.map((date, t) =>
    t > 0 ? endOf.get(keyOf(date)) : keys.filter((key) => key <= keyOf(date)).length,
  );
}

/** Stocks are named by ticker, in any case where that is unambiguous, or else by their number from 0. */
export function matchStocks(
  table: Table,
  market: MarketDraft,
  context: ReadContext,
): { name: string; stock?: number }[] {
  const numbers = stockNumbers(market);
  const written = table.texts(table.find(tickerNames) ?? 0);
  // CASH is a ticker too.
  const changes = new Map(
    [...respellings(written, [...numbers.keys()])].filter(([name, id]) => name !== "cash" && numbers.has(id)),
  );
  warnOfRespellings(table.file, changes, context);
  return written.map((name) => ({ name, stock: numbers.get(changes.get(name) ?? name) }));
}

export function unknownStock(table: Table, row: number, name: string, market: MarketDraft): never {
  return table.fail(unknownTicker(market, name), row);
}
