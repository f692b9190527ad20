import { z } from "zod";
import { metricNames } from "../../../geometry/metrics.js";
import { inputLimits } from "../../../io/limits.js";
import { scoped } from "../../../io/option-use.js";
import { tableOptions } from "../../../io/table/options.js";

/** The settings that a file's options and a program's input share. */
export const settings = {
  p: z.int().optional().describe("the number of sites to open"),
  minLoad: z.number().nonnegative().optional().describe("the least demand that an open site serves"),
  maxDistance: z
    .number()
    .nonnegative()
    .optional()
    .describe("the longest distance at which a site may serve a client"),
  metric: z.enum(metricNames).optional().describe("the distance between points"),
  weighted: z.boolean().optional().describe("multiply each distance by the client's demand"),
  selfService: z.boolean().optional().describe("whether a median must serve itself"),
};

/** An option that names a column. `overruledBy` is one that gives the same for all rows. */
export function column(content: string, overruledBy?: string): z.ZodOptional<z.ZodString> {
  const only = "a table that has such a column";
  return scoped(z.string().optional().describe(`the column of ${content}`), { only, overruledBy });
}

function pairColumn(content: string): z.ZodOptional<z.ZodString> {
  return scoped(z.string().optional().describe(`the column of ${content} in a from-to table`), {
    only: "a table of distances with a row for each pair",
    remedy: "Give one with --distances",
  });
}

/** The options of reading a location instance. A problem uses `omit` on those that do not apply to it. */
export const locationOptions = z.object({
  ...settings,
  capacity: z.number().nonnegative().optional().describe("the capacity of every site"),
  sites: z.string().optional().describe("a table of candidate sites, where they are not the clients"),
  distances: z.string().optional().describe("a matrix with a row for each client, or a from-to table"),
  symmetric: scoped(z.boolean().optional().describe("a distance that is given one way holds both ways"), {
    only: "a table of distances",
    remedy: "Give one with --distances",
    neutral: false,
  }),
  instance: z.int().positive().optional().describe("which instance of a file that holds several, from 1"),
  format: scoped(z.string().optional().describe("the file's format, otherwise detected from its content"), {
    only: "a file that is written in that format",
    notation: true,
  }),
  idColumn: column("ids"),
  xColumn: column("x"),
  yColumn: column("y"),
  latitudeColumn: column("latitudes"),
  longitudeColumn: column("longitudes"),
  coordinateColumns: scoped(
    z.string().optional().describe("the columns of points in any dimension, between commas"),
    { only: "a table of points" },
  ),
  demandColumn: column("demands"),
  capacityColumn: column("capacities", "capacity"),
  openingCostColumn: column("opening costs", "openingCost"),
  mustOpenColumn: column("yes or no: whether a site must be open"),
  fromColumn: pairColumn("clients"),
  toColumn: pairColumn("sites"),
  distanceColumn: pairColumn("distances"),
  ...tableOptions,
});

/** The option of the problems that open any number of sites. */
export const openingCost = z
  .number()
  .min(0)
  .max(inputLimits.magnitude)
  .optional()
  .describe("the cost of opening any site");

export interface LocationOptions extends z.output<typeof locationOptions> {
  readonly openingCost?: number;
  /** Columns that a problem reads in another pass, and so are neither sites nor overlooked. */
  readonly otherColumns?: readonly string[];
}
