import type { z } from "zod";
import { indexList } from "../../../../collections/arrays.js";
import { nameKey } from "../../../../io/table/header.js";
import { isMissing, isNumber } from "../../../../io/table/numbers.js";
import { openTable } from "../../../../io/table/read.js";
import { respellings, warnOfRespellings } from "../../../../io/table/spelling.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";
import { likelyName } from "../../../../runtime/options.js";
import { type GroupEntry, givenOf, type MandateDraft, rangeFields, termFields } from "../mandate/settle.js";
import { tickerNames } from "./columns.js";
import { matchStocks, type SideRequest, unknownStock } from "./side-tables.js";

type Field = keyof typeof rangeFields | keyof typeof termFields;

const columnNames: Record<Field, readonly string[]> = {
  minWeight: ["min weight", "minimum weight", "least weight", "min", "minimum", "lower", "lower bound"],
  maxWeight: ["max weight", "maximum weight", "greatest weight", "max", "maximum", "upper", "upper bound"],
  fixedCost: ["fixed cost"],
  buyCost: ["buy cost", "cost"],
  sellCost: ["sell cost", "cost"],
  minTrade: ["min trade", "minimum trade"],
  maxTrade: ["max trade", "maximum trade"],
};
const limitNames = Object.values(columnNames).flat();
const groupNames = ["group", "sector", "industry", "country", "region"];
/** Columns of such names hold groups even where their cells are numbers, as the codes of sectors are. */
const groupKey = new RegExp(`(${groupNames.join("|")})(code|id|\\d+)?$`);

/** Reads `--stock-limits` and `--group-limits`. Only a fund `trades`, and so has a use for costs. */
export async function readMandate(request: SideRequest, trades: boolean): Promise<MandateDraft> {
  const { stockLimits, groupLimits } = request.options;
  const { columnsOf, ...draft } =
    stockLimits === undefined ? { columnsOf: new Map() } : await readStocks(stockLimits, request, trades);
  return {
    ...draft,
    groups: groupLimits === undefined ? undefined : await readGroups(groupLimits, request, columnsOf),
  };
}

/** Every column of text besides the tickers sorts the stocks into groups. `columnsOf` says where each group is named. */
async function readStocks(
  path: string,
  { market, dropped, options, context }: SideRequest,
  trades: boolean,
): Promise<MandateDraft & { columnsOf: Map<string, Set<string>> }> {
  const names = [...tickerNames, ...limitNames, ...groupNames];
  const table = await openTable(path, { ...options, names, signs: ["limit", "stock", "ticker"] }, context);
  const used = new Set([table.find(tickerNames) ?? 0]);
  const rangeAt = readFields(table, rangeFields, used);
  const termsAt = trades ? readFields(table, termFields, used) : () => ({});
  const rows = indexList(table.rowCount);
  const classifications = indexList(table.columns.length).filter((column) => {
    const key = nameKey(table.columns[column]);
    if (used.has(column)) return false;
    if (groupKey.test(key)) return true;
    return (
      rows.some((row) => !isMissing(table.cell(row, column))) &&
      !rows.some((row) => isNumber(table.cell(row, column)))
    );
  });
  warnOfUnused(table, new Set([...used, ...classifications]), context);

  const groupsAt = rows.map((): string[] => []);
  const columnsOf = new Map<string, Set<string>>();
  for (const column of classifications) {
    const written = table.texts(column);
    const changes = respellings(written);
    warnOfRespellings(table.file, changes, context);
    for (const [row, text] of written.entries()) {
      // Only an empty cell means no group, since "NA" is North America.
      if (text === "") continue;
      const name = changes.get(text) ?? text;
      groupsAt[row].push(name);
      columnsOf.set(name, (columnsOf.get(name) ?? new Set()).add(table.columns[column]));
    }
  }
  const stocks = matchStocks(table, market, context).flatMap(({ name, stock }, row) => {
    if (stock === undefined) return dropped.has(name) ? [] : unknownStock(table, row, name, market);
    return [
      { stock, range: rangeAt(row), terms: termsAt(row), groups: groupsAt[row], place: table.place(row) },
    ];
  });
  const unlisted = market.stocks - new Set(stocks.map(({ stock }) => stock)).size;
  if (unlisted > 0 && options.groupLimits !== undefined) {
    context.warn(
      `${table.file} lacks ${unlisted} of the stocks. They are in no group. If that is wrong, add their rows.`,
    );
  }
  return { stocks, knownGroups: [...columnsOf.keys()], columnsOf };
}

async function readGroups(
  path: string,
  { options, context }: SideRequest,
  columnsOf: ReadonlyMap<string, ReadonlySet<string>>,
): Promise<GroupEntry[]> {
  const names = [...groupNames, ...limitNames];
  const table = await openTable(path, { ...options, names, signs: groupNames }, context);
  const column = table.find([...groupNames, "name"]) ?? 0;
  const used = new Set([column]);
  const rangeAt = readFields(table, rangeFields, used);
  if (used.size === 1) table.fail('There is no column of limits. Name it "min weight" or "max weight".', -1);
  warnOfUnused(table, used, context);
  const written = table.texts(column);
  const changes = respellings(written, [...columnsOf.keys()]);
  warnOfRespellings(table.file, changes, context);
  return written.map((text, row) => {
    const name = changes.get(text) ?? text;
    const columns = [...(columnsOf.get(name) ?? [])];
    // Columns such as "group 1" and "group 2" list a stock's groups in any order.
    if (new Set(columns.map((heading) => nameKey(heading).replace(/\d+$/, ""))).size > 1) {
      table.fail(
        `Group ${quoted(name)} is in the columns ${listOf(columns.map(quoted))} of the stocks. Rename it in all but one.`,
        row,
      );
    }
    return { name, ...rangeAt(row), place: table.place(row) };
  });
}

/** What gives a row's values of these fields, without those of empty cells. Their columns are added to `used`. */
function readFields<Name extends Field>(
  table: Table,
  fields: Record<Name, z.ZodType>,
  used: Set<number>,
): (row: number) => Partial<Record<Name, number>> {
  const values = new Map<Name, Float64Array>();
  for (const name of Object.keys(fields) as Name[]) {
    const column = table.find(columnNames[name]);
    if (column === undefined) continue;
    const numbers = table.numbers(column, { lowest: 0, missing: NaN });
    const bad = numbers.findIndex((value) => !Number.isNaN(value) && !fields[name].safeParse(value).success);
    if (bad >= 0) table.failAt(bad, column, "a fraction", 'Write 5% as 0.05 or "5%".');
    values.set(name, numbers);
    used.add(column);
  }
  return (row) =>
    givenOf(fields, (name) => {
      const value = values.get(name)?.[row];
      return Number.isNaN(value) ? undefined : value;
    });
}

function warnOfUnused(table: Table, used: ReadonlySet<number>, { warn }: SideRequest["context"]): void {
  for (const [column, name] of table.columns.entries()) {
    if (used.has(column) || name === "") continue;
    const likely = likelyName(
      name,
      Object.values(columnNames).map(([first]) => first),
    );
    const isLimit = limitNames.some((known) => nameKey(known) === nameKey(name));
    const remedy =
      likely && !isLimit
        ? `If it means ${quoted(likely)}, name it so.`
        : "It sets no limit here, so it can be removed.";
    warn(`Column ${quoted(name)} of ${table.file} was left out. ${remedy}`);
  }
}
