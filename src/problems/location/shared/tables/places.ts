import type { ReadContext } from "../../../../io/source.js";
import { isMissing, isNumber } from "../../../../io/table/numbers.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";
import type { LocationData } from "../data.js";
import { type Columns, labelNames, type Role } from "./columns.js";

/** What a table may say of sites. */
export type SiteTerms = Pick<LocationData, "capacities" | "openingCosts" | "mustOpen">;

export function readAmounts(columns: Columns, role: Role): Float64Array | undefined {
  return columns.read(role, (column) => columns.table.numbers(column, { lowest: 0 }));
}

export function readSiteTerms(columns: Columns): SiteTerms {
  const { table, options } = columns;
  const unlessGiven = (term: "capacity" | "openingCost"): Float64Array | undefined => {
    if (options[term] === undefined) return readAmounts(columns, term);
    columns.overrule(term);
    return undefined;
  };
  return {
    capacities: unlessGiven("capacity"),
    openingCosts: unlessGiven("openingCost"),
    mustOpen: columns.read("mustOpen", (column) =>
      table.booleans(column).flatMap((open, site) => (open ? [site] : [])),
    ),
  };
}

/** Call last, as a column that serves nothing else may hold the ids. */
export function readIds(columns: Columns, { warn }: ReadContext): string[] | undefined {
  const { table, side, options, unused } = columns;
  const named = columns.read("id", (column) => requireIds(table, column));
  if (named) return named;
  const labels = labelNames(side).map((name) => table.find([name]));
  const first = table.texts(0).every((text) => (table.hasHeader && /^\d+$/.test(text)) || !isNumber(text));
  const candidates = [...labels, first ? 0 : undefined].flatMap((column) => {
    if (column === undefined || !unused.includes(column)) return [];
    const texts = table.texts(column);
    return { column, texts, distinct: new Set(texts.filter((text) => text !== "")).size };
  });
  const unique = candidates.find(({ distinct }) => distinct === table.rowCount);
  if (unique) return table.texts(columns.use(unique.column, "id"));

  const [best] = candidates
    .filter(({ column, texts }) => labels.includes(column) || !texts.every(isNumber))
    .sort((a, b) => b.distinct - a.distinct);
  if (!best?.distinct) return undefined;
  const { ids, flawed } = numberRepeats(best.texts);
  // Distances that go by label could not be matched to ids that were made up.
  const serves = 2 * best.distinct >= table.rowCount && options.distances === undefined;
  if (serves) columns.use(best.column, "id");
  const flaws = listOf(
    flawed.map((text) => (text === "" ? "an empty cell" : `${quoted(text)} more than once`)),
  );
  const outcome = serves ? "such rows were numbered" : "the rows go by their numbers from 0";
  warn(
    `Column ${quoted(table.columns[best.column])} of ${table.file} has ${flaws}, so ${outcome}. ` +
      "Give each row a name of its own, or name a column of ids with --id-column.",
  );
  return serves ? ids : undefined;
}

/** Makes names unique: a second York becomes "York (2)", and an empty name "(1)". */
function numberRepeats(texts: readonly string[]): { ids: string[]; flawed: string[] } {
  const written = new Set(texts);
  const counts = new Map<string, number>();
  const flawed = new Set<string>();
  const ids = texts.map((text) => {
    let count = (counts.get(text) ?? 0) + 1;
    const numbered = (): string => `${text} (${count})`.trim();
    const isFirst = count === 1 && text !== "";
    while (!isFirst && written.has(numbered())) count++;
    counts.set(text, count);
    if (!isFirst) flawed.add(text);
    return isFirst ? text : numbered();
  });
  return { ids, flawed: [...flawed] };
}

/** A column in which every row has an id of its own. */
export function requireIds(table: Table, column: number): string[] {
  const ids = table.texts(column);
  const seen = new Set<string>();
  for (const [row, id] of ids.entries()) {
    if (id === "") table.failAt(row, column, "an id", "Give one, or remove the row.");
    if (seen.has(id))
      table.fail(`The id ${quoted(id)} is taken by an earlier row. Give each row its own.`, row);
    seen.add(id);
  }
  return ids;
}

/** The names of unused columns that hold numbers or yes and no, and so may be what the user meant. */
export function overlooked({ table, unused }: Columns): string | undefined {
  const names = unused
    .filter((column) => {
      const cell = table.cell(0, column);
      // A column without a name is the row number that pandas and R write.
      return (
        table.columns[column] !== "" &&
        !isMissing(cell) &&
        (isNumber(cell) || /^(yes|no|true|false)$/i.test(String(cell)))
      );
    })
    .map((column) => quoted(table.columns[column]));
  return names.length > 0 ? listOf(names) : undefined;
}
