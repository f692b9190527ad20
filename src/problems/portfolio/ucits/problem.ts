import { z } from "zod";
import { builtInProblem } from "../../../framework/problem.js";
import { createMarket, marketInput } from "../shared/input.js";
import type { InvestedInstance } from "../shared/invested/instance.js";
import { fraction, limitOptions, settleLimits } from "../shared/limits.js";
import type { Market } from "../shared/market.js";
import { marketOptions } from "../shared/read/options.js";
import { readIndexedMarket, requireIndex } from "../shared/read/read.js";
import { errorOptions, trackingObjective, trackingParts } from "../tracking/index.js";
import { formulations } from "./formulations.js";

const defaults = { holdings: 20, minWeight: 0.01, maxWeight: 0.1 };
const settings = z.object({
  ...limitOptions(defaults),
  largeWeight: fraction().default(0.05).describe("a weight above this is large"),
  largeTotal: fraction().default(0.4).describe("the most that the large weights may add up to"),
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

export const problem = builtInProblem({
  title: "index tracking under the UCITS 5/10/40 rule",
  options: settings.extend(marketOptions.shape),
  read: async (source, options, context) =>
    create(await readIndexedMarket(source, options, context), options),
  input: marketInput.extend(settings.shape),
  create: (input) => create(requireIndex(createMarket(input)), input),
  ...trackingParts(formulations),
});
