import { z } from "zod";
import { builtInProblem } from "../../../framework/problem.js";
import { createMarket, marketInput } from "../shared/input.js";
import type { InvestedInstance } from "../shared/invested/instance.js";
import { investedFormulation } from "../shared/invested/model.js";
import { limitOptions, settleLimits } from "../shared/limits.js";
import type { Market } from "../shared/market.js";
import { marketOptions } from "../shared/read/options.js";
import { readIndexedMarket, requireIndex } from "../shared/read/read.js";
import { trackingParts } from "./index.js";
import { errorOptions, trackingObjective } from "./instance.js";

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

export const problem = builtInProblem({
  title: "index tracking",
  options: settings.extend(marketOptions.shape),
  read: async (source, options, context) =>
    create(await readIndexedMarket(source, options, context), options),
  input: marketInput.extend(settings.shape),
  create: (input) => create(requireIndex(createMarket(input)), input),
  ...trackingParts({ standard: investedFormulation("A weight and a binary for each stock") }),
});
