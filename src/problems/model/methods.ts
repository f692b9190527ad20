import { z } from "zod";
import { branchLocally } from "../../algorithms/neighbourhood-search/local-branching.js";
import type { MethodRun } from "../../framework/method-run.js";
import { defineMethod } from "../../framework/problem.js";
import { filledIn } from "../../model/declared.js";
import { rowName } from "../../model/names.js";
import { fromNames, toNames } from "../../model/points.js";
import { reformulate } from "../../model/reformulate.js";
import { binaryColumns } from "../../model/sparse.js";
import { Limits } from "../../runtime/limits.js";
import { Run } from "../../runtime/run.js";
import { solveChecked } from "../../solvers/checked-solve.js";
import { findDeclaredConflict } from "../../solvers/conflict.js";
import { loadSolver } from "../../solvers/load.js";
import type { Point } from "../../solvers/solution.js";
import type { ModelInstance, NamedSolution } from "./instance.js";

type ModelRun = MethodRun<NamedSolution>;

/** Seconds spent on naming a conflict once a model is known to be infeasible. */
const conflictTime = 5;

export const direct = defineMethod({
  summary: "The model, handed to the solver as it stands",
  parameters: z.object({
    presolve: z.boolean().default(true).describe("Let HiGHS simplify a linear model first"),
    heuristics: z.boolean().default(true).describe("Use the solver's primal heuristics"),
    algorithm: z
      .enum(["dual", "primal", "interior"])
      .default("dual")
      .describe("The method for a linear program"),
  }),
  async run(instance: ModelInstance, run: ModelRun, tuning): Promise<void> {
    const task = { ...instance, tuning, start: startOf(instance, run) };
    await solveChecked(run, task, (point, objective) => run.record(named(instance, point), objective));
    if (run.result().status === "infeasible") await explain(instance, run);
  },
});

export const localBranching = defineMethod({
  summary: "Local branching with diversification (Fischetti and Lodi 2003)",
  parameters: z.object({
    radius: z.int().min(1).default(20).describe("How many binaries may flip in a neighbourhood"),
    diversifications: z
      .int()
      .min(0)
      .default(5)
      .describe("Jumps to worse solutions before the rest is solved whole"),
    stepTimeLimit: z
      .number()
      .positive()
      .optional()
      .describe("Seconds for one neighbourhood; by default a tenth of the limit"),
  }),
  refusal({ model, solver }: ModelInstance): string | undefined {
    if (solver !== "highs")
      return `It needs limits on nodes and solutions, which ${solver} lacks. Use --solver highs.`;
    return binaryColumns(reformulate(model)).length > 0
      ? undefined
      : 'The model has no binaries. Use method "auto".';
  },
  async run(instance: ModelInstance, run: ModelRun, rule): Promise<void> {
    const declared = instance.model;
    const keep = (values: Float64Array, objective: number): void =>
      void run.record(named(instance, { values }), objective);
    const [model, solver] = [reformulate(declared), await loadSolver()];
    await branchLocally(run, { model, declared, solver, start: startOf(instance, run), keep }, rule);
    if (run.result().status === "infeasible") await explain(instance, run);
  },
});

export const relaxation = defineMethod({
  summary: "The continuous relaxation",
  parameters: z.object({}),
  async run(instance: ModelInstance, run: ModelRun): Promise<void> {
    const inner = new Run<Point>(run.limits.nested(), { sense: instance.model.sense });
    await solveChecked(inner, { ...instance, relax: true }, (point, objective) =>
      inner.record(point, objective),
    );
    const { status, stoppedBy, message } = inner.result();
    if (status === "infeasible") await explain(instance, run);
    run.tighten(inner.bound);
    run.halt(
      stoppedBy,
      status === "unbounded" ? "The relaxation is unbounded, so it gives no bound." : message,
    );
  },
});

function startOf({ model }: ModelInstance, run: ModelRun): Float64Array | undefined {
  return run.best && filledIn(model, fromNames(run.best.values, model, model.cost.length));
}

function named({ model }: ModelInstance, { values, duals, reducedCosts }: Point): NamedSolution {
  const own = (array: Float64Array): Record<string, number> =>
    toNames(array.subarray(0, model.cost.length), model);
  if (!duals || !reducedCosts) return { values: own(values) };
  const rows = Array.from(model.rowLower, (_, row) => [rowName(model, row), duals[row]]);
  return { values: own(values), duals: Object.fromEntries(rows), reducedCosts: own(reducedCosts) };
}

/** Concludes that the model is infeasible, with the names of a conflict if one is found in time. */
async function explain({ model }: ModelInstance, run: ModelRun): Promise<void> {
  run.prove("infeasible", "The solver proved that the constraints cannot all be met.");
  // Half of what is left keeps the proof well clear of the deadline.
  const timeLimit = Math.min(conflictTime, run.limits.remaining / 2);
  const conflict = await findDeclaredConflict(model, new Limits({ ...run.limits.nested(), timeLimit }));
  if (!conflict) return;
  const { message, ...names } = conflict;
  run.prove("infeasible", message);
  run.details.conflict = names;
}
