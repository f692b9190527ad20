import { z } from "zod";
import { scoped } from "../../../io/option-use.js";
import { lineWidths, Scanner } from "../../../io/scanner.js";
import type { ReadContext, Source } from "../../../io/source.js";
import { tableOptions } from "../../../io/table/options.js";
import { InputError } from "../../../runtime/errors.js";
import { column } from "../shared/options.js";
import { amountRange, mostNodes, type UpgradesInstance, validate } from "./instance.js";

const amount = z.number().min(amountRange.lowest).max(amountRange.highest);
const reduction = z.number().min(0).max(1).default(0.5);

const nodeColumn = (content: string): z.ZodOptional<z.ZodString> =>
  scoped(column(`${content} in the table of nodes`), { only: "a table of nodes", remedy: "Give --nodes" });
const ofArcs = { only: "a table of arcs", neutral: false };

export const options = z.object({
  p: z.int().optional().describe("the number of medians"),
  budget: amount.optional().describe("by how much the arcs' costs may fall in all"),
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

/** What a file says. */
type Draft = Omit<UpgradesInstance, "p" | "budget"> & Partial<UpgradesInstance>;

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
  reduction,
  ids: z.array(z.union([z.string(), z.number()])).optional(),
});

export function create(given: z.output<typeof input>): UpgradesInstance {
  return validate({ ...fromArcs(given), p: given.p, budget: given.budget });
}

/** The network as flat arrays. */
function fromArcs({ arcs, demands, ids, reduction }: Omit<z.output<typeof input>, "p" | "budget">): Draft {
  return {
    demands: Float64Array.from(demands),
    ids: ids?.map(String),
    tails: Int32Array.from(arcs, (arc) => arc.from),
    heads: Int32Array.from(arcs, (arc) => arc.to),
    times: Float64Array.from(arcs, (arc) => arc.time),
    costs: Float64Array.from(arcs, (arc) => arc.cost),
    limits: Float64Array.from(arcs, (arc) => arc.limit ?? reduction * arc.cost),
  };
}

export async function read(
  source: Source,
  settings: Options,
  context: ReadContext,
): Promise<UpgradesInstance> {
  const place = { file: source.name };
  const format = settings.format ?? (lineWidths(source, 1).length > 0 ? "ipmu" : "table");
  if (format === "ipmu") context.used?.("--reduction");
  const draft =
    format === "ipmu"
      ? readIpmu(source, settings)
      : fromArcs({
          ...(await (await import("./tables.js")).readNetwork(source, settings, context)),
          reduction: settings.reduction,
        });
  const { p = draft.p, budget = draft.budget } = settings;
  if (p === undefined) throw new InputError("The number of medians is missing. Give -p.", place);
  if (budget === undefined) throw new InputError("The budget is missing. Give --budget.", place);
  return validate({ ...draft, ...place, format, p, budget });
}

/** Espejo and Marín's files: nodes, arcs, p and budget; `i j isArc time cost` for every pair, from 1; the demands. */
function readIpmu(source: Source, { reduction }: Options): Draft {
  const scanner = new Scanner(source);
  const nodes = scanner.integer("the number of nodes", 1, mostNodes);
  const promised = scanner.integer("the number of arcs");
  const p = scanner.integer("p");
  const budget = scanner.number("the budget", amountRange);
  const arcs = [];
  // The rows of pairs that are not arcs may be left out.
  for (let rows = (scanner.countRemaining() - nodes) / 5; rows > 0; rows--) {
    const from = scanner.integer("the node where an arc starts", 1, nodes) - 1;
    const to = scanner.integer("the node where an arc ends", 1, nodes) - 1;
    const isArc = scanner.integer("whether the pair is an arc", 0, 1);
    const time = scanner.number("the time of an arc", amountRange);
    const cost = scanner.number("the cost of an arc", amountRange);
    if (!scanner.atLineEnd) scanner.fail("Expected five numbers in the row of an arc, but found more.");
    if (isArc) arcs.push({ from, to, time, cost });
  }
  const demands = Array.from(scanner.numbers(nodes, (k) => `the demand of node ${k + 1}`, amountRange));
  if (arcs.length !== promised) {
    scanner.fail(
      `The header promises ${promised} arcs, but there are ${arcs.length}. Check that the file is complete.`,
    );
  }
  return { ...fromArcs({ arcs, demands, reduction }), p, budget };
}
