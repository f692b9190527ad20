import { z } from "zod";
import { scoped } from "../option-use.js";

/** The options of reading any table. Spread them into a problem's options. */
export const tableOptions = {
  decimal: scoped(
    z.enum(["point", "comma"]).optional().describe("the decimal mark, where a table leaves it open"),
    { only: "a table", notation: true },
  ),
  encoding: scoped(
    z.string().optional().describe("the code page of a table that is not Unicode, such as windows-1250"),
    { only: "a table in a text file", notation: true },
  ),
  header: scoped(
    z.boolean().optional().describe("whether a table's first row names its columns, where that is in doubt"),
    { only: "a table whose first row may be data as well as names" },
  ),
  sheet: scoped(z.string().optional().describe("the sheet of a workbook, by name"), { only: "a workbook" }),
};

/** The further option of tables that hold dates. */
export const dateOptions = {
  dateOrder: scoped(
    z.enum(["dmy", "mdy"]).optional().describe("whether 01/02/2024 starts with the day or the month"),
    { only: "a table with dates", notation: true },
  ),
};

export type TableOptions = z.output<z.ZodObject<typeof tableOptions & typeof dateOptions>>;
export type DecimalMark = NonNullable<TableOptions["decimal"]>;
export type DateOrder = NonNullable<TableOptions["dateOrder"]>;

/** The options of reading a table, and what the reader hopes to find in it. */
export interface TableRequest extends TableOptions {
  /** Likely names of columns, which tell the header from a title, and the right sheet from others. */
  readonly names?: readonly string[];
  /** Words that, in the name of a sheet or of its columns, speak for that sheet. */
  readonly signs?: readonly string[];
  /** Words that speak against it. */
  readonly counterSigns?: readonly string[];
  /** The paths of the tables that are still to be read, whose sheets are not this table's. */
  readonly further?: readonly (string | undefined)[];
  /** Whether an option names the table, so that `--sheet` does not apply to it. */
  readonly isFurther?: boolean;
}
