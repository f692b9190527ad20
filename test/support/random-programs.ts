import { MatrixBuilder } from "../../src/model/matrix-builder.js";
import type { SparseModel } from "../../src/model/sparse.js";
import { Random } from "../../src/runtime/random.js";

/**
 * A seeded sparse model with equations, ranges, pairs, repeated rows, big-M rows and free columns. Most have a solution,
 * since the sides are laid around a point, and none is unbounded. `wholeShare` of the columns are integer.
 */
export function randomProgram(
  seed: number,
  columns: number,
  rowCount: number,
  wholeShare: number,
): SparseModel {
  const random = new Random(seed);
  const draw = (make: (j: number) => number) => Float64Array.from({ length: columns }, (_, j) => make(j));
  const integer = Uint8Array.from(draw(() => Number(random.next() < wholeShare)));
  const lower = draw(() => (random.next() < 0.7 ? 0 : -2));
  const upper = draw((j) => lower[j] + (random.next() < 0.6 ? 1 : random.integer(0, 6)));
  const point = draw((j) => random.integer(lower[j], upper[j]));
  const rows = new MatrixBuilder();
  const [rowLower, rowUpper]: number[][] = [[], []];
  let entries: [number, number][] = [];
  const add = (below: number, above: number) => {
    const activity = entries.reduce((sum, [j, value]) => sum + value * point[j], 0);
    for (const [j, value] of entries) rows.add(j, value);
    rows.close();
    rowLower.push(activity - below);
    rowUpper.push(activity + above);
  };
  for (let row = 0; row < rowCount; row++) {
    const length = Math.min(columns, random.integer(1, 6));
    const coefficient = () => [1, -1, 1, 2, -3, 0.5, 7, -40][random.below(8)];
    entries =
      row > 0 && random.next() < 0.15
        ? entries.map(([j, value]) => [j, -2 * value])
        : Array.from(random.sample(columns, length), (j) => [j, coefficient()]);
    const room = random.next() < 1 / rowCount ? -1.5 : random.integer(0, 3);
    const kind = random.below(7);
    if (kind === 0) add(0, 0);
    else add(kind < 4 ? Infinity : kind === 4 ? 2 : room, kind > 4 ? Infinity : room);
  }
  for (let j = 0; j < columns; j += 5) {
    // The bounds move into a row with a neighbour, which still holds the column in.
    entries = [
      [j, 1],
      [(j + 1) % columns, 2],
    ];
    add(3, 3);
    if (j + 1 < columns) [lower[j], upper[j]] = [-Infinity, Infinity];
  }
  return {
    sense: seed % 2 ? "maximize" : "minimize",
    offset: 10,
    cost: draw(() => (random.next() < 0.3 ? 0 : random.integer(-9, 9))),
    lower,
    upper,
    integer,
    rows: rows.build(),
    rowLower: Float64Array.from(rowLower),
    rowUpper: Float64Array.from(rowUpper),
  };
}
