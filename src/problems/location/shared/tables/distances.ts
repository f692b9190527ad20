import { matrixSpace } from "../../../../geometry/space.js";
import { lineWidths, Scanner } from "../../../../io/scanner.js";
import type { Source } from "../../../../io/source.js";
import { mostNames } from "../../../../io/table/header.js";
import { openSheet, readGrid, tableOf } from "../../../../io/table/read.js";
import { headOf } from "../../../../io/text.js";
import type { LocationData } from "../data.js";
import { matrixEntry } from "../formats/capacitated.js";
import { checkMatrixSize } from "../validate.js";
import { align } from "./align.js";
import { Columns, type Reading, usualNames } from "./columns.js";
import { readFromTo } from "./from-to.js";
import type { LabelledDistances } from "./labels.js";
import { readMatrix } from "./matrix.js";

/** Replaces the distances by those of a file: bare numbers, a matrix or a from-to table. */
export async function withDistances(
  data: LocationData,
  path: string,
  reading: Reading,
): Promise<LocationData> {
  const { options, context } = reading;
  const { source, sheet } = await openSheet(path, context);
  const { clientCount, siteCount } = data.space;
  const points = data.space.kind === "points" ? data.space : data.points;
  if (!options.symmetric && isBare(source)) {
    return {
      ...data,
      points,
      space: matrixSpace(clientCount, siteCount, readBare(source, clientCount, siteCount)),
    };
  }
  const { fromColumn, toColumn } = options;
  const ends = [fromColumn ? [fromColumn] : usualNames.from, toColumn ? [toColumn] : usualNames.to];
  const request = { ...options, sheet, names: [...ends.flat(), ...usualNames.distance] };
  const grid = await readGrid(source, request, context);
  const [from, to] = ends.map((names) => mostNames(grid, names));
  // A matrix may have "customer" in its corner and a site called "depot", but then its shape gives it away.
  const fits =
    grid.rows.length - from.row === clientCount + 1 && grid.rows[from.row].length === siteCount + 1;
  const paired =
    fromColumn ||
    toColumn ||
    (from.count > 0 && to.count > 0 && from.row === to.row && (!fits || siteCount === 2));
  let given: LabelledDistances;
  if (paired) {
    const columns = new Columns(tableOf(grid, request, context), "distances", options);
    given =
      readFromTo(columns) ??
      columns.fail("The pairs need two columns", "Give --from-column and --to-column.");
  } else given = readMatrix(grid, data.space, reading);
  return { ...data, ...align({ ...data, points }, given, reading) };
}

/** Numbers between blanks, without labels or gaps, which the scanner reads far faster than a table. */
function isBare(source: Source): boolean {
  if (/[^\d\s.eE+-]|[\t\n]\t\d|^\t|-\s/.test(headOf(source, 1 << 24).trimEnd())) return false;
  const [first, second, third] = lineWidths(source, 3);
  return !(first > 1 && second === first + 1 && (third ?? second) === second);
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
