import type { Formulations } from "../../../../framework/formulation.js";
import type { Method, Problem } from "../../../../framework/problem.js";
import { searchMethods, suitableSeconds } from "../auto/methods.js";
import { generators } from "../generate.js";
import { annotatePortfolio, presentation } from "../output.js";
import { type Portfolio, portfolioSolution } from "../portfolio.js";
import type { InvestedInstance } from "./instance.js";
import { investedProgramme } from "./programme.js";
import { infeasibility } from "./shapes.js";

export type InvestedParts<Instance> = Omit<
  Problem<Instance, Portfolio>,
  "title" | "options" | "read" | "input" | "create" | "describe" | "check"
>;

/** What the descriptors of the fully invested problems have in common. */
export function investedParts<Instance extends InvestedInstance>(
  formulations: Formulations<Instance, Portfolio>,
  methods: Record<string, Method<Instance, Portfolio>>,
): InvestedParts<Instance> {
  const { auto, autoBound, lagrangean } = searchMethods<Instance>(investedProgramme);
  return {
    solution: portfolioSolution,
    ...presentation<Instance>(annotatePortfolio),
    infeasibility,
    defaultTimeLimit: ({ market }) => suitableSeconds(market),
    formulations,
    methods: { auto, ...methods },
    bounds: { auto: autoBound, lagrangean },
    generators,
  };
}
