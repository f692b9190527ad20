import { indices } from "../../../../collections/arrays.js";
import type { MatrixSpace } from "../../../../geometry/space.js";
import { inputLimits } from "../../../../io/limits.js";
import type { Reading } from "./columns.js";
import { type LabelledDistances, positionsOf } from "./labels.js";

/** Between two places, one distance says nothing of a pattern. */
const fewestPlaces = 3;

/** Assumes `--symmetric` where every pair of places is given exactly one way, and suggests it where some are. */
export function withAssumedSymmetry(given: LabelledDistances, reading: Reading): Reading {
  const { options, context } = reading;
  const pattern = options.symmetric === undefined ? oneWayPattern(given) : undefined;
  if (pattern === "half") {
    context.warn(
      `${given.file} gives each distance one way only, and it was taken to hold both ways. To confirm that give ` +
        "--symmetric, or to forbid the way back give --no-symmetric.",
    );
    return { context, options: { ...options, symmetric: true } };
  }
  if (pattern === "sparse" && options.sites === undefined) {
    context.warn(
      `${given.file} gives no distance both ways, so each way back is forbidden. If distances hold both ways give ` +
        "--symmetric, and otherwise --no-symmetric.",
    );
  }
  return reading;
}

/** Whether no pair is given both ways, though rows and columns share places; and if so whether every pair is given. */
function oneWayPattern(given: LabelledDistances): "half" | "sparse" | undefined {
  const { rows, columns, rowCount, columnCount } = given;
  const places = rows && columns && [...new Set([...rows, ...columns])];
  const count = places?.length ?? rowCount;
  const shared = places ? count < rowCount + columnCount : rowCount === columnCount;
  if (!shared || count < fewestPlaces || count * count > inputLimits.matrixEntries) return undefined;
  const placeOfColumn = places ? positionsOf(columns, places) : indices(count);
  // A bit for each pair, which holds the lesser place first. The rows come first among the places.
  const directions = [0, 1].map(() => new Uint8Array(Math.ceil((count * count) / 8)));
  let pairs = 0;
  let oneWay = true;
  let chained = !places;
  const isColumn = new Set(placeOfColumn);
  given.eachPair((from, column, distance) => {
    const to = placeOfColumn[column];
    const pair = Math.min(from, to) * count + Math.max(from, to);
    const [byte, bit] = [pair >>> 3, 1 << (pair & 7)];
    const [ahead, back] = from < to ? directions : directions.toReversed();
    oneWay = from === to ? distance === 0 : !(back[byte] & bit);
    if (!oneWay) return "stop";
    if (from === to || ahead[byte] & bit) return undefined;
    ahead[byte] |= bit;
    pairs++;
    chained ||= isColumn.has(from) || given.kind === "matrix";
    return undefined;
  });
  if (!oneWay || !chained || pairs < 2) return undefined;
  return pairs === (count * (count - 1)) / 2 ? "half" : "sparse";
}

/** Mirrors a square matrix that has only zeros on one side of its diagonal, as `numpy.tril` leaves it. */
export function mirrorZeroHalf(
  { values, siteCount: count }: MatrixSpace,
  file: string,
  { options, context }: Reading,
): void {
  if (count < fewestPlaces || options.symmetric === false) return;
  const isZero = (rowStep: number, columnStep: number): boolean => {
    for (let row = 0; row < count; row++) {
      for (let column = 0; column <= row; column++)
        if (values[row * rowStep + column * columnStep] !== 0) return false;
    }
    return true;
  };
  if (isZero(count, 1) === isZero(1, count)) return;
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < row; column++) {
      const [ahead, back] = [row * count + column, column * count + row];
      values[ahead] += values[back];
      values[back] = values[ahead];
    }
  }
  if (options.symmetric) return;
  context.warn(
    `Half of the matrix in ${file} is zeros, and was taken to mirror the other half. To confirm that give ` +
      "--symmetric, or to keep the zeros give --no-symmetric.",
  );
}
