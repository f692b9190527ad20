import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { gnagiBaumannParameters, HeuristicContext, runGnagiBaumann } from "../../cpmp/index.js";
import { type CccpInstance, type CccpSolution, fromMedians } from "../instance.js";

export const gnagiBaumann = defineMethod({
  summary: "Their CPMP matheuristic, with each median then replaced by a centroid (Gnägi and Baumann 2021)",
  parameters: gnagiBaumannParameters,
  run: (instance: CccpInstance, run: MethodRun<CccpSolution>, parameters) =>
    runGnagiBaumann(
      new HeuristicContext(instance, run, (solution) => run.offer(fromMedians(solution))),
      parameters,
    ),
});
