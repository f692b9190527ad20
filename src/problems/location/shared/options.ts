import { z } from "zod";
import { metricNames } from "../../../geometry/metrics.js";
import { tableOptions } from "../../../io/table/options.js";

/** The settings that a file's options and a program's input share. */
export const settings = {
  p: z.int().optional().describe("the number of sites to open"),
  minLoad: z.number().nonnegative().optional().describe("the least demand that an open site serves"),
  metric: z.enum(metricNames).optional().describe("the distance between points"),
  weighted: z.boolean().optional().describe("multiply each distance by the client's demand"),
  selfService: z.boolean().optional().describe("whether a median must serve itself"),
};

function column(content: string): z.ZodOptional<z.ZodString> {
  return z.string().optional().describe(`the column of ${content}`);
}

/** The options of reading a location instance. A problem uses `omit` on those that do not apply to it. */
export const locationOptions = z.object({
  ...settings,
  capacity: z.number().nonnegative().optional().describe("the capacity of every site"),
  sites: z.string().optional().describe("a table of candidate sites, where they are not the clients"),
  distances: z.string().optional().describe("a matrix with a row for each client, or a from-to table"),
  symmetric: z.boolean().optional().describe("a distance that is given one way holds both ways"),
  instance: z.int().positive().optional().describe("which instance of a file that holds several, from 1"),
  format: z.string().optional().describe("the file's format, otherwise detected from its content"),
  idColumn: column("ids"),
  xColumn: column("x"),
  yColumn: column("y"),
  latitudeColumn: column("latitudes"),
  longitudeColumn: column("longitudes"),
  coordinateColumns: z.string().optional().describe("the columns of points in any dimension, between commas"),
  demandColumn: column("demands"),
  capacityColumn: column("capacities"),
  openingCostColumn: column("opening costs"),
  mustOpenColumn: column("yes or no: whether a site must be open"),
  fromColumn: column("clients in a from-to table"),
  toColumn: column("sites in a from-to table"),
  distanceColumn: column("distances in a from-to table"),
  ...tableOptions,
});

export type LocationOptions = z.output<typeof locationOptions>;

/** `idColumn` as `--id-column`, for messages. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}
