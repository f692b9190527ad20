import { flagOf } from "../../../../io/option-use.js";
import { isDuration } from "../../../../io/table/durations.js";
import { isNumber } from "../../../../io/table/numbers.js";
import { respellings, warnOfRespellings } from "../../../../io/table/spelling.js";
import type { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";
import { type Columns, isTerm, type Reading, type Term } from "./columns.js";
import { distanceRules, type LabelledDistances, type Margin, termsIn } from "./labels.js";
import { isFlagged, marginKind, termWords } from "./margins.js";

/** One end of the pairs. */
interface End {
  readonly labels: readonly string[];
  /** By row, its place among the labels. */
  readonly byRow: Int32Array;
}

/** The columns of the two ends, if the table names them. */
export function findEnds(columns: Columns): [from: number, to: number] | undefined {
  const [from, to] = (["from", "to"] as const).map((end) => columns.find(end) ?? columns.translated(end));
  if (from !== undefined && from === to)
    columns.fail("The two ends need a column each", "Check --from-column and --to-column.");
  return from === undefined || to === undefined ? undefined : [from, to];
}

/** The only two columns of words beside some figures, if no pair of them comes twice though the words of each do. */
export function guessEnds({ table }: Columns): [from: number, to: number] | undefined {
  const named = [...table.columns.keys()].filter((column) => table.columns[column] !== "");
  const words = named.filter((column) => !holdsFigures(table, column));
  if (words.length !== 2 || named.length === 2) return undefined;
  const [from, to] = words.map((column) => table.texts(column));
  const pairs = new Set(from.map((label, row) => `${label}\n${to[row]}`));
  const repeats = new Set(from).size < table.rowCount && new Set(to).size < table.rowCount;
  return repeats && pairs.size === table.rowCount ? [words[0], words[1]] : undefined;
}

/** Tells the user which columns were taken for the ends, where their names did not say. */
export function warnOfGuessedEnds({ table }: Columns, ends: readonly number[], { context }: Reading): void {
  const [from, to] = ends.map((column) => quoted(table.columns[column]));
  context.warn(
    `${table.file} was read as a from-to table, from column ${from} to column ${to}. ` +
      "To confirm or change that, give --from-column and --to-column.",
  );
}

/** A table with a row for each pair. Its labels are matched to the `ids` that other tables have given. */
export function readFromTo(
  columns: Columns,
  endColumns: readonly [from: number, to: number],
  ids: readonly string[],
  reading: Reading,
): LabelledDistances {
  const { table } = columns;
  const texts = endColumns.map((column) => {
    const labels = table.texts(columns.use(column, "id"));
    const blank = labels.indexOf("");
    if (blank >= 0) table.failAt(blank, column, "an id", "Give one, or remove the row.");
    return labels;
  });
  const distances = readDistances(columns);
  const [from, to] = settleEnds(table, texts, distances, ids, reading);
  const margins = readMargins(columns, { rows: from, columns: to }, reading);
  const idle = columns.unused.filter((column) => holdsFigures(table, column));
  if (idle.length > 0 && columns.options.distanceColumn === undefined) {
    const names = listOf(idle.map((column) => quoted(table.columns[column])));
    reading.context.warn(
      `Of ${table.file}, ${names} went unused. Name the distances with --distance-column.`,
    );
  }
  return {
    file: table.file,
    kind: "from-to",
    rowCount: from.labels.length,
    columnCount: to.labels.length,
    rows: from.labels,
    columns: to.labels,
    margins,
    eachPair(visit) {
      for (const [row, distance] of distances.entries()) {
        if (distance < Infinity && visit(from.byRow[row], to.byRow[row], distance) === "stop") return;
      }
    },
  };
}

/** Judged by its first cell with content, as a forbidden pair may come first. */
function holdsFigures(table: Table, column: number): boolean {
  let row = 0;
  while (row < table.rowCount - 1 && table.cell(row, column) === "") row++;
  const cell = table.cell(row, column);
  // A column without a name is the row number that pandas and R write.
  return table.columns[column] !== "" && (isNumber(cell) || isDuration(cell));
}

function readDistances(columns: Columns): Float64Array {
  const { table, options, unused } = columns;
  const only = (candidates: readonly number[]): number | undefined =>
    candidates.length === 1 ? candidates[0] : undefined;
  const numeric = unused.filter((column) => holdsFigures(table, column));
  // A lone "weight" is the length of an edge, but beside other numbers it is a demand.
  const column =
    columns.find("distance") ??
    columns.translated("distance") ??
    only(unused) ??
    only(numeric) ??
    only(numeric.filter((each) => !marginKind(table.columns[each], options))) ??
    columns.fail("No column is clearly the distance", "Name it with --distance-column.");
  for (let row = 0; row < table.rowCount && column >= table.columns.length - 1; row++) {
    if (table.isCutShort(row)) table.failAt(row, column, "a distance", "Check that the file is complete.");
  }
  return table.numbers(columns.use(column, "distance"), distanceRules);
}

/** Numbers the labels. Those that differ only in spelling are one place, unless that gives a pair two distances. */
function settleEnds(
  table: Table,
  texts: readonly string[][],
  distances: Float64Array,
  ids: readonly string[],
  { context }: Reading,
): End[] {
  const changes = texts.map((labels) => respellings(labels, ids));
  const allChanges = new Map(changes.flatMap((each) => [...each]));
  const merged = texts.map((labels, end) =>
    numberLabels(labels.map((label) => changes[end].get(label) ?? label)),
  );
  if (!findClash(merged, distances)) {
    warnOfRespellings(table.file, allChanges, context);
    return merged;
  }
  const ends = texts.map(numberLabels);
  const clash = findClash(ends, distances);
  if (clash) {
    const [earlier, row] = clash;
    const names = `${quoted(texts[0][row])} to ${quoted(texts[1][row])}`;
    table.fail(
      `The distance from ${names} is ${distances[row]} here and ${distances[earlier]} above. Keep one.`,
      row,
    );
  }
  const [[label, twin]] = allChanges;
  context.warn(
    `In ${table.file}, ${quoted(label)} and ${quoted(twin)} were kept apart, as merging such ids gives some pair ` +
      "two distances. If they are one place, spell them alike.",
  );
  return ends;
}

function numberLabels(texts: readonly string[]): End {
  const numbers = new Map<string, number>();
  for (const label of texts) if (!numbers.has(label)) numbers.set(label, numbers.size);
  return { labels: [...numbers.keys()], byRow: Int32Array.from(texts, (label) => numbers.get(label) ?? 0) };
}

/** Two rows that give one pair different distances. */
function findClash(
  [from, to]: readonly End[],
  distances: Float64Array,
): [earlier: number, row: number] | undefined {
  const lastRows = new Map<number, number>();
  for (let row = 0; row < distances.length; row++) {
    const pair = from.byRow[row] * to.labels.length + to.byRow[row];
    const earlier = lastRows.get(pair) ?? row;
    if (distances[earlier] !== distances[row]) return [earlier, row];
    lastRows.set(pair, row);
  }
  return undefined;
}

/** A column of demands or of the sites' terms repeats one value for each label of one end. */
function readMargins(
  columns: Columns,
  ends: Record<Margin["along"], End>,
  { options, context }: Reading,
): Margin[] {
  const { table } = columns;
  return columns.unused.flatMap((column) => {
    const name = table.columns[column];
    const term = marginKind(name, options);
    if (term === "other") columns.use(column, term);
    if (!isTerm(term) || !isMeant(term, column, columns)) return [];
    const cells = termsIn(table, term, columns.use(column, term));
    const sides = (["rows", "columns"] as const).map((along) => ({ along, ...byLabel(cells, ends[along]) }));
    const sound = sides.filter(({ clash }) => clash === undefined);
    if (sound.length > 0)
      return sound.map(({ along, values }) => ({ term, name, along, values: () => values }));
    const { along, clash = 0 } = sides[term === "demand" ? 0 : 1];
    const fault = `${quoted(name)} has several values for ${quoted(ends[along].labels[ends[along].byRow[clash]])}`;
    if (isFlagged(name, term, options))
      table.fail(`Column ${fault}. Give it one, or leave out ${flagOf(`${term}Column`)}.`, clash);
    context.warn(
      `In ${table.file}, column ${fault}, so it went unused. For ${termWords[term]}, give each one value.`,
    );
    return [];
  });
}

/** Beside a pair's distance, "cost" is the pair's too. */
function isMeant(term: Term, column: number, { table, options }: Columns): boolean {
  if (options[`${term}Column`] !== undefined) return isFlagged(table.columns[column], term, options);
  return (
    term === "mustOpen" ||
    (holdsFigures(table, column) &&
      !/^(cost[eos]?|custo|coût|kosten)(?!.*fi[xjs])(\P{L}|$)/iu.test(table.columns[column]))
  );
}

/** The value of each label, and the first row that contradicts an earlier one. */
function byLabel(cells: Float64Array, { labels, byRow }: End): { values: Float64Array; clash?: number } {
  const values = new Float64Array(labels.length).fill(NaN);
  for (const [row, cell] of cells.entries()) {
    if (Number.isNaN(cell)) continue;
    if (!Number.isNaN(values[byRow[row]]) && values[byRow[row]] !== cell) return { values, clash: row };
    values[byRow[row]] = cell;
  }
  return { values };
}
