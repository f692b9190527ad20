import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { InputError } from "../../../../runtime/errors.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import type { InvestedInstance } from "../../shared/invested/instance.js";
import { equallyWeighted, infeasibility, largestSmallWeight } from "../../shared/invested/shapes.js";
import { refuseMandate } from "../../shared/mandate/mandate.js";
import { lossOf } from "../../shared/objective.js";
import type { Portfolio } from "../../shared/portfolio.js";
import { type Encoding, encodings, type Genotype } from "./encodings.js";

/** The clock is read after so many children. */
const childrenPerLook = 256;

interface Individual {
  readonly genes: Genotype;
  readonly fitness: number;
}

const chance = (fallback: number, of: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1).default(fallback).describe(`probability of ${of}`);

export const geneticParameters = z.object({
  encoding: z
    .enum(["vector", "binary", "r3"])
    .default("vector")
    .describe("the paper's own, or one of its two baselines, which hold a fixed number of stocks"),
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

function refuseIdleParameters(parameters: Parameters): void {
  const usual = geneticParameters.parse({});
  const idle = (["decoder", "removal", "addition"] as const).find((name) => parameters[name] !== usual[name]);
  if (idle && parameters.encoding !== "vector")
    throw new InputError(
      `Encoding ${parameters.encoding} has no use for "${idle}". Leave it out, or use encoding=vector.`,
    );
}

/** The simple genetic algorithm over equally weighted portfolios. The best individual is offered, but not reinserted. */
export class GeneticAlgorithm {
  private readonly instance: InvestedInstance;
  private readonly run: MethodRun<Portfolio>;
  private readonly parameters: Parameters;
  private readonly encoding: Encoding;
  private readonly sums: Float64Array;
  private population: Individual[] = [];
  private record = Infinity;

  constructor(instance: InvestedInstance, run: MethodRun<Portfolio>, parameters: Parameters) {
    this.instance = instance;
    this.run = run;
    this.parameters = parameters;
    this.sums = new Float64Array(instance.objective.fit.rank);
    const { stocks } = instance.market;
    const { encoding, population = 10 * stocks } = parameters;
    refuseIdleParameters(parameters);
    this.encoding = encodings[encoding]({ ...parameters, stocks, ...lengthRange(instance) }, run.random);
    do {
      this.population.push(this.evaluate(this.encoding.draw()));
    } while (this.population.length < population && !run.stopped);
  }

  breed(): void {
    const { population, encoding, run } = this;
    const { random } = run;
    const select = (): Individual => {
      const [first, second] = [random.below(population.length), random.below(population.length)];
      return population[population[first].fitness <= population[second].fitness ? first : second];
    };
    const next: Individual[] = [];
    while (next.length < population.length) {
      if (next.length % childrenPerLook === 0 && run.stopped) return;
      const parents = [select(), select()];
      const pair = parents.map(({ genes }) => genes);
      const children = random.next() < this.parameters.crossover ? encoding.cross(pair[0], pair[1]) : pair;
      for (const [k, child] of children.entries()) {
        const genes = encoding.mutate(child);
        next.push(genes === pair[k] ? parents[k] : this.evaluate(genes));
      }
    }
    this.population = next.slice(0, population.length);
  }

  private evaluate(genes: Genotype): Individual {
    const { sums } = this;
    const { loss, fit } = this.instance.objective;
    const { rank, loadings, target, size, diagonal } = fit;
    const stocks = this.encoding.decode(genes);
    // The death penalty.
    if (!stocks) return { genes, fitness: Infinity };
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
