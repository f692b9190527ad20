import { extent, type Grid, type Value } from "../../../../io/table/grid.js";
import { endsInTotals, firstFullRow, nameKey } from "../../../../io/table/header.js";
import { isEndless, isMissing, isNumber } from "../../../../io/table/numbers.js";
import { Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { labelNames, type Reading, usualNames } from "./columns.js";
import { type LabelledDistances, respell } from "./labels.js";
import { requireIds } from "./places.js";

/** What the other files lead one to expect, which tells labels that are numbers from distances. */
export interface Expectation {
  readonly clientCount?: number;
  readonly siteCount?: number;
}

const cornerKeys = new Set(
  [...usualNames.id, ...usualNames.from, ...labelNames("clients"), "from/to"].map(nameKey),
);

/** Whether the rows and the columns of a grid have the same labels. */
export function isSquareMatrix(grid: Grid): boolean {
  const { rows, top } = locate(grid);
  const labels = rows[top].slice(1, extent(rows[top])).map(String);
  const surplus = rows.length - top - 1 - labels.length;
  if (labels.length < 2 || surplus < 0 || surplus > 1) return false;
  if (surplus === 1 && !endsInTotals(rows.slice(top + 1))) return false;
  const beside = rows.slice(top + 1, rows.length - surplus).map(([label]) => String(label));
  const known = new Set(respell(labels, beside));
  return known.size === labels.length && beside.every((label) => known.has(label));
}

/** A matrix with labels above it, beside it, both or neither. An empty cell forbids its pair. */
export function readMatrix(
  grid: Grid,
  expected: Expectation,
  { options, context }: Reading,
): LabelledDistances {
  const bare = grid.rows.length === expected.clientCount && grid.rows[0].slice(1).every(isDistance);
  const { rows, top } = bare ? { rows: grid.rows, top: 0 } : locate(grid);
  const { above, beside } = findLabels(rows.slice(top), expected);
  const width = above ? extent(rows[top]) : bareWidth(rows.slice(top), expected, beside);
  // Without labels above, the columns go by their numbers.
  const numbers = Array.from({ length: width }, (_, k) => k + 1);
  const body = above
    ? { ...grid, rows }
    : {
        ...grid,
        rows: [numbers, ...rows.slice(top)],
        lines: grid.lines?.slice(top).toSpliced(0, 0, grid.lines[top]),
      };
  const table = new Table(body, { row: above ? top : 0, present: true }, { ...options, warn: context.warn });
  for (let row = 0; row < table.rowCount; row++) {
    if (!table.isCutShort(row) || options.symmetric) continue;
    table.fail(`Expected ${width} cells, but the row stops short. For half a matrix, give --symmetric.`, row);
  }

  const first = beside ? 1 : 0;
  const labels = table.columns.slice(first);
  const seen = new Set([""]);
  for (const label of labels) {
    if (seen.has(label))
      table.fail(`Each column needs a label of its own, but one has ${quoted(label)}.`, -1);
    seen.add(label);
  }
  return {
    file: grid.file,
    kind: "matrix",
    rowCount: table.rowCount,
    columnCount: labels.length,
    rows: beside ? requireIds(table, 0) : undefined,
    columns: above ? labels : undefined,
    eachPair(visit) {
      for (const column of labels.keys()) {
        const distances = table.numbers(first + column, { lowest: 0, missing: Infinity });
        for (let row = 0; row < distances.length; row++) {
          if (distances[row] < Infinity) visit(row, column, distances[row]);
        }
      }
    },
  };
}

/** Where the matrix starts below any title. A header that lacks its corner, as R writes it, is given one. */
function locate(grid: Grid): { rows: Grid["rows"]; top: number } {
  const { rows } = grid;
  const full = grid.labelled ? 0 : firstFullRow(grid);
  const lacksCorner = (top: number): boolean =>
    rows[top]?.length > 1 &&
    rows.length > top + 1 &&
    rows[top][0] !== "" &&
    rows.slice(top + 1).every((row) => row.length === rows[top].length + 1) &&
    (top === full || (rows[top].every((cell) => cell !== "") && rows[full].slice(1).some(isDistance)));
  const top = [full - 1, full].find(lacksCorner);
  return top === undefined ? { rows, top: full } : { rows: rows.with(top, ["", ...rows[top]]), top };
}

function isDistance(cell: Value): boolean {
  return isMissing(cell) || isEndless(cell) || isNumber(cell);
}

function findLabels(rows: Grid["rows"], expected: Expectation): { above: boolean; beside: boolean } {
  const [[corner, ...rest], ...below] = rows;
  const counting = rest.length > 0 && rest.every((cell, k) => Number(cell) === Number(rest[0]) + k);
  const above =
    (rest.length > 0 && rest.every((cell) => cell === "" || !isDistance(cell)) && extent(rest) > 0) ||
    (!isNumber(corner) && rows.length !== expected.clientCount) ||
    (counting && below.length === expected.clientCount);
  const named = below.length > 0 ? below.every(([cell]) => !isDistance(cell)) : !isDistance(corner);
  const width = extent(rows[0]);
  const cornered =
    corner === "" || cornerKeys.has(nameKey(corner)) || width !== (expected.siteCount ?? below.length);
  return { above, beside: named || (above && cornered) };
}

/** The longest row, but an empty last cell may be a forbidden pair as well as a stray delimiter. */
function bareWidth(rows: Grid["rows"], { siteCount = rows.length }: Expectation, beside: boolean): number {
  const filled = rows.reduce((widest, row) => Math.max(widest, extent(row)), 0);
  return Math.max(filled, Math.min(rows[0].length, siteCount + (beside ? 1 : 0)));
}
