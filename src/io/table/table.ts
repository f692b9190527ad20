import { InputError, type Place } from "../../runtime/errors.js";
import { suggest } from "../../runtime/options.js";
import { sharedFloats } from "../../runtime/shared-memory.js";
import { describeRange, isWithin, type Range } from "../range.js";
import type { ReadContext } from "../source.js";
import { occurrences, printable, quoted } from "../text.js";
import { figure } from "../wording.js";
import { parseDate } from "./dates.js";
import { DecimalMarks } from "./decimal-marks.js";
import { parseDuration } from "./durations.js";
import { extent, type Grid, keepRows, type Value } from "./grid.js";
import { nameKey } from "./header.js";
import { isEndless, isMissing, isNumber, parseNumber } from "./numbers.js";
import type { DecimalMark, TableOptions } from "./options.js";
import { uncomputed } from "./sheet-survey.js";
import { holdsTotals, isTotal } from "./totals.js";

/** What a column of numbers must be like. */
export interface NumberColumn extends Range {
  /** Stands in for an empty cell, "n/a" and the like, which are otherwise errors. `Infinity` stands for "inf" too. */
  readonly missing?: number;
  /** Whether it may hold times such as 1:05:30, which become minutes. */
  readonly durations?: boolean;
}

/** Where a table starts. */
interface Header {
  readonly row: number;
  /** Whether that row names the columns. */
  readonly present: boolean;
  /** Whether to look for a first or last row of totals, as is the default. */
  readonly totals?: boolean;
}

/** A time that names its units is as clear as one with two colons. */
const inWords = 2;
const yes = /^(1(\.0+)?|true|t|yes|y|x|ja|oui|s[ií]|wahr|vrai|open|✓|✔)$/i;
const no = /^(0(\.0+)?|false|f|no|n|nein|non|falsch|faux)$/i;

/** Rows of data under named columns. Rows and columns count from 0, and errors name the line and the column. */
export class Table {
  readonly file: string;
  /** As the header spells them. Without a header they are "1", "2" and so on. */
  readonly columns: readonly string[];
  readonly hasHeader: boolean;
  readonly rowCount: number;
  private readonly grid: Grid;
  private readonly first: number;
  private readonly settings: TableOptions;
  private readonly context: ReadContext;
  private readonly columnsByKey = new Map<string, number[]>();
  private readonly marks: DecimalMarks;
  /** Of the first figure that might have been a time: 0 for a plain number, or else its colons, or `inWords`. */
  private colons?: number;

  constructor(grid: Grid, header: Header, settings: TableOptions, context: ReadContext) {
    const top = grid.rows[header.row];
    this.file = grid.file;
    this.grid = grid;
    this.settings = settings;
    this.context = context;
    this.marks = new DecimalMarks(this, grid.delimiter, settings.decimal, context);
    this.hasHeader = header.present;
    this.first = header.row + (header.present ? 1 : 0);
    this.columns = top.slice(0, extent(top)).map((name, k) => String(header.present ? name : k + 1));
    for (const [column, key] of this.columns.map(nameKey).entries()) {
      const [earlier] = this.columnsByKey.get(key) ?? [];
      this.columnsByKey.set(key, earlier === undefined ? [column] : [earlier, column]);
    }
    this.rowCount = grid.rows.length - this.first;
    this.requireComputedLabels();
    if (this.rowCount === 0) this.fail("There are no rows below the header.", -1);
    const body = grid.rows.slice(this.first);
    const totals =
      header.totals === false ? undefined : [body.length - 1, 0].find((row) => holdsTotals(body, row));
    if (totals !== undefined) {
      this.rowCount--;
      if (totals === 0) this.grid = keepRows(grid, (row) => row !== this.first);
      const which = totals === 0 ? "first" : "last";
      context.warn(
        `The ${which} row of ${grid.file} holds ${body[totals].some(isTotal) ? "totals" : "means"}, and was left out. If it is data, rename it.`,
      );
    }
    this.requireWidth(top.length);
  }

  /** The column with the earliest of these names that the table has, whatever its case, blanks and unit. */
  find(names: readonly string[]): number | undefined {
    for (const name of names) {
      const [column, twin] = this.columnsByKey.get(nameKey(name)) ?? [];
      if (column === undefined) continue;
      if (twin === undefined) return column;
      const both = `${quoted(this.columns[column])} and ${quoted(this.columns[twin])}`;
      this.fail(`Columns ${both} could both be meant. Remove or rename one.`, -1);
    }
    return undefined;
  }

  /** Whether `named` would find a column. */
  has(name: string): boolean {
    return this.columnsByKey.has(nameKey(name));
  }

  /** The column that the user named with a flag such as "--index". */
  named(name: string, flag: string): number {
    this.context.used?.(flag);
    const exact = this.columns.indexOf(name);
    if (exact >= 0 && exact === this.columns.lastIndexOf(name)) return exact;
    const choices = this.columns.slice(0, 50).map(printable);
    return (
      this.find([name]) ??
      this.fail(`${flag} names no column: ${quoted(name)}. ${suggest(name, choices)}`, -1)
    );
  }

  cell(row: number, column: number): Value {
    return this.grid.rows[this.first + row][column] ?? "";
  }

  /** Whether a line of text stops before the last column, rather than leaving it empty. */
  isCutShort(row: number): boolean {
    return this.grid.rows[this.first + row].length < this.columns.length;
  }

  texts(column: number): string[] {
    const texts = this.map(column, String);
    if (texts.includes(uncomputed)) this.refuseUncomputed(texts.indexOf(uncomputed), column);
    return texts;
  }

  /** Finite numbers, in an array that threads share. */
  numbers(column: number, rules: NumberColumn = {}): Float64Array {
    const mark = this.marks.of(column, rules);
    const values = sharedFloats(this.rowCount);
    for (let row = 0; row < this.rowCount; row++) values[row] = this.parse(row, column, mark, rules);
    return values;
  }

  /** Yes and no in their usual spellings. An empty cell is no. */
  booleans(column: number): boolean[] {
    return this.map(column, (cell, row) => {
      if (yes.test(String(cell))) return true;
      if (no.test(String(cell)) || isMissing(cell)) return false;
      return this.failAt(row, column, "yes or no (or 1 or 0)", "Correct it.");
    });
  }

  /** Dates as 2024-01-31, with a time of day where there is one. They sort as text. */
  dates(column: number): string[] {
    const { dateOrder } = this.settings;
    this.context.used?.("--date-order");
    const readings = (dateOrder ? [dateOrder] : (["dmy", "mdy"] as const)).map((order) =>
      this.map(column, (cell) => parseDate(cell, order)),
    );
    const [sound, rival] = readings.filter((dates): dates is string[] => !dates.includes(undefined));
    if (!sound) {
      const row = Math.max(...readings.map((dates) => dates.indexOf(undefined)));
      this.failAt(row, column, "a date such as 2024-01-31", this.remedyFor(row));
    }
    const row = rival?.findIndex((date, k) => date !== sound[k]) ?? -1;
    if (row < 0) return sound;
    const date = quoted(String(this.cell(row, column)));
    this.fail(`The date ${date} may be ${sound[row]} or ${rival[row]}. Give --date-order dmy or mdy.`, row);
  }

  /** Row −1 is the header. */
  place(row: number): Place {
    const { file, sheet, lines } = this.grid;
    const record = lines || row < 0 ? "" : `, record ${row + 1}`;
    return { file: `${file}${sheet ? `, sheet ${quoted(sheet)}` : record}`, line: lines?.[this.first + row] };
  }

  /** Throws an `InputError` at a row. */
  fail(message: string, row: number): never {
    throw new InputError(message, this.place(row));
  }

  /** Throws an `InputError` about a cell that is not what was expected. */
  failAt(row: number, column: number, expected: string, remedy: string): never {
    const cell = String(this.cell(row, column));
    if (cell === uncomputed) this.refuseUncomputed(row, column);
    const found = cell === "" ? "it is empty" : `found ${quoted(cell)}`;
    this.fail(`Expected ${expected} in column ${quoted(this.columns[column])}, but ${found}. ${remedy}`, row);
  }

  /** Checks the header and any row of totals, which without its sums would be blamed for its empty cells. */
  private requireComputedLabels(): void {
    for (let row = -1; row < this.rowCount; row++) {
      const cells = row < 0 ? this.columns : this.grid.rows[this.first + row];
      if (cells.includes(uncomputed) && (row < 0 || cells.some(isTotal)))
        this.refuseUncomputed(row, cells.indexOf(uncomputed));
    }
  }

  private requireWidth(most: number): void {
    const { rows, delimiter } = this.grid;
    for (let row = 0; row < this.rowCount; row++) {
      const width = extent(rows[this.first + row]);
      if (width <= most) continue;
      const remedy = delimiter ? ` Put quotes around a cell that holds ${quoted(delimiter)}.` : "";
      this.fail(
        `Expected ${this.columns.length} cells as in the first row, but found ${width}.${remedy}`,
        row,
      );
    }
  }

  private refuseUncomputed(row: number, column: number): never {
    this.fail(
      `The formula in column ${quoted(this.columns[column])} has no stored value, as when a script wrote it. ` +
        "Open the workbook in Excel or LibreOffice and save it, or write values instead.",
      row,
    );
  }

  private parse(row: number, column: number, mark: DecimalMark, rules: NumberColumn): number {
    const { missing } = rules;
    const cell = this.cell(row, column);
    let value = parseNumber(cell, mark);
    if (rules.durations && value !== 0) value = this.plainOrMinutes(row, column, value);
    if (Number.isFinite(value) && isWithin(value, rules)) return value;
    if (missing !== undefined && (isMissing(cell) || (missing === Infinity && isEndless(cell))))
      return missing;
    if (Number.isNaN(value) && isNumber(cell)) {
      this.failAt(row, column, `a number with a decimal ${mark}`, "Use one decimal mark throughout.");
    }
    return this.failAt(row, column, describeRange(rules), this.remedyFor(row));
  }

  /** Beside 1:05:30, 45:10 may be minutes and seconds, and 5 may be in any unit, so all must be written alike. */
  private plainOrMinutes(row: number, column: number, plain: number): number {
    const cell = this.cell(row, column);
    const value = Number.isNaN(plain) ? parseDuration(cell) : plain;
    if (Number.isNaN(value)) return value;
    const colons = Number.isNaN(plain) ? occurrences(String(cell), ":") || inWords : 0;
    if (this.colons === undefined && colons > 0) {
      const example = `so that ${cell} is ${figure(value)}`;
      this.context.warn(
        `The times in ${this.file} were read as minutes, ${example}. For another unit, give plain numbers.`,
      );
    }
    this.colons ??= colons;
    if (colons === this.colons) return value;
    return this.failAt(
      row,
      column,
      "a figure written like the others",
      "Write all as h:mm:ss, or all as minutes.",
    );
  }

  private map<Item>(column: number, convert: (cell: Value, row: number) => Item): Item[] {
    return Array.from({ length: this.rowCount }, (_, row) => convert(this.cell(row, column), row));
  }

  private remedyFor(row: number): string {
    const stray = !this.grid.rows[this.first + row].some(isNumber);
    return stray ? "If the row holds units or a note, remove it." : "Correct it, or remove the row.";
  }
}
