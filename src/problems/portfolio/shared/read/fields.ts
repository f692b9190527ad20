import { indexList } from "../../../../collections/arrays.js";
import type { ReadContext } from "../../../../io/source.js";
import { extent, type Grid, type Value } from "../../../../io/table/grid.js";
import { findHeader, nameKey } from "../../../../io/table/header.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";

/** The best first: an adjusted price does not mistake a split or a dividend for a loss. */
export const priceNames = [
  "adj close",
  "adjusted close",
  "close adjusted",
  "adjusted",
  "adj price",
  "adjusted price",
  "price",
  "close",
  "closing price",
  "close/last",
  "px last",
  "last",
];
const otherNames = ["open", "high", "low", "volume", "dividends", "stock splits", "capital gains"];
const fieldKeys = [...priceNames, ...otherNames].map(nameKey);
const anyField = [...priceNames, ...otherNames].map((name) => name.replace(/\W/, "[ ._/]?")).join("|");
const fieldLast = new RegExp(`^(?<ticker>.{1,40}?)[ ._]+(?<field>${anyField})$`, "i");
const fieldFirst = new RegExp(`^(?<field>${anyField})[ ._]+(?<ticker>.{1,40})$`, "i");

/** What a column's header says of it. */
interface Heading {
  readonly ticker: Value;
  readonly field?: Value;
}

/** A header, and the rows from `from` up to `to` that it takes. */
interface Header {
  readonly from: number;
  readonly to: number;
  readonly headings: readonly Heading[];
}

/** Whether this is what a download calls one of a stock's figures, such as its opening price. */
export function isField(name: Value): boolean {
  return fieldKeys.includes(nameKey(name));
}

/** Downloads have several columns for each ticker. This keeps the best price of each, under the ticker's name. */
export function onePricePerTicker(grid: Grid, names: readonly string[], { warn }: ReadContext): Grid {
  const header = stackedHeader(grid) ?? joinedHeader(grid, names);
  if (!header) return grid;
  const { from, to, headings } = header;
  const rankOf = (column: number): number => fieldKeys.indexOf(nameKey(headings[column].field ?? ""));
  const best = new Map<Value, number>();
  for (const [column, { ticker, field }] of headings.entries()) {
    if (field === undefined || rankOf(column) >= priceNames.length) continue;
    if (rankOf(column) <= rankOf(best.get(ticker) ?? column)) best.set(ticker, column);
  }
  if (best.size === 0) return grid;
  const kept = indexList(headings.length).filter(
    (column) => headings[column].field === undefined || best.get(headings[column].ticker) === column,
  );
  if (kept.length < headings.length) {
    const fields = new Set(Array.from(best.values(), (column) => quoted(String(headings[column].field))));
    warn(
      `Of each ticker's columns in ${grid.file}, only ${listOf([...fields])} was read. For another price, remove those columns.`,
    );
  }
  const body = grid.rows.slice(to).map((row) => kept.map((column) => row[column] ?? ""));
  return {
    ...grid,
    rows: [kept.map((column) => headings[column].ticker), ...body],
    lines: grid.lines && [grid.lines[from], ...grid.lines.slice(to)],
  };
}

/** A row of fields and a row of tickers in either order, as pandas writes them, and perhaps a row that names the dates. */
function stackedHeader({ rows }: Grid): Header | undefined {
  const rest = (row: readonly Value[]): Value[] => row.slice(1, extent(row));
  const at = rows.slice(0, 10).findIndex((row) => extent(row) > 1 && rest(row).every(isField));
  if (at < 0) return undefined;
  const isTickers = (row: readonly Value[] = []): boolean =>
    extent(row) === extent(rows[at]) && /^(|tickers?|symbols?)$/i.test(String(row[0]));
  const other = [at + 1, at - 1].find((row) => isTickers(rows[row]));
  if (other === undefined) return undefined;
  const below = Math.max(at, other) + 1;
  const headings = rest(rows[other]).map((ticker, k) => ({ ticker, field: rows[at][k + 1] }));
  return {
    from: below - 2,
    to: below + Number(extent(rows[below] ?? []) === 1),
    headings: [{ ticker: "date" }, ...headings],
  };
}

/** Names such as AAPL.Close or Volume_AAPL. They count only where some ticker has more than one. */
function joinedHeader(grid: Grid, names: readonly string[]): Header | undefined {
  const { row } = findHeader(grid, names);
  const headings = grid.rows[row].map((name): Heading => {
    const parts = isField(name) ? null : (fieldLast.exec(String(name)) ?? fieldFirst.exec(String(name)));
    return { ticker: parts?.groups?.ticker ?? name, field: parts?.groups?.field };
  });
  const tickers = headings.filter(({ field }) => field !== undefined).map(({ ticker }) => ticker);
  // Without a price for each, the names are more likely those of stocks, such as "Bond High" and "Bond Low".
  const priced = new Set(
    headings
      .filter(({ field = "" }) => fieldKeys.slice(0, priceNames.length).includes(nameKey(field)))
      .map(({ ticker }) => ticker),
  );
  const several = priced.size < tickers.length && tickers.every((ticker) => priced.has(ticker));
  return several ? { from: row, to: row + 1, headings } : undefined;
}
