import { Random } from "../../../runtime/random.js";

const sampleSize = 1000;
const powerIterations = 30;

/** Puts points on a page: as they are up to two dimensions, and beyond that along their first two principal axes. */
export function planeProjection(
  points: Float64Array,
  dimension: number,
): (point: ArrayLike<number>) => [number, number] {
  if (dimension <= 2) return (point) => [point[0], dimension === 2 ? point[1] : 0];
  const rows = centredSample(points, dimension);
  const random = new Random(1);
  const randomAxis = (): Float64Array => Float64Array.from({ length: dimension }, () => random.normal());
  const first = principalAxis(rows, randomAxis());
  for (const row of rows) addMultiple(row, -dot(row, first), first);
  const second = principalAxis(rows, randomAxis());
  return (point) => [dot(point, first), dot(point, second)];
}

function centredSample(points: Float64Array, dimension: number): Float64Array[] {
  const stride = dimension * Math.ceil(points.length / dimension / sampleSize);
  const rows: Float64Array[] = [];
  for (let at = 0; at < points.length; at += stride) rows.push(points.slice(at, at + dimension));
  const mean = new Float64Array(dimension);
  for (const row of rows) addMultiple(mean, 1 / rows.length, row);
  for (const row of rows) addMultiple(row, -1, mean);
  return rows;
}

/** Power iteration on XᵀX. Rows without any spread give the zero vector. */
function principalAxis(rows: readonly Float64Array[], start: Float64Array): Float64Array {
  let axis = start;
  for (let round = 0; round < powerIterations; round++) {
    const image = new Float64Array(axis.length);
    for (const row of rows) addMultiple(image, dot(row, axis), row);
    const length = Math.sqrt(dot(image, image)) || 1;
    axis = image.map((value) => value / length);
  }
  return axis;
}

function dot(a: ArrayLike<number>, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < b.length; k++) total += a[k] * b[k];
  return total;
}

function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
}
