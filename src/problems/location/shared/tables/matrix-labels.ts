import { isDuration } from "../../../../io/table/durations.js";
import { extent, type Grid, type Value } from "../../../../io/table/grid.js";
import { guessNumberedHeader, type HeaderGuess, isCounting, nameKey } from "../../../../io/table/header.js";
import { isEndless, isMissing, isNumber } from "../../../../io/table/numbers.js";
import { foldId } from "../../../../io/table/spelling.js";
import { labelNames, usualNames } from "./columns.js";
import { translatedNames } from "./translations.js";

type Rows = Grid["rows"];

/** What the other files lead one to expect, which tells labels that are numbers from distances. */
export interface Expectation {
  readonly clientCount?: number;
  readonly siteCount?: number;
  /** Of the clients and the sites. */
  readonly ids?: readonly string[];
}

const cornerKeys = new Set(
  [
    ...usualNames.id,
    ...usualNames.from,
    ...labelNames("clients"),
    "from/to",
    "index",
    "no",
    "nr",
    ...translatedNames.from,
    "unnamed: 0",
  ].map(nameKey),
);
/** Fewer numbers than this may rise by chance. */
const tellingRun = 3;
/** Numbers so many times all the distances are more likely postcodes than those of a remote place. */
const tellingRatio = 10;

export function isDistance(cell: Value): boolean {
  return isMissing(cell) || isEndless(cell) || isNumber(cell) || isDuration(cell);
}

/** Whether the first row of a matrix labels its columns. The rows are without their margins. */
export function guessLabelsAbove(rows: Rows, { clientCount }: Expectation): HeaderGuess {
  const [top, ...below] = rows;
  const [corner, ...rest] = top;
  if (extent(rest) > 0 && rest.every((cell) => cell === "" || !isDistance(cell))) return { present: true };
  const labels = rest.slice(0, extent(rest));
  if (clientCount !== undefined) {
    if (!isNumber(corner)) return { present: rows.length !== clientCount };
    const present = below.length === clientCount && areIds(labels);
    return { present, open: present, doubtful: present && !isCounting(labels) };
  }
  const beside = below.map(([label]) => label);
  if (isCorner(corner) || labels.some((cell) => !isDistance(cell)))
    return { present: true, open: corner === "" };
  if (hasZeroDiagonal(rows, 0) || hasZeroDiagonal(rows, 1) || !areIds(labels) || below.length === 0) {
    return { present: false, open: true };
  }
  if (hasZeroDiagonal(below, 0) || hasZeroDiagonal(below, 1)) return { present: true, open: true };
  if (isDistance(corner)) {
    const guess = guessNumberedHeader([corner, ...labels], below);
    return { ...guess, doubtful: guess.doubtful || standsOut([corner, ...labels], below) };
  }
  // The row is either a word above the ids and the sites' numbers, or a client and its distances.
  if (beside.every(isNumber)) return { present: true, open: true };
  if (isAlike(corner, beside)) return { present: false, open: true };
  const present = isCounting(labels) || (labels.length >= tellingRun && rises(labels)) || hasFractions(below);
  return { present, open: true, doubtful: true };
}

/** Whether the first column of a matrix labels its rows, given its header if it has one. */
export function guessLabelsBeside(
  header: readonly Value[] | undefined,
  body: Rows,
  { siteCount, ids = [] }: Expectation,
): { present: boolean; doubtful?: boolean } {
  const first = body.map(([label]) => label);
  const isWord = (cell: Value): boolean => !isDistance(cell);
  if (header ? isCorner(header[0]) || first.some(isWord) : first.every(isWord)) return { present: true };
  const width = extent(header ?? body[0]);
  if (!areIds(first) || width < 2 || hasZeroDiagonal(body, 0)) return { present: false };
  const known = new Set(ids.map(foldId));
  const listed = first.every((cell) => known.has(foldId(String(cell))));
  if (width === siteCount) return { present: false, doubtful: listed && standsOut(first, body) };
  if (listed || hasZeroDiagonal(body, 1) || (header && width - 1 === siteCount)) return { present: true };
  const counting = first.length >= tellingRun && isCounting(first);
  if (!header)
    return {
      present: counting && (hasFractions(body) || width - 1 === siteCount),
      doubtful: standsOut(first, body),
    };
  const [corner, ...labels] = header.slice(0, width);
  if (isAlike(corner, labels)) return { present: counting && isNumber(corner), doubtful: counting };
  const mayBeSquare =
    body.length === width && !counting && (labels.length < 2 || !isAlike(labels[0], labels));
  return { present: (rises(first) && !mayBeSquare) || hasFractions(body), doubtful: !counting };
}

export function isCorner(cell: Value): boolean {
  return cell === "" || cornerKeys.has(nameKey(cell)) || String(cell).includes("\\");
}

/** Whether numbers could be ids: whole, and all different. */
function areIds(cells: readonly Value[]): boolean {
  return cells.every((cell) => /^\d+(\.0+)?$/.test(String(cell))) && new Set(cells).size === cells.length;
}

/** Whether numbers look more like ids than like the distances of some rows: by counting up, or by being whole or huge. */
function standsOut(cells: readonly Value[], rows: Rows): boolean {
  if (cells.length < 2 || !areIds(cells)) return false;
  if (cells.length >= tellingRun && cells.every((cell, k) => Number(cell) === Number(cells[0]) + k))
    return true;
  const least = cells.reduce<number>((low, cell) => Math.min(low, Number(cell)), Infinity);
  const isDwarfed = (row: readonly Value[]): boolean =>
    row.slice(1).every((cell) => tellingRatio * Number(cell) < least);
  return rows.every((row) => hasFractions([row])) || rows.every(isDwarfed);
}

function rises(cells: readonly Value[]): boolean {
  return cells.every((cell, k) => k === 0 || Number(cell) > Number(cells[k - 1]));
}

function hasFractions(rows: Rows): boolean {
  return rows.some((row) => row.some((cell, column) => column > 0 && /\d[.,]\d*[1-9]/.test(String(cell))));
}

/** Whether a label is one of a series with the others, as DC1 is with DC2, or A with B. */
export function isAlike(label: Value, others: readonly Value[]): boolean {
  const stem = (cell: Value): string =>
    String(cell)
      .replace(/\d+/g, "#")
      .replace(/(^|[ _])\p{L}$/u, "$1@");
  return others.every((other) => stem(other) === stem(label));
}

/** Whether the rows are the distances among some places, after `offset` columns of labels. */
function hasZeroDiagonal(rows: Rows, offset: number): boolean {
  const isZero = (cell: Value = ""): boolean => /^0+([.,]0+)?$/.test(String(cell));
  return (
    rows.length > 1 && rows.every((row, k) => extent(row) <= rows.length + offset && isZero(row[k + offset]))
  );
}
