import { z } from "zod";
import { dateOptions, tableOptions } from "../../../../io/table/options.js";

/** The options of reading prices, which every portfolio problem has. */
export const marketOptions = z.object({
  format: z.enum(["orlib", "table"]).optional().describe("the format, if its content does not show it"),
  index: z
    .string()
    .optional()
    .describe(
      'the column of the index, or a table of its values by date (default: a column named "index" or "benchmark")',
    ),
  window: z
    .int()
    .min(2)
    .optional()
    .describe("how many dates, from the oldest, are in sample (default: all; 104 for OR-Library files)"),
  horizon: z
    .int()
    .min(0)
    .optional()
    .describe(
      "how many dates after the window are out of sample (default: the rest; 52 for OR-Library files)",
    ),
  missing: z
    .enum(["drop", "drop-dates", "fill"])
    .optional()
    .describe(
      "for a missing, zero or negative price: leave out its stock (if in the window) or its date, or repeat the last price",
    ),
  periodsPerYear: z
    .number()
    .positive()
    .optional()
    .describe("for annualised figures (default: from the dates, or else 52)"),
  ...tableOptions,
  ...dateOptions,
});

/** What to do about a stock that is held, but was left out for its missing prices. */
export function heldRemedy({ missing }: Pick<MarketOptions, "missing">): string {
  return missing === "fill" ? "Give it a price within the window." : "Use --missing fill.";
}

/** The options that name further tables. A problem takes those that it has a use for. */
export const sideTableOptions = {
  indexWeights: z.string().optional().describe("a table of tickers and their weights in the index"),
  current: z
    .string()
    .optional()
    .describe("a table of the tickers held now, with their units, value or weight"),
  factors: z
    .string()
    .optional()
    .describe("a table of factor returns by date (default: the index is the one factor)"),
  stockLimits: z
    .string()
    .optional()
    .describe("a table of tickers with their own weight bounds, their groups and, for a fund, their costs"),
  groupLimits: z
    .string()
    .optional()
    .describe("a table of sectors or other groups with their least and greatest weights"),
};

/** The tables of every problem that takes a mandate. */
export const mandateTables = {
  current: sideTableOptions.current,
  stockLimits: sideTableOptions.stockLimits,
  groupLimits: sideTableOptions.groupLimits,
};

export type MarketOptions = z.output<typeof marketOptions> & z.output<z.ZodObject<typeof sideTableOptions>>;
