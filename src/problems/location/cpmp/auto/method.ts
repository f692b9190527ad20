import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { autoParameters } from "./parameters.js";
import { inSpatialOrder } from "./renumber.js";
import { bound, search } from "./search.js";

export const auto = defineMethod({
  summary:
    "Lagrangean bound, annealing, recombination and exact regions, turning to a proof where one is in reach",
  parameters: autoParameters,
  parallel: true,
  run: (instance: CpmpInstance, run: MethodRun<CpmpSolution>, parameters) =>
    inSpatialOrder(instance, run, (ordered, inner) => search(ordered, inner, parameters)),
});

export const autoBound = defineMethod({
  summary: "The Lagrangean bound by the volume algorithm, raised by cuts and branching on small instances",
  parameters: z.object({}),
  run: (instance: CpmpInstance, run: MethodRun<CpmpSolution>) => inSpatialOrder(instance, run, bound),
});
