import { z } from "zod";
import type { SearchedModel } from "../../algorithms/neighbourhood-search/searched-model.js";
import { headStartWithin } from "../../algorithms/neighbourhood-search/threads/head-start.js";
import { reformulate } from "../../model/reformulate.js";
import type { Limits } from "../../runtime/limits.js";
import { Run } from "../../runtime/run.js";
import type { Team } from "../../runtime/team.js";
import { chooseFormulation, type Formulations } from "../formulation.js";
import type { MethodRun } from "../method-run.js";
import type { Method } from "../problem.js";

/** A search in the columns of a formulation. It calls `prepare` to have the model built. */
type Search<Parameters> = (
  run: Run<Float64Array>,
  prepare: () => Promise<SearchedModel>,
  parameters: Parameters,
  team: Team,
) => Promise<void>;

/** A driver that takes one thread, loaded only when it is run. */
type LoadDriver<Parameters> = () => Promise<
  (run: Run<unknown>, subject: SearchedModel, parameters: Parameters) => Promise<void>
>;

const stepTimeLimit = (step: string, fallback: string): z.ZodOptional<z.ZodNumber> =>
  z.number().positive().optional().describe(`Seconds for one ${step}; by default ${fallback}`);

/** The matheuristic, as method "alns", and the named heuristics, on any problem's formulations. */
export function matheuristicMethods<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
): Record<string, Method<Instance, Solution>> {
  const method = <Shape extends z.ZodRawShape>(
    summary: string,
    shape: Shape,
    search: Search<z.output<z.ZodObject<Shape>>>,
  ): Method<Instance, Solution, z.ZodObject<Shape>> => ({
    summary,
    parameters: z.object(shape),
    usesFormulation: true,
    run: (instance, run, parameters) =>
      searchFormulation(formulations, instance, run, (inner, prepare) =>
        search(inner, prepare, parameters, run.team),
      ),
  });
  const named = <Shape extends z.ZodRawShape>(
    summary: string,
    shape: Shape,
    load: LoadDriver<z.output<z.ZodObject<Shape>>>,
  ): Method<Instance, Solution> =>
    method(summary, shape, async (run, prepare, parameters) =>
      (await load())(run, await prepare(), parameters),
    );

  const alns = method(
    "The solver's tree beside an adaptive large-neighbourhood search, trading solutions",
    {},
    async (run, prepare, _, team) => {
      const { cooperate } = await import("../../algorithms/neighbourhood-search/threads/cooperation.js");
      await cooperate(run, { team, prepare });
    },
  );
  return {
    alns: { ...alns, parallel: true, headStart: (_: Instance, limits: Limits) => headStartWithin(limits) },
    "kernel-search": named(
      "Kernel search (Angelelli, Mansini and Speranza 2010)",
      {
        bucketSize: z
          .int()
          .min(1)
          .optional()
          .describe("Variables in a bucket; by default as many as in the first kernel"),
        buckets: z.int().min(1).optional().describe("Buckets that are tried in a pass; by default all"),
        passes: z
          .int()
          .min(1)
          .optional()
          .describe("Passes, each with buckets twice as large; by default until one holds all"),
        stepTimeLimit: stepTimeLimit("bucket", "an eighth of the limit"),
      },
      async () => (await import("../../algorithms/neighbourhood-search/kernel-search.js")).searchKernel,
    ),
    "relax-and-fix": named(
      "Decides the integer variables a stage at a time, with the later ones relaxed",
      {
        stages: z.int().min(1).default(6).describe("Into how many stages the model's main index is cut"),
        lookahead: z.int().min(0).default(1).describe("Later stages that are integer too, but not yet fixed"),
        stepTimeLimit: stepTimeLimit("stage", "an equal share of what is left"),
      },
      async () => (await import("../../algorithms/neighbourhood-search/relax-and-fix.js")).fixInStages,
    ),
    "proximity-search": named(
      "Proximity search (Fischetti and Monaci 2014)",
      {
        improvement: z
          .number()
          .positive()
          .optional()
          .describe("How much better each solution must be; by default a falling share of the gap"),
        stepTimeLimit: stepTimeLimit("move", "a fifth of the limit"),
      },
      async () =>
        (await import("../../algorithms/neighbourhood-search/proximity-search.js")).searchByProximity,
    ),
    "fix-and-optimize": named(
      "Solves again over ever wider windows along the indices of the variables",
      { stepTimeLimit: stepTimeLimit("window", "a thirtieth of the limit") },
      async () => (await import("../../algorithms/neighbourhood-search/window-sweep.js")).sweepWindows,
    ),
    "size-reduction": named(
      "Solves over the variables with the best reduced costs, and then over more",
      { stepTimeLimit: stepTimeLimit("level", "all that is left") },
      async () => (await import("../../algorithms/neighbourhood-search/core.js")).reduceByCosts,
    ),
    "local-branching": named(
      "Local branching with diversification (Fischetti and Lodi 2003)",
      {
        radius: z.int().min(1).default(20).describe("How many binaries may flip in a neighbourhood"),
        diversifications: z
          .int()
          .min(0)
          .default(5)
          .describe("Jumps to worse solutions before the rest is solved whole"),
        stepTimeLimit: stepTimeLimit("neighbourhood", "a tenth of the limit"),
      },
      async () => (await import("../../algorithms/neighbourhood-search/local-branching.js")).branchLocally,
    ),
  };
}

/**
 * Searches a formulation in a run of its own, since the model's objective and proofs are the problem's only if the
 * formulation is exact. Whatever does hold for the problem is passed on.
 */
async function searchFormulation<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
  instance: Instance,
  run: MethodRun<Solution>,
  search: (inner: Run<Float64Array>, prepare: () => Promise<SearchedModel>) => Promise<void>,
): Promise<void> {
  const formulation = chooseFormulation(formulations, instance, run.formulation);
  const { kind = "exact" } = formulation;
  const { limits, gap, seed } = run;
  const signal = {
    get aborted(): boolean {
      return run.stopped && run.stoppedBy !== "time-limit";
    },
  };
  const inner = new Run<Float64Array>(
    {
      timeLimit: limits.timeLimit,
      iterations: limits.iterations,
      gap,
      seed,
      signal,
      onProgress: ({ bound }) => bound !== null && kind !== "restriction" && run.tighten(bound),
    },
    {
      sense: run.direction > 0 ? "minimize" : "maximize",
      startedAt: limits.startedAt,
      stream: run.team.index,
    },
  );
  await search(inner, async () => {
    const { model, decode, encode } = formulation.build(instance, run.best);
    const declared = model.owner.declared();
    return {
      model: reformulate(declared),
      declared,
      separators: model.owner.separators,
      solver: await run.loadSolver(),
      start: run.best === undefined ? undefined : encode?.(run.best),
      keep(values, objective): void {
        if (inner.record(values, objective)) run.offerIfFeasible(decode(values));
      },
    };
  });
  const { status, stoppedBy, message, details } = inner.result();
  Object.assign(run.details, details);
  if (status === "infeasible" && kind !== "restriction" && run.best === undefined) run.prove(status, message);
  else if (status === "unbounded" && kind !== "relaxation") run.prove(status, message);
  else run.note(stoppedBy, status === "infeasible" ? undefined : message);
}
