import { InputError, type Place } from "../../runtime/errors.js";
import { suggest } from "../../runtime/options.js";
import { sharedFloats } from "../../runtime/shared-memory.js";
import { describeRange, isWithin, type Range } from "../range.js";
import { printable, quoted } from "../text.js";
import { parseDate } from "./dates.js";
import { extent, type Grid, type Value } from "./grid.js";
import { endsInTotals, nameKey } from "./header.js";
import { isEndless, isMissing, isNumber, markOf, parseNumber } from "./numbers.js";
import type { DecimalMark, TableOptions } from "./options.js";

/** What a column of numbers must be like. */
export interface NumberColumn extends Range {
  /** Stands in for an empty cell, "n/a" and the like, which are otherwise errors. `Infinity` stands for "inf" too. */
  readonly missing?: number;
}

/** The options of reading, and where warnings go. */
export interface TableSettings extends TableOptions {
  readonly warn: (message: string) => void;
}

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
  private readonly settings: TableSettings;
  private readonly columnsByKey = new Map<string, number[]>();
  private provenMarks?: Set<DecimalMark>;
  private warnedOfMark = false;

  constructor(grid: Grid, header: { row: number; present: boolean }, settings: TableSettings) {
    const top = grid.rows[header.row];
    this.file = grid.file;
    this.grid = grid;
    this.settings = settings;
    this.hasHeader = header.present;
    this.first = header.row + (header.present ? 1 : 0);
    this.columns = top.slice(0, extent(top)).map((name, k) => String(header.present ? name : k + 1));
    for (const [column, key] of this.columns.map(nameKey).entries()) {
      const [earlier] = this.columnsByKey.get(key) ?? [];
      this.columnsByKey.set(key, earlier === undefined ? [column] : [earlier, column]);
    }
    this.rowCount = grid.rows.length - this.first;
    if (this.rowCount === 0) this.fail("There are no rows below the header.", -1);
    if (endsInTotals(grid.rows.slice(this.first))) {
      this.rowCount--;
      settings.warn(`The last row of ${grid.file} holds totals, and was left out.`);
    }
    for (let row = 0; row < this.rowCount; row++) {
      const width = extent(grid.rows[this.first + row]);
      if (width <= top.length) continue;
      const remedy = grid.delimiter ? ` Put quotes around a cell that holds ${quoted(grid.delimiter)}.` : "";
      this.fail(
        `Expected ${this.columns.length} cells as in the first row, but found ${width}.${remedy}`,
        row,
      );
    }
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

  /** The column that the user named with a flag such as "--index". */
  named(name: string, flag: string): number {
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
    return this.map(column, String);
  }

  /** Finite numbers, in an array that threads share. */
  numbers(column: number, rules: NumberColumn = {}): Float64Array {
    const { missing } = rules;
    const mark = this.decimalMark(column, rules);
    const values = sharedFloats(this.rowCount);
    for (let row = 0; row < this.rowCount; row++) {
      const cell = this.cell(row, column);
      values[row] = parseNumber(cell, mark);
      if (Number.isFinite(values[row]) && isWithin(values[row], rules)) continue;
      const endless = missing === Infinity && isEndless(cell);
      if (missing !== undefined && (endless || isMissing(cell))) values[row] = missing;
      else if (Number.isNaN(values[row]) && isNumber(cell)) {
        this.failAt(row, column, `a number with a decimal ${mark}`, "Use one decimal mark throughout.");
      } else this.failAt(row, column, describeRange(rules), this.remedyFor(row));
    }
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
    const found = cell === "" ? "it is empty" : `found ${quoted(cell)}`;
    this.fail(`Expected ${expected} in column ${quoted(this.columns[column])}, but ${found}. ${remedy}`, row);
  }

  private map<Item>(column: number, convert: (cell: Value, row: number) => Item): Item[] {
    return Array.from({ length: this.rowCount }, (_, row) => convert(this.cell(row, column), row));
  }

  private remedyFor(row: number): string {
    const stray = !this.grid.rows[this.first + row].some(isNumber);
    return stray ? "If the row holds units or a note, remove it." : "Correct it, or remove the row.";
  }

  /** As the user says, or the column proves, or else the rest of the table proves. */
  private decimalMark(column: number, { highest = Infinity }: Range): DecimalMark {
    if (this.settings.decimal) return this.settings.decimal;
    let open = -1;
    for (let row = 0; row < this.rowCount; row++) {
      const mark = markOf(this.cell(row, column));
      if (mark === "point" || mark === "comma") return mark;
      if (mark === "either" && open < 0) open = row;
    }
    if (open < 0) return "point";
    const cell = String(this.cell(open, column));
    const shown = cell.includes(",") ? "comma" : "point";
    if (highest < 1000) return shown;
    const [proven, other] = this.marksProven();
    if (proven && !other) return proven;
    const { delimiter } = this.grid;
    if (shown === "point" && delimiter === ",") return shown;

    const readings = `${parseNumber(cell, "point")} or ${parseNumber(cell, "comma")}`;
    const doubt = `${quoted(cell)} in column ${quoted(this.columns[column])} may be ${readings}.`;
    if (shown === "comma" || delimiter === ";") this.fail(`${doubt} Give --decimal point or comma.`, open);
    if (!this.warnedOfMark) {
      this.settings.warn(
        `${this.file}: ${doubt} It was read as the first; for the second give --decimal comma.`,
      );
    }
    this.warnedOfMark = true;
    return shown;
  }

  private marksProven(): Set<DecimalMark> {
    if (this.provenMarks) return this.provenMarks;
    this.provenMarks = new Set();
    for (let row = 0; row < this.rowCount; row++) {
      for (const cell of this.grid.rows[this.first + row]) {
        const mark = markOf(cell);
        if (mark && mark !== "either") this.provenMarks.add(mark);
      }
    }
    return this.provenMarks;
  }
}
