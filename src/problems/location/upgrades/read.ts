import type { z } from "zod";
import { amountRange } from "../../../io/flat-rows.js";
import { lineWidths, Scanner } from "../../../io/scanner.js";
import type { ReadContext, Source } from "../../../io/source.js";
import { InputError } from "../../../runtime/errors.js";
import type { input, Options } from "./input.js";
import { mostNodes, type UpgradesInstance, validate } from "./instance.js";

/** What a file says. */
type Draft = Omit<UpgradesInstance, "p" | "budget"> & Partial<UpgradesInstance>;

export function create(given: z.output<typeof input>): UpgradesInstance {
  return validate({ ...fromArcs(given), p: given.p, budget: given.budget, maxDistance: given.maxDistance });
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
  return validate({ ...draft, ...place, format, p, budget, maxDistance: settings.maxDistance });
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
