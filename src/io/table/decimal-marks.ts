import type { Range } from "../range.js";
import type { ReadContext } from "../source.js";
import { quoted } from "../text.js";
import type { Value } from "./grid.js";
import { markOf, parseNumber } from "./numbers.js";
import type { DecimalMark } from "./options.js";

/** The part of a table that shows its decimal marks. */
interface Cells {
  readonly file: string;
  readonly columns: readonly string[];
  readonly rowCount: number;
  cell(row: number, column: number): Value;
  fail(message: string, row: number): never;
}

/** Settles the decimal mark of each column: as the user says, or the column proves, or else the rest of the table. */
export class DecimalMarks {
  private readonly table: Cells;
  private readonly delimiter: string | undefined;
  private readonly given: DecimalMark | undefined;
  private readonly context: ReadContext;
  private proven?: Set<DecimalMark>;
  private warned = false;

  constructor(
    table: Cells,
    delimiter: string | undefined,
    given: DecimalMark | undefined,
    context: ReadContext,
  ) {
    this.table = table;
    this.delimiter = delimiter;
    this.given = given;
    this.context = context;
    context.used?.("--decimal");
  }

  of(column: number, { highest = Infinity }: Range): DecimalMark {
    const { table, delimiter } = this;
    if (this.given) return this.given;
    let open = -1;
    for (let row = 0; row < table.rowCount; row++) {
      const mark = markOf(table.cell(row, column));
      if (mark === "point" || mark === "comma") return mark;
      if (mark === "either" && open < 0) open = row;
    }
    if (open < 0) return "point";
    const cell = String(table.cell(open, column));
    const shown = cell.includes(",") ? "comma" : "point";
    // Such a column has no thousands to mark.
    if (highest < 1000) return shown;
    const [proven, other] = this.provenAnywhere();
    if (proven && !other) return proven;
    if (shown === "point" && delimiter === ",") return shown;

    const readings = `${parseNumber(cell, "point")} or ${parseNumber(cell, "comma")}`;
    const doubt = `${quoted(cell)} in column ${quoted(table.columns[column])} may be ${readings}.`;
    if (shown === "comma" || delimiter === ";") table.fail(`${doubt} Give --decimal point or comma.`, open);
    if (!this.warned) {
      this.context.warn(
        `${table.file}: ${doubt} It was read as the first; for the second give --decimal comma.`,
      );
    }
    this.warned = true;
    return shown;
  }

  private provenAnywhere(): Set<DecimalMark> {
    const { table } = this;
    if (this.proven) return this.proven;
    this.proven = new Set();
    for (let row = 0; row < table.rowCount; row++) {
      for (const column of table.columns.keys()) {
        const mark = markOf(table.cell(row, column));
        if (mark && mark !== "either") this.proven.add(mark);
      }
    }
    return this.proven;
  }
}
