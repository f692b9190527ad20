import { z } from "zod";

/** The options of reading any table. Spread them into a problem's options. */
export const tableOptions = {
  decimal: z.enum(["point", "comma"]).optional().describe("the decimal mark, where a table leaves it open"),
  encoding: z
    .string()
    .optional()
    .describe("the code page of a table that is not Unicode, such as windows-1250"),
  sheet: z.string().optional().describe("the sheet of a workbook, by name"),
};

/** The further option of tables that hold dates. */
export const dateOptions = {
  dateOrder: z
    .enum(["dmy", "mdy"])
    .optional()
    .describe("whether 01/02/2024 starts with the day or the month"),
};

export type TableOptions = z.output<z.ZodObject<typeof tableOptions & typeof dateOptions>>;
export type DecimalMark = NonNullable<TableOptions["decimal"]>;
export type DateOrder = NonNullable<TableOptions["dateOrder"]>;
