import { z } from "zod";
import { metricNames } from "../../geometry/metrics.js";

/** The settings that a file's options and a program's input share. */
export const settings = {
  p: z.int().optional().describe("the number of sites to open"),
  minLoad: z.number().nonnegative().optional().describe("the least demand that an open site serves"),
  metric: z.enum(metricNames).optional().describe("the distance between points"),
  weighted: z.boolean().optional().describe("multiply each distance by the client's demand"),
  selfService: z.boolean().optional().describe("whether a median must serve itself"),
};

/** The options of reading a location instance. A problem uses `omit` on those that do not apply to it. */
export const locationOptions = z.object({
  ...settings,
  capacity: z.number().nonnegative().optional().describe("the capacity of every site"),
  distances: z.string().optional().describe("a file of distances, with a row for each client"),
  instance: z.int().positive().optional().describe("which instance of a file that holds several, from 1"),
  format: z.string().optional().describe("the file's format, otherwise detected from its content"),
});

export type LocationOptions = z.output<typeof locationOptions>;
