import { z } from "zod";
import { amountRange } from "../../../io/flat-rows.js";
import { scoped } from "../../../io/option-use.js";
import { tableOptions } from "../../../io/table/options.js";
import { column } from "../shared/options.js";

const amount = z.number().min(amountRange.lowest).max(amountRange.highest);
const reduction = z.number().min(0).max(1).default(0.5);
const maxDistance = amount
  .optional()
  .describe("the longest time of a path by which a median may serve a node");

const nodeColumn = (content: string): z.ZodOptional<z.ZodString> =>
  scoped(column(`${content} in the table of nodes`), { only: "a table of nodes", remedy: "Give --nodes" });
const ofArcs = { only: "a table of arcs", neutral: false };

export const options = z.object({
  p: z.int().optional().describe("the number of medians"),
  budget: amount.optional().describe("by how much the arcs' costs may fall in all"),
  maxDistance,
  reduction: scoped(
    reduction.describe("the fraction by which the cost of an arc without a limit of its own may fall"),
    { only: "arcs that have no limit of their own" },
  ),
  nodes: scoped(
    z
      .string()
      .optional()
      .describe("for a table of arcs, a table of ids and demands; otherwise each demand is 1"),
    ofArcs,
  ),
  symmetric: scoped(
    z.boolean().optional().describe("each row of a table of arcs also gives an arc the other way"),
    ofArcs,
  ),
  format: z
    .enum(["ipmu", "table"])
    .optional()
    .describe("the file's format, otherwise detected from its content"),
  fromColumn: column("the nodes where arcs start"),
  toColumn: column("the nodes where arcs end"),
  timeColumn: column("the arcs' times"),
  costColumn: column("the arcs' costs"),
  limitColumn: column("the most by which an arc's cost may fall"),
  idColumn: nodeColumn("ids"),
  demandColumn: nodeColumn("demands"),
  ...tableOptions,
});

export type Options = z.output<typeof options>;

export const input = z.strictObject({
  /** By node. */
  demands: z.array(amount),
  /** Nodes count from 0. An arc's cost may fall by its `limit`, or else by the fraction `reduction`. */
  arcs: z.array(
    z.strictObject({
      from: z.int32().min(0),
      to: z.int32().min(0),
      time: amount,
      cost: amount,
      limit: amount.optional(),
    }),
  ),
  p: z.int(),
  budget: amount,
  maxDistance,
  reduction,
  ids: z.array(z.union([z.string(), z.number()])).optional(),
});
