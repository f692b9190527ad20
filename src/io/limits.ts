import { InputError } from "../runtime/errors.js";

/** The largest inputs that are read. docs/reference/limits.md states them for users. */
export const inputLimits = {
  /** Of a file, packed or unpacked. */
  bytes: 2e9,
  /** Of a file that is read as one string: tables, JSON and models. */
  textBytes: 5e8,
  /** Of a table. Each costs up to 50 bytes of the JavaScript heap. */
  cells: 3e7,
  /** Of a table. */
  rows: 5e6,
  /** Clients, and sites. */
  points: 1e7,
  /** Of a distance matrix. */
  matrixEntries: 2e8,
  /** Of a coordinate, distance, demand, capacity or cost. Doubles hold whole numbers exactly up to 9e15. */
  magnitude: 1e15,
} as const;

/** A count for a message, such as 1,000,000 or 2.5e14. */
export function grouped(count: number): string {
  if (Math.abs(count) >= 1e12) return count.toPrecision(3).replace(/\.?0*e\+/, "e");
  return Number.isInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : String(count);
}

/** A size for a message, such as 250 MB. */
export function sizeInWords(bytes: number): string {
  if (bytes < 1e6) return `${grouped(bytes)} bytes`;
  return bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${Number((bytes / 1e9).toFixed(1))} GB`;
}

/** Call before building a table. */
export function checkTableSize(file: string, rows: number, cells: number): void {
  if (rows <= inputLimits.rows && cells <= inputLimits.cells) return;
  throw new InputError(
    `The table has ${grouped(rows)} rows and ${grouped(cells)} cells, and the limits are ` +
      `${grouped(inputLimits.rows)} and ${grouped(inputLimits.cells)}. Leave out what is not needed, ` +
      "or use a format of plain numbers between blanks, which may be far larger.",
    { file },
  );
}
