/** Trimmed text, "" where empty. A number only where the file itself says that it is one, as xlsx and JSON do. */
export type Value = string | number;

/** The rows of a table as a file holds them, without the empty ones, before a header is told from the data. */
export interface Grid {
  readonly file: string;
  /** Rows may differ in length. */
  readonly rows: readonly (readonly Value[])[];
  /** By row, its line from 1. JSON has none. */
  readonly lines?: readonly number[];
  /** What separates the cells of a text file. */
  readonly delimiter?: string;
  /** The name of a workbook's sheet. */
  readonly sheet?: string;
  /** Whether the first row is known to be the header. */
  readonly labelled?: boolean;
}

/** A cell of JSON or of a workbook. */
export function toValue(cell: unknown): Value {
  if (typeof cell === "number") return cell;
  if (typeof cell === "string") return cell.trim().normalize();
  if (typeof cell === "boolean") return String(cell);
  if (cell === null || cell === undefined) return "";
  if (!(cell instanceof Date)) return Array.isArray(cell) ? "[…]" : "{…}";
  return Number.isNaN(cell.getTime()) ? "" : cell.toISOString().replace(/(T00:00:00)?\.\d+Z$/, "");
}

/** The grid with some of its rows, which keep their lines. */
export function keepRows(grid: Grid, keeps: (row: number) => boolean): Grid {
  const kept = (_: unknown, row: number): boolean => keeps(row);
  return { ...grid, rows: grid.rows.filter(kept), lines: grid.lines?.filter(kept) };
}

/** The length of a row without the empty cells at its end. */
export function extent(row: readonly Value[]): number {
  return row.findLastIndex((cell) => cell !== "") + 1;
}

/** The most frequent of some counts, the largest on a tie, and how often it occurs. */
export function commonest(counts: readonly number[]): { count: number; times: number } {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  const [count, times] = [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { count, times };
}
