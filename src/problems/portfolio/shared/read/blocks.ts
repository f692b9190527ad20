import type { ReadContext } from "../../../../io/source.js";
import { isDate } from "../../../../io/table/dates.js";
import { extent, type Grid, keepRows, type Value } from "../../../../io/table/grid.js";
import { findHeader } from "../../../../io/table/header.js";
import { isMissing, isNumber } from "../../../../io/table/numbers.js";

/** A header's row, and the rows of figures under it. */
interface Block {
  readonly header: number;
  readonly rows: number[];
}

/**
 * The longest of the tables that a file holds one below the other, without the notes at its end. Kenneth French's
 * library puts annual figures below the monthly ones. A header that merely comes again, as in joined files, starts none.
 */
export function mainBlock(grid: Grid, names: readonly string[], { warn }: ReadContext): Grid {
  const { rows, lines } = grid;
  const { row: top } = findHeader(grid, names);
  const blocks: Block[] = [{ header: top, rows: [] }];
  let texts: number[] = [];
  for (let row = top + 1; row < rows.length; row++) {
    if (!rows[row].some(isFigure)) {
      texts.push(row);
      continue;
    }
    const current = blocks[blocks.length - 1];
    const header =
      current.rows.length > 0 ? texts.findLast((text) => isHeader(rows[text], rows[row])) : undefined;
    const goesOn = header !== undefined && texts.length === 1 && isRepeat(rows, current, header, row);
    // Text amid the figures stays, so that it is reported with its line.
    if (header === undefined) current.rows.push(...texts, row);
    else if (goesOn) current.rows.push(row);
    else blocks.push({ header, rows: [row] });
    texts = [];
  }
  const main = blocks.reduce((longest, block) => (block.rows.length > longest.rows.length ? block : longest));
  if (main.rows.length === 0) return grid;
  const lineOf = (row: number): number => lines?.[row] ?? row + 1;
  const span = `lines ${lineOf(main.header)} to ${lineOf(main.rows[main.rows.length - 1])}`;
  if (blocks.length > 1) {
    warn(
      `${grid.file} holds ${blocks.length} tables, and the longest was read, in ${span}. For another, save it by itself.`,
    );
  } else if (texts.length > 0) {
    warn(
      `Of ${grid.file}, ${span} were read, and the rest was taken for notes. If it is data, give it dates.`,
    );
  }
  const kept = new Set([main.header, ...main.rows]);
  return keepRows(grid, (row) => kept.has(row) || (row < top && main.header === top));
}

function isFigure(cell: Value): boolean {
  return isNumber(cell) || isDate(cell);
}

/** Whether a row of text has a name for each figure of the row below, its date apart. */
function isHeader(row: readonly Value[], below: readonly Value[]): boolean {
  return (
    extent(row) > 1 &&
    extent(row) >= extent(below) &&
    row.slice(1, extent(row)).every((cell) => !isMissing(cell))
  );
}

/** Whether a header is the block's own again, above dates of the same kind. */
function isRepeat(rows: Grid["rows"], block: Block, header: number, next: number): boolean {
  const isYear = (row: number): boolean => /^\d{4}$/.test(String(rows[row][0]));
  return rows[header].join() === rows[block.header].join() && isYear(next) === isYear(block.rows[0]);
}
