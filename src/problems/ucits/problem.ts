import { z } from "zod";
import { createMarket, marketInput } from "../portfolio/input.js";
import { describeInvested, type InvestedInstance } from "../portfolio/invested/instance.js";
import { investedParts } from "../portfolio/invested/parts.js";
import { fraction, limitOptions, settleLimits } from "../portfolio/limits.js";
import type { Market } from "../portfolio/market.js";
import { marketOptions } from "../portfolio/read/options.js";
import { readMarket, requireIndex } from "../portfolio/read/read.js";
import { defineProblem } from "../problem.js";
import { localBranching, twoStage } from "../tracking/branching.js";
import { genetic } from "../tracking/genetic.js";
import { checkTracking, errorOptions, trackingObjective } from "../tracking/instance.js";
import { formulations } from "./formulations.js";

const defaults = { holdings: 20, minWeight: 0.01, maxWeight: 0.1 };
const settings = z.object({
  ...limitOptions(defaults),
  largeWeight: fraction().default(0.05).describe("A weight above this is large"),
  largeTotal: fraction().default(0.4).describe("The most that the large weights may add up to"),
  ...errorOptions,
});

function create(market: Market, given: z.output<typeof settings>): InvestedInstance {
  const { returns, objective, largeWeight, largeTotal } = given;
  return {
    market,
    returns,
    limits: settleLimits(given, defaults),
    concentration: { threshold: largeWeight, total: largeTotal },
    objective: trackingObjective(market, returns, objective),
  };
}

export const problem = defineProblem({
  title: "index tracking under the UCITS 5/10/40 rule",
  options: settings.extend(marketOptions.shape),
  read: async (source, options, context) =>
    create(requireIndex(await readMarket(source, options, context), { file: source.name }), options),
  input: marketInput.extend(settings.shape),
  create: (input) => create(requireIndex(createMarket(input)), input),
  describe: (instance) => ({ ...describeInvested(instance), objective: instance.objective.loss }),
  check: checkTracking,
  ...investedParts(formulations, { "local-branching": localBranching, genetic, "two-stage": twoStage }),
});
