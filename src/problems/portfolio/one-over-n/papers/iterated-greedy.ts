import { z } from "zod";
import { addMultiple } from "../../../../collections/arrays.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { type Fit, fitValue, gramEntry, linearEntry } from "../../shared/fit.js";
import { GramRows } from "../../shared/gram-rows.js";
import type { InvestedInstance } from "../../shared/invested/instance.js";
import { equallyWeighted, infeasibility } from "../../shared/invested/shapes.js";
import { refuseMandate } from "../../shared/mandate/mandate.js";
import type { Portfolio } from "../../shared/portfolio.js";
import { supportOf } from "../../shared/vectors.js";

/** The paper gives its temperature no unit. Here it applies to this multiple of the variance. */
const temperatureScale = 1e6;

/** A set of stocks with one weight each, and what adding any other would do to the variance. */
class EqualWeights {
  readonly stocks: number[] = [];
  variance: number;
  private readonly weight: number;
  private readonly rows: GramRows;
  /** −ω of the paper. It is kept up to date, so that finding the best insertion takes O(n). */
  private readonly changes: Float64Array;
  private readonly held: Uint8Array;

  constructor(fit: Fit, weight: number) {
    this.weight = weight;
    this.rows = new GramRows(fit);
    this.held = new Uint8Array(fit.size);
    this.variance = fitValue(fit, this.held);
    this.changes = Float64Array.from(
      this.held,
      (_, j) => weight * (weight * gramEntry(fit, j, j) - 2 * linearEntry(fit, j)),
    );
  }

  bestInsertion(): number {
    const { changes, held } = this;
    let best = -1;
    for (let j = 0; j < held.length; j++) if (!held[j] && (best < 0 || changes[j] < changes[best])) best = j;
    return best;
  }

  add(stock: number): number {
    this.variance += this.changes[stock];
    addMultiple(this.changes, this.rows.get(stock), 2 * this.weight ** 2);
    this.held[stock] = 1;
    this.stocks.push(stock);
    return stock;
  }

  remove(stock: number): number {
    addMultiple(this.changes, this.rows.get(stock), -2 * this.weight ** 2);
    this.variance -= this.changes[stock];
    this.held[stock] = 0;
    this.stocks.splice(this.stocks.indexOf(stock), 1);
    return stock;
  }
}

function countOf({ market, limits }: InvestedInstance): number {
  return Math.min(limits.holdings, market.stocks);
}

export const iteratedGreedy = defineMethod({
  summary: "Iterated greedy search over equally weighted portfolios (Strub and Trautmann 2016)",
  parameters: z.object({
    removals: z.int().min(1).default(5).describe("the most stocks removed in an iteration: the paper's d"),
    temperature: z
      .number()
      .min(0)
      .default(0.5)
      .describe("for accepting a worse portfolio, in units of 1e-6 variance"),
  }),
  refusal(instance: InvestedInstance): string | undefined {
    if (instance.mandate) return refuseMandate(instance);
    const count = countOf(instance);
    if (count * instance.limits.minWeight <= 1 + roundingTolerance || infeasibility(instance))
      return undefined;
    return `It holds ${count} stocks in equal parts, which are below --min-weight. Lower that or --holdings.`;
  },
  async run(instance: InvestedInstance, run: MethodRun<Portfolio>, { removals, temperature }) {
    const { random } = run;
    const count = countOf(instance);
    const set = new EqualWeights(instance.objective.fit, 1 / count);
    const start = run.best?.weights ?? [];
    for (const stock of supportOf(start)) set.add(stock);
    while (set.stocks.length < count) set.add(set.bestInsertion());
    let record = Infinity;
    for (;;) {
      if (set.variance < record) {
        record = set.variance - roundingTolerance * Math.abs(set.variance);
        run.offer(equallyWeighted(instance.market.stocks, set.stocks));
      }
      if (count === instance.market.stocks || !run.iterate()) break;
      const before = set.variance;
      const length = random.integer(1, Math.min(removals, count));
      const removed = Array.from({ length }, () => set.remove(set.stocks[random.below(set.stocks.length)]));
      const added = removed.map(() => set.add(set.bestInsertion()));
      const rise = temperatureScale * (set.variance - before);
      if (rise > roundingTolerance && random.next() >= Math.exp(-rise / temperature)) {
        for (const stock of added) set.remove(stock);
        for (const stock of removed) set.add(stock);
      }
      await run.limits.yieldToEvents();
    }
    run.details.iterations = run.iteration;
  },
});
