import { matrixSpace } from "../../../../geometry/space.js";
import { lineWidths, Scanner } from "../../../../io/scanner.js";
import type { Source } from "../../../../io/source.js";
import { extent, type Grid } from "../../../../io/table/grid.js";
import { firstFullRow, mostNames } from "../../../../io/table/header.js";
import type { TableRequest } from "../../../../io/table/options.js";
import { openSheet, readGrid, tableOf } from "../../../../io/table/read.js";
import { headOf } from "../../../../io/text.js";
import { type LocationData, pointsOf } from "../data.js";
import { matrixEntry } from "../formats/capacitated.js";
import { checkMatrixSize } from "../validate.js";
import { draftWithDistances } from "./align.js";
import { Columns, type Reading, requestFor, usualNames } from "./columns.js";
import { findEnds, guessEnds, readFromTo, warnOfGuessedEnds } from "./from-to.js";
import type { LabelledDistances } from "./labels.js";
import { readMatrix } from "./matrix.js";
import { isDistance } from "./matrix-labels.js";
import { mirrorZeroHalf } from "./symmetry.js";

/** Replaces the distances by those of a file: bare numbers, a matrix or a from-to table. */
export async function withDistances(
  data: LocationData,
  path: string,
  reading: Reading,
): Promise<LocationData> {
  const { options, context } = reading;
  const { source, ...naming } = await openSheet(path, context);
  const { clientCount, siteCount } = data.space;
  const points = pointsOf(data);
  if (!options.symmetric && options.header === undefined && isBare(source)) {
    const space = matrixSpace(clientCount, siteCount, readBare(source, clientCount, siteCount));
    if (data.sameSites) mirrorZeroHalf(space, source.name, reading);
    return { ...data, points, space };
  }
  const names = [...endNames(reading).flat(), ...usualNames.distance];
  const request = { ...requestFor("distances", options), ...naming, names };
  const grid = await readGrid(source, request, context);
  const ids = [...(data.clientIds ?? []), ...(data.siteIds ?? [])];
  const given =
    readPairs(grid, request, data, ids, reading) ??
    readMatrix(grid, { clientCount, siteCount, ids }, reading);
  return { ...data, ...draftWithDistances({ ...data, points }, given, reading) };
}

function endNames({ options: { fromColumn, toColumn } }: Reading): (readonly string[])[] {
  return [fromColumn ? [fromColumn] : usualNames.from, toColumn ? [toColumn] : usualNames.to];
}

/** The distances of a from-to table, which is known by its names or by its shape; nothing for a matrix. */
function readPairs(
  grid: Grid,
  request: TableRequest,
  { space: { clientCount, siteCount } }: LocationData,
  ids: readonly string[],
  reading: Reading,
): LabelledDistances | undefined {
  const { options, context } = reading;
  const [from, to] = endNames(reading).map((names) => mostNames(grid, names));
  // A matrix may have "customer" in its corner and a site called "depot", but then its shape gives it away.
  const fits =
    grid.rows.length - from.row === clientCount + 1 && grid.rows[from.row].length === siteCount + 1;
  const named =
    options.fromColumn ||
    options.toColumn ||
    (from.count > 0 && to.count > 0 && from.row === to.row && (!fits || siteCount === 2));
  if (!named && !isShapedAsPairs(grid, ids, clientCount)) return undefined;
  const columns = new Columns(tableOf(grid, request, context), "distances", options);
  const found = findEnds(columns);
  if (found) return readFromTo(columns, found, ids, reading);
  if (named) columns.fail("The pairs need two columns", "Give --from-column and --to-column.");
  const ends = guessEnds(columns) ?? [0, 1];
  warnOfGuessedEnds(columns, ends, reading);
  return readFromTo(columns, ends, ids, reading);
}

/** Whether the first two columns hold ids. A matrix has no words in its second column, and no client twice. */
function isShapedAsPairs(grid: Grid, ids: readonly string[], clientCount: number): boolean {
  const body = grid.rows.slice(firstFullRow(grid) + 1);
  if (body.length === 0 || extent(body[0]) < 3 || body.some((row) => !row[0] && row[0] !== 0)) return false;
  if (body.every((row) => !isDistance(row[1] ?? "")))
    return extent(body[0]) === 3 || body.length > clientCount;
  const known = new Set(ids);
  const origins = body.map(([label]) => String(label));
  return (
    body.length > clientCount && new Set(origins).size <= clientCount && origins.every((id) => known.has(id))
  );
}

/** Numbers between blanks, without labels or gaps, which the scanner reads far faster than a table. */
function isBare(source: Source): boolean {
  if (/[^\d\s.eE+-]|[\t\n]\t\d|^\t|-\s/.test(headOf(source, 1 << 24).trimEnd())) return false;
  const [first, second, third] = lineWidths(source, 3);
  const isTriangle = Math.abs(second - first) === 1 && third - second === second - first;
  return !isTriangle && !(first > 1 && second === first + 1 && (third ?? second) === second);
}

function readBare(source: Source, clientCount: number, siteCount: number): Float64Array {
  checkMatrixSize(clientCount, siteCount, { file: source.name });
  const scanner = new Scanner(source);
  const size = `${clientCount} × ${siteCount} distances`;
  const width = scanner.countOnLine();
  const surplus = scanner.countRemaining() - clientCount * siteCount;
  if (surplus === width && width <= 2 && Number(scanner.peek()) === clientCount) scanner.readLine();
  else if (
    width === clientCount &&
    siteCount % width !== 0 &&
    lineWidths(source, siteCount + 1).length === siteCount
  ) {
    scanner.fail(
      `Expected ${size}, with a row for each client, but the rows are sites. Transpose the matrix.`,
    );
  }
  const values = scanner.numbers(clientCount * siteCount, matrixEntry(siteCount), { lowest: 0 });
  scanner.expectEnd(size);
  return values;
}
