import { z } from "zod";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import {
  generatorSummary,
  marketParameters,
  priceTable,
  simulateMarket,
  weekly,
} from "../shared/generate.js";

export const generators: Record<string, Generator> = {
  "factor-model": defineGenerator({
    summary: `${generatorSummary}, and the cash flows of Strub and Baumann (2018)`,
    parameters: marketParameters({ ...weekly, n: 30 }).extend({
      flows: z
        .boolean()
        .default(false)
        .describe("a column of normal cash flows, with mean 20 and deviation 25"),
    }),
    generate(parameters, random) {
      const market = simulateMarket(parameters, random);
      const flows = market.index.map(() => 20 + 25 * random.normal());
      return priceTable(market, parameters.flows ? { columns: { "cash flow": flows } } : {});
    },
  }),
};
