import { z } from "zod";
import { indexList, total } from "../../../collections/arrays.js";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import {
  generatorSummary,
  marketParameters,
  priceTable,
  simulateMarket,
  weekly,
} from "../shared/generate.js";

const capital = 10_000_000;

export const generators: Record<string, Generator> = {
  "factor-model": defineGenerator({
    summary: `${generatorSummary}, and the starting portfolios of Gnägi and Strub (2020)`,
    parameters: marketParameters({ ...weekly, n: 500 }).extend({
      scenario: z
        .enum(["cash", "heaviest", "lightest"])
        .default("cash")
        .describe("what the fund holds at first"),
      holdings: z.int().min(1).default(100).describe("stocks that it holds, unless it holds cash"),
    }),
    generate(parameters, random) {
      const market = simulateMarket(parameters, random);
      if (parameters.scenario === "cash") return priceTable(market);
      const { shares, prices } = market;
      // The papers decide on the 104th date.
      const worth = shares.map((units, stock) => units * prices[stock][Math.min(104, parameters.dates) - 1]);
      const sign = parameters.scenario === "heaviest" ? -1 : 1;
      const chosen = new Set(
        indexList(parameters.n)
          .sort((a, b) => sign * (worth[a] - worth[b]))
          .slice(0, parameters.holdings),
      );
      const scale = capital / total(Array.from(chosen, (stock) => worth[stock]));
      return priceTable(market, {
        rows: { units: shares.map((units, stock) => (chosen.has(stock) ? scale * units : 0)) },
      });
    },
  }),
};
