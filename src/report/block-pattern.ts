import type { SparseModel } from "../model/sparse.js";

/** Which block each row and column of a model belongs to, counted from 0. Linking ones have −1. */
interface Blocks {
  readonly description: string;
  readonly blockOfRow: Int32Array;
  readonly blockOfColumn: Int32Array;
}

/** A model's matrix in block order, with the linking rows and columns first, and reduced to what a picture can show. */
export interface BlockPattern {
  /** The blocks, their kinds and the linking rows, in words. */
  readonly description: string;
  /** The first row of each block in this order, and lastly the number of rows. The rows before the first are linking. */
  readonly rowStarts: readonly number[];
  /** The same for the columns. */
  readonly columnStarts: readonly number[];
  /** The number of cells across and down. In a small matrix each is one entry. */
  readonly grid: readonly [across: number, down: number];
  /** For each line of the grid, its stretches of cells with a non-zero: the first cell and the length of each in turn. */
  readonly lines: readonly (readonly number[])[];
}

/** About two pixels a cell, whatever the size of the model. */
const finestGrid = { across: 400, down: 240 };

export function blockPattern(
  { rows }: SparseModel,
  { description, blockOfRow, blockOfColumn }: Blocks,
): BlockPattern {
  const greater = (a: number, b: number): number => Math.max(a, b);
  const count = 1 + greater(blockOfRow.reduce(greater, -1), blockOfColumn.reduce(greater, -1));
  const byRow = blockOrder(blockOfRow, count);
  const byColumn = blockOrder(blockOfColumn, count);
  const across = Math.min(finestGrid.across, blockOfColumn.length);
  const down = Math.min(finestGrid.down, blockOfRow.length);
  const filled = new Uint8Array(across * down);
  for (let i = 0; i < blockOfRow.length; i++) {
    const line = across * Math.floor((down * byRow.places[i]) / blockOfRow.length);
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      filled[line + Math.floor((across * byColumn.places[rows.indices[k]]) / blockOfColumn.length)] = 1;
    }
  }
  const lines = Array.from({ length: down }, (_, y) =>
    stretches(filled.subarray(y * across, (y + 1) * across)),
  );
  return { description, rowStarts: byRow.starts, columnStarts: byColumn.starts, grid: [across, down], lines };
}

/** A counting sort by block, which keeps the model's order within each. */
function blockOrder(blockOf: Int32Array, count: number): { places: Int32Array; starts: number[] } {
  const next = new Int32Array(count + 2);
  for (const block of blockOf) next[block + 2]++;
  for (let b = 1; b < next.length; b++) next[b] += next[b - 1];
  const starts = Array.from(next.subarray(1));
  return { places: blockOf.map((block) => next[block + 1]++), starts };
}

function stretches(cells: Uint8Array): number[] {
  const found: number[] = [];
  for (let x = 0; x < cells.length; x++) {
    if (cells[x] && cells[x - 1]) found[found.length - 1]++;
    else if (cells[x]) found.push(x, 1);
  }
  return found;
}
