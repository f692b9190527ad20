import { z } from "zod";
import { headStartWithin } from "../../algorithms/neighbourhood-search/threads/head-start.js";
import type { MethodRun } from "../../framework/method-run.js";
import { explainingInfeasibility } from "../../framework/model-methods/explain-infeasibility.js";
import { columnValues } from "../../framework/named-solution.js";
import { defineMethod, type Method } from "../../framework/problem.js";
import { rowName } from "../../model/names.js";
import { toNames } from "../../model/points.js";
import { type SolverWrapper, solveChecked } from "../../solvers/checked-solve.js";
import { isTiny, sizeOf } from "../../solvers/model-size.js";
import type { Point } from "../../solvers/solution.js";
import type { ModelInstance, NamedSolution } from "./instance.js";

export type ModelMethod = Method<ModelInstance, NamedSolution>;

/** The same method, which names a conflict if the model is infeasible. */
export function explained(method: ModelMethod): ModelMethod {
  return explainingInfeasibility(method, ({ model }) => model);
}

/** A tiny model with at most this many integer variables is nearly always settled at once. */
const fewIntegers = 25;

const tuning = z.object({
  presolve: z.boolean().default(true).describe("Let HiGHS simplify a linear model first"),
  heuristics: z.boolean().default(true).describe("Use the solver's primal heuristics"),
  algorithm: z
    .enum(["dual", "primal", "interior"])
    .default("dual")
    .describe("The method for a linear program"),
});

export const direct: ModelMethod = explained(
  defineMethod({
    summary: "The model, handed to the solver as it stands",
    parameters: tuning,
    briefly: (instance: ModelInstance): ModelMethod | undefined => (isQuick(instance) ? direct : undefined),
    async run(instance: ModelInstance, run: MethodRun<NamedSolution>, tuning): Promise<void> {
      const { model } = instance;
      const start = run.best && columnValues(model, run.best);
      const task = { model, solver: await run.loadSolver(), tuning, start };
      const keep = (point: Point, objective: number): void => {
        const solution = named(instance, point);
        // The duals come with the solver's last word, which may only equal a start.
        if (!run.record(solution, objective) && point.duals) run.replaceBest(solution);
      };
      await solveChecked(run, task, keep, await separation(instance));
    },
  }),
);

/** The matheuristic where there is something discrete to search, and otherwise the solver, which also gives duals. */
export function automatic(matheuristic: ModelMethod): ModelMethod {
  return {
    ...direct,
    summary: matheuristic.summary,
    parallel: isDiscrete,
    headStart: ({ model }, limits) => headStartWithin(limits, sizeOf(model)),
    run(instance, run, given): Promise<void> | void {
      if (!isDiscrete(instance)) return direct.run(instance, run, given);
      const standard: Record<string, unknown> = tuning.parse({});
      run.tuning = Object.fromEntries(
        Object.entries(given).filter(([name, value]) => value !== standard[name]),
      );
      return matheuristic.run(instance, run, {});
    },
  };
}

function isDiscrete({ model }: ModelInstance): boolean {
  const { integer, semiContinuous, sets, indicators } = model;
  return integer?.includes(1) || [semiContinuous, sets, indicators].some((list) => list?.length);
}

function isQuick({ model, separators }: ModelInstance): boolean {
  const integers = model.integer?.reduce((count, whole) => count + whole, 0) ?? 0;
  return (
    separators.length === 0 && integers <= fewIntegers && isTiny(model.cost.length, model.rowLower.length)
  );
}

async function separation({ separators }: ModelInstance): Promise<SolverWrapper | undefined> {
  if (separators.length === 0) return undefined;
  const { withSeparators } = await import("../../algorithms/branch-and-cut/with-separators.js");
  return (solver) => withSeparators(solver, separators);
}

function named({ model }: ModelInstance, { values, duals, reducedCosts }: Point): NamedSolution {
  const own = (array: Float64Array): Record<string, number> =>
    toNames(array.subarray(0, model.cost.length), model);
  if (!duals || !reducedCosts) return { values: own(values) };
  const rows = Array.from(model.rowLower, (_, row) => [rowName(model, row), duals[row]]);
  return { values: own(values), duals: Object.fromEntries(rows), reducedCosts: own(reducedCosts) };
}
