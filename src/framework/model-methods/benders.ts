import { z } from "zod";
import type { Model } from "../../model/model.js";
import type { Solver } from "../../solvers/solver.js";
import { chooseBounding, chooseFormulation, type Formulations } from "../formulation.js";
import type { MethodRun } from "../method-run.js";
import type { Method, Problem } from "../problem.js";
import { solveFormulation } from "./solver-methods.js";

const parameters = z.object({
  master: z.coerce
    .string()
    .optional()
    .describe("The master's families of variables, such as open,size; by default the integer ones"),
});

/** Method "benders" of any problem, and the bound of its root. `--iterations` limits the master's nodes. */
export function bendersMethods<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
): Pick<Problem<Instance, Solution>, "methods" | "bounds"> {
  const method = (summary: string, rootOnly: boolean): Method<Instance, Solution, typeof parameters> => ({
    summary,
    parameters,
    usesFormulation: true,
    async run(instance, run, { master }): Promise<void> {
      const choose = rootOnly ? chooseBounding : chooseFormulation;
      const formulation = choose(formulations, instance, run.formulation);
      const nodeLimit = run.limits.nodeLimit;
      const outcome = await solveFormulation(formulation, instance, run, { nodeLimit }, (model) =>
        bendersSolver(model, run, master, rootOnly),
      );
      if (!rootOnly) run.details.nodes = outcome.nodes;
      run.halt(outcome.stoppedBy, outcome.message);
    },
  });
  return {
    methods: { benders: method("Benders decomposition of a formulation, in one tree", false) },
    bounds: { benders: method("The root of a formulation's Benders decomposition", true) },
  };
}

async function bendersSolver<Solution>(
  { owner }: Model,
  run: MethodRun<Solution>,
  names: string | undefined,
  rootOnly: boolean,
): Promise<Solver> {
  const { masterColumns } = await import("../../algorithms/benders/master-columns.js");
  const { loadBenders } = await import("../../algorithms/benders/with-benders.js");
  const master = masterColumns(owner, owner.declared(), names);
  const wrap = await loadBenders({ master, separators: owner.separators, details: run.details, rootOnly });
  return wrap(await run.loadSolver());
}
