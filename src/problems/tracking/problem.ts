import { z } from "zod";
import { createMarket, marketInput } from "../portfolio/input.js";
import { describeInvested, type InvestedInstance } from "../portfolio/invested/instance.js";
import { investedFormulation } from "../portfolio/invested/model.js";
import { investedParts } from "../portfolio/invested/parts.js";
import { limitOptions, settleLimits } from "../portfolio/limits.js";
import type { Market } from "../portfolio/market.js";
import { marketOptions } from "../portfolio/read/options.js";
import { readMarket, requireIndex } from "../portfolio/read/read.js";
import { defineProblem } from "../problem.js";
import { localBranching, twoStage } from "./branching.js";
import { genetic } from "./genetic.js";
import { checkTracking, errorOptions, trackingObjective } from "./instance.js";

const defaults = { holdings: 10, minWeight: 0, maxWeight: 1 };
const settings = z.object({ ...limitOptions(defaults), ...errorOptions });

function create(market: Market, given: z.output<typeof settings>): InvestedInstance {
  const { returns, objective } = given;
  return {
    market,
    returns,
    limits: settleLimits(given, defaults),
    objective: trackingObjective(market, returns, objective),
  };
}

export const problem = defineProblem({
  title: "index tracking",
  options: settings.extend(marketOptions.shape),
  read: async (source, options, context) =>
    create(requireIndex(await readMarket(source, options, context), { file: source.name }), options),
  input: marketInput.extend(settings.shape),
  create: (input) => create(requireIndex(createMarket(input)), input),
  describe: (instance) => ({ ...describeInvested(instance), objective: instance.objective.loss }),
  check: checkTracking,
  ...investedParts(
    { standard: investedFormulation("A weight and a binary for each stock") },
    { "local-branching": localBranching, genetic, "two-stage": twoStage },
  ),
});
