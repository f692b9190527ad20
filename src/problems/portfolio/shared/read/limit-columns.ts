import type { z } from "zod";
import { nameKey } from "../../../../io/table/header.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { likelyName } from "../../../../runtime/options.js";
import { givenOf, type rangeFields, type termFields } from "../mandate/settle.js";
import { partsInOne } from "./columns.js";

type Field = keyof typeof rangeFields | keyof typeof termFields;

/** "min weight", "weight min" and so on, for each word for one end of a range. */
function endNames(ends: readonly string[], nouns: readonly string[]): string[] {
  return ends.flatMap((end) => nouns.flatMap((noun) => [`${end} ${noun}`, `${noun} ${end}`]));
}

const weightNouns = ["weight", "wt", "bound", "limit", "position", "allocation", "exposure", ""];
const tradeNouns = ["trade", "trade size"];
const costNames = ["cost", "costs", "trading cost", "transaction cost"];

/** The first name of each is the one that messages give. */
const columnNames: Record<Field, readonly string[]> = {
  minWeight: endNames(["min", "minimum", "least", "lower", "floor"], weightNouns),
  maxWeight: [...endNames(["max", "maximum", "greatest", "upper", "ceiling"], weightNouns), "weight cap"],
  fixedCost: ["fixed cost"],
  buyCost: ["buy cost", ...costNames],
  sellCost: ["sell cost", ...costNames],
  minTrade: endNames(["min", "minimum"], tradeNouns),
  maxTrade: endNames(["max", "maximum"], tradeNouns),
};

const currency = /\p{Sc}|\b(usd|eur|gbp|jpy|chf|cad|aud|cny|inr)\b/iu;

/** A unit in brackets, or a percent sign, is no part of a column's name. These are. */
function withUnits(names: readonly string[]): string[] {
  return names.flatMap((name) => ["", "bps", "bp", "pct", "percent"].map((unit) => `${name} ${unit}`));
}

export const limitNames = withUnits(Object.values(columnNames).flat());

/** What gives a row's values of these fields, without those of empty cells. Their columns are added to `used`. */
export function readFields<Name extends Field>(
  table: Table,
  fields: Record<Name, z.ZodType>,
  used: Set<number>,
): (row: number) => Partial<Record<Name, number>> {
  const values = new Map<Name, Float64Array>();
  for (const name of Object.keys(fields) as Name[]) {
    const column = table.find(withUnits(columnNames[name]));
    if (column === undefined) continue;
    refuseWrongUnit(table, column, name);
    const numbers = readShares(table, column);
    const bad = numbers.findIndex((value) => !Number.isNaN(value) && !fields[name].safeParse(value).success);
    if (bad >= 0) table.failAt(bad, column, "a share of 100% at most", 'Write 5% as 0.05 or "5%".');
    values.set(name, numbers);
    used.add(column);
  }
  return (row) =>
    givenOf(fields, (name) => {
      const value = values.get(name)?.[row];
      return Number.isNaN(value) ? undefined : value;
    });
}

/** A fixed cost is in money and all else is a share. A number in the other unit would pass for one in the right unit. */
function refuseWrongUnit(table: Table, column: number, field: Field): void {
  const heading = table.columns[column];
  const isMoney = field === "fixedCost";
  const isShare = partsInOne(table, column) > 1;
  const inHeading = isMoney ? isShare : !isShare && currency.test(heading);
  const row = inHeading ? -1 : table.texts(column).findIndex((cell) => (isMoney ? /%/ : currency).test(cell));
  if (!inHeading && row < 0) return;
  const remedy = field.endsWith("Cost")
    ? 'Name a share of the value traded "cost", and money for each trade "fixed cost".'
    : 'Give a share of the capital, such as 0.05 or "5%".';
  const [due, found] = isMoney ? ["money", "a share"] : ["a share", "money"];
  table.fail(`Column ${quoted(heading)} holds ${found}, but must hold ${due}. ${remedy}`, row);
}

/** A column's numbers in the unit that its name gives, unless a cell has its own percent sign. NaN where it is empty. */
function readShares(table: Table, column: number): Float64Array {
  const parts = partsInOne(table, column);
  const numbers = table.numbers(column, { lowest: 0, missing: NaN });
  // A workbook stores a cell that shows 5% as 0.05.
  const doubtful = numbers.findIndex(
    (value, row) => value > 0 && typeof table.cell(row, column) === "number",
  );
  if (parts === 100 && doubtful >= 0 && !numbers.some((value) => value > 1)) {
    const value = numbers[doubtful];
    table.fail(
      `${value} in column ${quoted(table.columns[column])} may be a fraction or a percentage. Take the unit out of ` +
        "the column's name, and give fractions or cells that show a percent sign.",
      doubtful,
    );
  }
  return numbers.map((value, row) => (String(table.cell(row, column)).includes("%") ? value : value / parts));
}

/** What to do about a column that was left out. */
export function remedyFor(name: string): string {
  if (limitNames.some((known) => nameKey(known) === nameKey(name)))
    return "It sets no limit here, so it can be removed.";
  const likely = likelyName(
    name,
    Object.values(columnNames).map(([first]) => first),
  );
  return likely
    ? `If it means ${quoted(likely)}, name it so.`
    : 'If it limits the weights, name it "min weight" or "max weight".';
}
