import type { ReadContext } from "../source.js";
import { quoted } from "../text.js";
import { extent, type Grid, keepRows } from "./grid.js";
import { isNumber } from "./numbers.js";

/** Leaves out the notes below a table: rows with a single text, after an empty line. */
export function withoutFootnotes(grid: Grid, headerRow: number, { warn }: Pick<ReadContext, "warn">): Grid {
  const { rows, lines } = grid;
  if (!lines || extent(rows[headerRow]) < 2) return grid;
  const isNote = (row: number): boolean => {
    const filled = rows[row].filter((cell) => cell !== "");
    return filled.length === 1 && !isNumber(filled[0]);
  };
  let end = rows.length;
  for (let row = rows.length - 1; row > headerRow + 1 && isNote(row); row--) {
    if (lines[row] > lines[row - 1] + 1) end = row;
  }
  if (end === rows.length) return grid;
  warn(
    `From line ${lines[end]} (${quoted(rows[end].join(""))}), ${grid.file} was taken for notes and left out. ` +
      "If they are data, fill in their other cells.",
  );
  return keepRows(grid, (row) => row < end);
}
