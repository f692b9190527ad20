import { extent, type Grid, type Value } from "../../../../io/table/grid.js";
import { isDistance } from "./matrix-labels.js";

/** Two rows of different lengths may be a slip. */
const fewestSteps = 3;

/**
 * Where each row of distances is a cell longer than the one before, or each a cell shorter, puts in the empty cells of
 * the other half: after a lower triangle, and before an upper one.
 */
export function withFullRows(grid: Grid): Grid {
  const { rows } = grid;
  const labels = rows.slice(1).every(([first]) => !isDistance(first)) ? 1 : 0;
  const start = rows[0].slice(labels).every(isDistance) ? 0 : 1;
  const body = rows.slice(start);
  if (body.length < fewestSteps) return grid;
  const step = body[1].length - body[0].length;
  if (Math.abs(step) !== 1 || body.some((row, k) => row.length !== body[0].length + k * step)) return grid;

  // A header may lack its corner, and a triangle its diagonal.
  const places = start === 1 ? Math.max(body.length, extent(rows[0]) - labels) : body.length;
  const longest = body[step > 0 ? body.length - 1 : 0].length;
  const width = Math.max(labels + places, longest);
  const filled = body.map((row): Value[] => {
    const blanks = new Array<Value>(width - row.length).fill("");
    return step > 0 ? [...row, ...blanks] : row.toSpliced(labels, 0, ...blanks);
  });
  return { ...grid, rows: [...rows.slice(0, start), ...filled] };
}
