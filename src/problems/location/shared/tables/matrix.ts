import { indexList } from "../../../../collections/arrays.js";
import { withoutFootnotes } from "../../../../io/table/footnotes.js";
import { extent, type Grid, keepRows, type Value } from "../../../../io/table/grid.js";
import { firstFullRow, settleHeader } from "../../../../io/table/header.js";
import { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { listOf } from "../../../../io/wording.js";
import type { LocationOptions } from "../options.js";
import { isTerm, type Reading } from "./columns.js";
import { distanceRules, type LabelledDistances, type Margin, respell, termsIn } from "./labels.js";
import { marginKind } from "./margins.js";
import {
  type Expectation,
  guessLabelsAbove,
  guessLabelsBeside,
  isCorner,
  isDistance,
} from "./matrix-labels.js";
import { findMargins, type Margins, remarkColumns, warnOfStrangers } from "./matrix-margins.js";
import { requireIds } from "./places.js";
import { withFullRows } from "./triangle.js";

/** Whether the rows and the columns of a grid have the same labels, its margins apart. */
export function isSquareMatrix(written: Grid, options: LocationOptions): boolean {
  const { rows } = withoutFootnotes(locate(withFullRows(written)), 0, { warn() {} });
  const places = (labels: readonly Value[]): string[] =>
    labels.filter((label) => !marginKind(label, options)).map(String);
  // A long table of points is told apart before its labels are looked at.
  if (extent(rows[0]) < 3 || rows.length > 2 * extent(rows[0]) + 2) return false;
  const remarks = remarkColumns(rows);
  const above = rows[0]
    .slice(0, extent(rows[0]))
    .filter((_, column) => column > 0 && !remarks.includes(column));
  const beside = places(rows.slice(1).map(([label]) => label));
  const known = new Set(respell(places(above), beside));
  return known.size > 1 && known.size === beside.length && beside.every((label) => known.has(label));
}

/** A matrix with labels above it, beside it, both or neither, and perhaps margins. An empty cell forbids its pair. */
export function readMatrix(ragged: Grid, expected: Expectation, reading: Reading): LabelledDistances {
  const { options, context } = reading;
  const written = withFullRows(ragged);
  const bare = written.rows.length === expected.clientCount && written.rows[0].slice(1).every(isDistance);
  const grid = bare ? written : withLabelsFirst(withoutFootnotes(locate(written), 0, context));
  const margins = findMargins(grid.rows, expected, reading);
  const { above, beside } = findLabels(grid, margins, expected, reading);
  const width = above ? extent(grid.rows[0]) : bareWidth(grid.rows, expected, beside);
  // Without labels above, the columns go by their numbers.
  const header = above ? grid.rows[0] : indexList(width).map((k) => k + 1);
  const tableOfRows = (keeps: (row: number) => boolean): Table => {
    const { rows, lines } = keepRows(grid, (row) => (row > 0 || !above) && keeps(row));
    const headed = { ...grid, rows: [header, ...rows], lines: lines && [grid.lines?.[0] ?? 1, ...lines] };
    return new Table(headed, { row: 0, present: true, totals: false }, options, context);
  };
  const table = tableOfRows((row) => !margins.rows.has(row));
  const columns = indexList(width).filter(
    (column) => (column > 0 || !beside) && !margins.columns.has(column),
  );
  checkShape(table, columns, options);
  const rowLabels = beside ? requireIds(table, 0) : undefined;
  const columnLabels = above ? columns.map((column) => table.columns[column]) : undefined;
  warnOfStrangers(grid.file, { rows: rowLabels, columns: columnLabels }, margins, expected, context);

  const marginsBeside = [...margins.columns].flatMap(([column, term]): Margin[] =>
    isTerm(term)
      ? [{ term, name: table.columns[column], along: "rows", values: () => termsIn(table, term, column) }]
      : [],
  );
  const marginsBelow = [...margins.rows].flatMap(([row, term]): Margin[] => {
    if (!isTerm(term)) return [];
    const values = (): Float64Array => {
      const line = tableOfRows((each) => each === row);
      return Float64Array.from(columns, (column) => termsIn(line, term, column)[0]);
    };
    return [{ term, name: String(grid.rows[row][0]), along: "columns", values }];
  });
  return {
    file: grid.file,
    kind: "matrix",
    rowCount: table.rowCount,
    columnCount: columns.length,
    rows: rowLabels,
    columns: columnLabels,
    margins: [...marginsBeside, ...marginsBelow],
    eachPair(visit) {
      for (const [site, column] of columns.entries()) {
        const distances = table.numbers(column, distanceRules);
        for (let row = 0; row < distances.length; row++) {
          if (distances[row] < Infinity && visit(row, site, distances[row]) === "stop") return;
        }
      }
    },
  };
}

/** The matrix without any title, or empty columns before its labels. A header that lacks its corner, as R writes it, is given one. */
function locate(grid: Grid): Grid {
  const { rows } = grid;
  // The first row of a lower triangle is as short as a title.
  const startsWithZero = String(rows[0][0]) === "0" && extent(rows[0]) === 1;
  const full = grid.labelled || startsWithZero ? 0 : firstFullRow(grid);
  const lacksCorner = (top: number): boolean =>
    rows[top]?.length > 1 &&
    rows.length > top + 1 &&
    rows[top][0] !== "" &&
    rows.slice(top + 1).every((row) => row.length === rows[top].length + 1) &&
    (top === full || (rows[top].every((cell) => cell !== "") && rows[full].slice(1).some(isDistance)));
  const top = [full - 1, full].find(lacksCorner);
  const cornered = top === undefined ? grid : { ...grid, rows: rows.with(top, ["", ...rows[top]]) };
  const matrix = keepRows(cornered, (row) => row >= (top ?? full));
  const last = matrix.rows[matrix.rows.length - 1];
  const indent = last.findIndex((cell) => cell !== "");
  const indented =
    indent > 0 && !isDistance(last[indent]) && matrix.rows.every((row) => extent(row.slice(0, indent)) === 0);
  return indented ? { ...matrix, rows: matrix.rows.map((row) => row.slice(indent)) } : matrix;
}

/** Where figures come before the only column of names, moves that to the front. */
function withLabelsFirst(grid: Grid): Grid {
  const [header, ...body] = grid.rows;
  if (isCorner(header[0]) || isDistance(header[0]) || !body.every(([first]) => isDistance(first)))
    return grid;
  const [column, rival] = remarkColumns(grid.rows);
  const areNames = column !== undefined && rival === undefined && body.every((row) => row[column]);
  return areNames
    ? { ...grid, rows: grid.rows.map((row) => [row[column], ...row.toSpliced(column, 1)]) }
    : grid;
}

/** Settles which labels there are, and warns of what was guessed or left out. */
function findLabels(
  grid: Grid,
  margins: Margins,
  expected: Expectation,
  { options, context }: Reading,
): { above: boolean; beside: boolean } {
  const inner = (row: readonly Value[]): readonly Value[] =>
    margins.columns.size > 0 ? row.filter((_, column) => !margins.columns.has(column)) : row;
  const rows = grid.rows.filter((_, row) => !margins.rows.has(row)).map(inner);
  const guess = margins.columns.size > 0 ? { present: true } : guessLabelsAbove(rows, expected);
  const above = settleHeader(grid, guess, options, context);
  const body = above ? rows.slice(1) : rows;
  const { present: beside, doubtful } =
    margins.rows.size > 0 || body.length === 0
      ? { present: true, doubtful: false }
      : guessLabelsBeside(above ? rows[0] : undefined, body, expected);
  if (doubtful) {
    const remedy = beside ? "holds distances, put a column of ids before it" : 'holds ids, head it "id"';
    context.warn(
      `The first column of ${grid.file} was read as ${beside ? "ids" : "distances"}. If it ${remedy}.`,
    );
  }
  const idle = (kinds: Margins["rows"], label: (k: number) => Value): string[] =>
    [...kinds].flatMap(([k, kind]) => (isTerm(kind) ? [] : quoted(String(label(k)))));
  const names = new Set([
    ...idle(margins.columns, (k) => grid.rows[0][k]),
    ...idle(margins.rows, (k) => grid.rows[k][0]),
  ]);
  if (names.size > 0) {
    context.warn(
      `Of ${grid.file}, ${listOf([...names])} was left out, as it is no client or site. If it is one, rename it.`,
    );
  }
  return { above, beside };
}

function checkShape(table: Table, columns: readonly number[], { symmetric }: LocationOptions): void {
  for (let row = 0; row < table.rowCount && !symmetric; row++) {
    if (!table.isCutShort(row)) continue;
    const expected = `Expected ${table.columns.length} cells, but the row stops short.`;
    table.fail(`${expected} For half a matrix, give --symmetric.`, row);
  }
  const seen = new Set([""]);
  for (const label of columns.map((column) => table.columns[column])) {
    if (seen.has(label))
      table.fail(`Each column needs a label of its own, but one has ${quoted(label)}.`, -1);
    seen.add(label);
  }
}

/** The longest row, but an empty last cell may be a forbidden pair as well as a stray delimiter. */
function bareWidth(rows: Grid["rows"], { siteCount = rows.length }: Expectation, beside: boolean): number {
  const filled = rows.reduce((widest, row) => Math.max(widest, extent(row)), 0);
  return Math.max(filled, Math.min(rows[0].length, siteCount + (beside ? 1 : 0)));
}
