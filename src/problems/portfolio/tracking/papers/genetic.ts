import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import type { Random } from "../../../../runtime/random.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import type { InvestedInstance } from "../../shared/invested/instance.js";
import { equallyWeighted, infeasibility, largestSmallWeight } from "../../shared/invested/shapes.js";
import { refuseMandate } from "../../shared/mandate/mandate.js";
import { lossOf } from "../../shared/objective.js";
import type { Portfolio } from "../../shared/portfolio.js";

/** Stock numbers, which may repeat. */
type Genotype = readonly number[];

interface Individual {
  readonly genes: Genotype;
  readonly fitness: number;
}

const chance = (fallback: number, of: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1).default(fallback).describe(`probability of ${of}`);

export const geneticParameters = z.object({
  decoder: z
    .enum(["stepping", "sorting"])
    .default("stepping")
    .describe("how repeated genes become other stocks"),
  population: z.int().min(2).max(1_000_000).optional().describe("individuals (default: ten for each stock)"),
  generations: z.int().min(0).default(500).describe("generations"),
  crossover: chance(0.5, "a crossover"),
  exchange: chance(0.25, "replacing a gene"),
  removal: chance(0.25, "removing a gene"),
  addition: chance(0.25, "appending a gene"),
});
type Parameters = z.output<typeof geneticParameters>;

/** Each turns a genotype into as many different stocks below `stocks`. */
export const decoders: Record<Parameters["decoder"], (genes: Genotype, stocks: number) => number[]> = {
  /** A repeat steps to the next free number, wrapping around. */
  stepping(genes, stocks) {
    const chosen: number[] = [];
    for (let gene of genes) {
      while (chosen.includes(gene)) gene = (gene + 1) % stocks;
      chosen.push(gene);
    }
    return chosen;
  },
  /** Repeats are pushed upwards in sorted order, and what overflows becomes the lowest free numbers. */
  sorting(genes, stocks) {
    const sorted = Int32Array.from(genes).sort();
    for (let k = 1; k < sorted.length; k++) sorted[k] = Math.max(sorted[k], sorted[k - 1] + 1);
    const chosen: number[] = [];
    for (let low = 0, high = sorted.length - 1, lowest = 0; low <= high; ) {
      if (sorted[high] < stocks) chosen.push(sorted[high--]);
      else {
        if (sorted[low] === lowest) low++;
        else high--;
        chosen.push(lowest++);
      }
    }
    return chosen;
  },
};

/** The numbers of stocks at which equal weights are feasible. */
function lengthRange(instance: InvestedInstance): { shortest: number; longest: number } {
  const { market, limits } = instance;
  return {
    shortest: Math.max(limits.minHoldings, Math.ceil(1 / largestSmallWeight(instance) - roundingTolerance)),
    longest: Math.min(limits.holdings, market.stocks, Math.floor(1 / limits.minWeight + roundingTolerance)),
  };
}

export function refuseUnequalWeights(instance: InvestedInstance): string | undefined {
  if (instance.mandate) return refuseMandate(instance);
  const { shortest, longest } = lengthRange(instance);
  if (shortest <= longest || infeasibility(instance)) return undefined;
  return (
    `It starts from equal weights, which take ${shortest} holdings here, and at most ${longest} are possible. ` +
    'Raise --holdings, or use method "auto".'
  );
}

/** The simple genetic algorithm over equally weighted portfolios. The best individual is offered, but not reinserted. */
export class GeneticAlgorithm {
  private readonly instance: InvestedInstance;
  private readonly run: MethodRun<Portfolio>;
  private readonly parameters: Parameters;
  private readonly lengths: ReturnType<typeof lengthRange>;
  private readonly sums: Float64Array;
  private population: Individual[] = [];
  private record = Infinity;

  constructor(instance: InvestedInstance, run: MethodRun<Portfolio>, parameters: Parameters) {
    this.instance = instance;
    this.run = run;
    this.parameters = parameters;
    this.lengths = lengthRange(instance);
    this.sums = new Float64Array(instance.objective.fit.rank);
    const { stocks } = instance.market;
    const { population = 10 * stocks } = parameters;
    const { random } = run;
    do {
      const length = random.integer(this.lengths.shortest, this.lengths.longest);
      this.population.push(this.evaluate(Array.from({ length }, () => random.below(stocks))));
    } while (this.population.length < population && !run.stopped);
  }

  breed(): void {
    const { population, run } = this;
    const { random } = run;
    const select = (): Individual => {
      const [first, second] = [random.below(population.length), random.below(population.length)];
      return population[population[first].fitness <= population[second].fitness ? first : second];
    };
    const next: Individual[] = [];
    while (next.length < population.length) {
      if (next.length % 256 === 0 && run.stopped) return;
      const parents = [select(), select()];
      const pair = parents.map(({ genes }) => genes);
      const children = random.next() < this.parameters.crossover ? cross(pair, random) : pair;
      for (const [k, child] of children.entries()) {
        const genes = this.mutate(child);
        next.push(genes === pair[k] ? parents[k] : this.evaluate(genes));
      }
    }
    this.population = next.slice(0, population.length);
  }

  private mutate(original: Genotype): Genotype {
    const { random } = this.run;
    const { exchange, removal, addition } = this.parameters;
    const { stocks } = this.instance.market;
    let genes = original;
    if (random.next() < exchange) genes = genes.with(random.below(genes.length), random.below(stocks));
    if (random.next() < removal) genes = genes.toSpliced(random.below(genes.length), 1);
    if (random.next() < addition) genes = [...genes, random.below(stocks)];
    return genes.length >= this.lengths.shortest && genes.length <= this.lengths.longest ? genes : original;
  }

  private evaluate(genes: Genotype): Individual {
    const { sums } = this;
    const { loss, fit } = this.instance.objective;
    const { rank, loadings, target, size, diagonal } = fit;
    const stocks = decoders[this.parameters.decoder](genes, size);
    sums.fill(0);
    for (const stock of stocks) for (let t = 0; t < rank; t++) sums[t] += loadings[stock * rank + t];
    let fitness = 0;
    for (let t = 0; t < rank; t++) fitness += lossOf(loss, sums[t] / stocks.length - target[t]);
    for (const stock of stocks) fitness += diagonal[stock] / stocks.length ** 2;
    if (fitness < this.record) {
      this.record = fitness;
      this.run.offer(equallyWeighted(size, stocks));
    }
    return { genes, fitness };
  }
}

/** One-point crossover, in which each child keeps the length of the parent whose tail it has. */
function cross([first, second]: Genotype[], random: Random): Genotype[] {
  const point = random.integer(0, Math.min(first.length, second.length));
  return [
    first.map((gene, k) => (k < point ? second[k] : gene)),
    second.map((gene, k) => (k < point ? first[k] : gene)),
  ];
}

export const genetic = defineMethod({
  summary: "A genetic algorithm over equally weighted portfolios (Strub and Trautmann 2018)",
  parameters: geneticParameters,
  refusal: refuseUnequalWeights,
  async run(instance: InvestedInstance, run: MethodRun<Portfolio>, parameters) {
    const algorithm = new GeneticAlgorithm(instance, run, parameters);
    while (run.iteration < parameters.generations && run.iterate()) {
      algorithm.breed();
      await run.limits.yieldToEvents();
    }
    run.details.generations = run.iteration;
  },
});
