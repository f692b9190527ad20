import { z } from "zod";
import type { DecompositionOptions, DecompositionResult } from "../../algorithms/decomposition/index.js";
import { chooseBounding, chooseFormulation, type Formulations } from "../formulation.js";
import type { MethodRun } from "../method-run.js";
import type { Method } from "../problem.js";

const parameters = z.object({
  dualize: z
    .string()
    .optional()
    .describe("The linking families, such as served,medians; by default they are detected"),
  decomposition: z.string().optional().describe("A .dec or .blk file of GCG that gives the blocks"),
});

type DecompositionMethod<Instance, Solution> = Method<Instance, Solution, typeof parameters>;

const loadDecomposition = () => import("../../algorithms/decomposition/index.js");

/** Method "branch-and-price" and the bounds "lagrangean" and "dantzig-wolfe" of any problem with formulations. */
export function decompositionMethods<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
): Record<"methods" | "bounds", Record<string, Method<Instance, Solution>>> {
  const bound = (
    summary: string,
    name: "lagrangeanBound" | "dantzigWolfeBound",
  ): DecompositionMethod<Instance, Solution> => ({
    summary,
    parameters,
    usesFormulation: true,
    async run(instance, run, structure): Promise<void> {
      const { model } = chooseBounding(formulations, instance, run.formulation).build(instance, run.best);
      const result = await (await loadDecomposition())[name](model, {
        ...(await optionsOf(run, true)),
        ...structure,
      });
      conclude(run, result, result.status === "infeasible");
    },
  });
  const branchAndPrice: DecompositionMethod<Instance, Solution> = {
    summary: "Branch-and-price on the blocks of a formulation",
    parameters,
    usesFormulation: true,
    async run(instance, run, structure): Promise<void> {
      const formulation = chooseFormulation(formulations, instance, run.formulation);
      const { kind = "exact" } = formulation;
      const { model, decode, encode } = formulation.build(instance, run.best);
      const result = await (await loadDecomposition()).solveByBranchAndPrice(model, {
        ...(await optionsOf(run, kind !== "restriction")),
        ...structure,
        start: run.best === undefined ? undefined : encode?.(run.best),
        onSolution: ({ columns }) => run.offerIfFeasible(decode(columns)),
      });
      conclude(run, result, result.status === "infeasible" && kind !== "restriction");
      if (result.status === "unbounded" && kind !== "relaxation") run.prove("unbounded");
    },
  };
  return {
    methods: { "branch-and-price": branchAndPrice },
    bounds: {
      lagrangean: bound(
        "A formulation with its linking rows priced, by the volume algorithm",
        "lagrangeanBound",
      ),
      "dantzig-wolfe": bound(
        "The convex hulls of a formulation's blocks, by column generation",
        "dantzigWolfeBound",
      ),
    },
  };
}

async function optionsOf(run: MethodRun<unknown>, givesBounds: boolean): Promise<DecompositionOptions> {
  const solver = await run.loadSolver();
  const onProgress: DecompositionOptions["onProgress"] = ({ bound }) => {
    if (givesBounds && bound !== null) run.tighten(bound);
  };
  return {
    ...run.limits.nested(),
    iterations: run.limits.iterations,
    gap: run.gap,
    seed: run.seed,
    solver,
    onProgress,
  };
}

function conclude(
  run: MethodRun<unknown>,
  result: DecompositionResult<unknown>,
  isInfeasible: boolean,
): void {
  Object.assign(run.details, result.details);
  if (isInfeasible && run.best === undefined) run.prove("infeasible", result.message);
  else run.halt(result.stoppedBy, result.message);
}
