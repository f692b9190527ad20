import { z } from "zod";
import { defineMethod } from "../../problem.js";
import { search } from "../auto/search.js";

export const auto = defineMethod({
  summary:
    "Lagrangean bound, annealing, recombination and exact regions, turning to a proof where one is in reach",
  parameters: z.object({}),
  parallel: true,
  run: search,
});
