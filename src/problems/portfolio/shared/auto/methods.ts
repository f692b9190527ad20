import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { solveFormulation } from "../../../../framework/model-methods/solver-methods.js";
import type { Method } from "../../../../framework/problem.js";
import type { SessionOptions } from "../../../../solvers/solver.js";
import type { Market } from "../market.js";
import type { Portfolio } from "../portfolio.js";
import { type Programme, portfolioAt } from "../programme.js";
import { boundByPerspective } from "./perspective.js";
import { PhaseBudget } from "./phases.js";
import { Reweighting } from "./reweighting.js";
import { beginSearch, improves } from "./tabu.js";

const tuning = {
  /** Beyond these numbers of stocks the solver's tree adds nothing to the bound in any usual time. */
  mostStocksForTree: { squared: 150, linear: 500 },
  /** The first search ends after so many fruitless steps. Under a linear loss a step is a whole round of them. */
  firstPatience: { squared: 50, linear: 1 },
  /** The search before the tree is patient for `squared` × stocks² or `linear` × stocks steps. */
  treePatience: { squared: 2, linear: 1 / 3 },
  /** Shares of the time that is left. */
  share: {
    firstSearch: 0.1,
    perspective: 0.15,
    linearRelaxation: 0.4,
    searchBeforeTree: 0.6,
    unpromisingTree: 0.4,
  },
  /** With more stocks than this, a tree that starts from half the objective or less will not reach a proof. */
  fewStocks: 50,
};

/** Seconds for a run that was given no limit. */
export function suitableSeconds({ stocks }: Market): number {
  if (stocks <= 150) return 10;
  return stocks <= 1000 ? 30 : 60;
}

/** Method "auto" and the bounds that go with it. `programmeOf` states an instance as a programme. */
export function searchMethods<Instance>(
  programmeOf: (instance: Instance) => Programme,
): Record<"auto" | "autoBound" | "lagrangean", Method<Instance, Portfolio>> {
  const parameters = z.object({});
  return {
    auto: {
      summary:
        "Tabu search over the stocks held, with exact weights; a relaxation for the bound; a tree if there are few stocks",
      parameters,
      parallel: true,
      run: (instance, run) => searchProgramme(programmeOf(instance), run),
    },
    autoBound: {
      summary: "A relaxation and, if there are few stocks, a tree",
      parameters,
      run: (instance, run) => searchProgramme(programmeOf(instance), run, "bound"),
    },
    lagrangean: {
      summary: "The perspective relaxation, through its Lagrangean dual; any number of stocks",
      parameters,
      refusal: (instance) =>
        programmeOf(instance).objective.loss === "squared"
          ? undefined
          : 'Its objective is linear. Use method "lp".',
      run: (instance, run) => searchProgramme(programmeOf(instance), run, "relaxation"),
    },
  };
}

/** One step of the search that suits the objective, unless there is no first portfolio or no time. */
async function searchStep(
  programme: Programme,
  run: MethodRun<Portfolio>,
): Promise<(() => boolean | Promise<boolean>) | undefined> {
  run.tighten(0);
  if (!run.best) await programme.begin(run);
  if (!run.best || run.stopped) return undefined;
  return programme.objective.loss === "squared"
    ? tabuStep(programme, run, run.best)
    : reweightingStep(programme, run);
}

/** Every thread searches with its own random numbers, and the first also sees to the bound. */
async function searchProgramme(
  programme: Programme,
  run: MethodRun<Portfolio>,
  goal: "solution" | "bound" | "relaxation" = "solution",
): Promise<void> {
  const { stocks, objective, rules } = programme;
  const step = await searchStep(programme, run);
  if (!step) return;
  const squared = objective.loss === "squared";
  const loss = squared ? "squared" : "linear";
  const budget = new PhaseBudget(run);
  if (run.team.index === 0) {
    await budget.repeat({ patience: tuning.firstPatience[loss], share: tuning.share.firstSearch }, step);
    if (squared)
      await boundByPerspective(
        { fit: objective.fit, rules },
        run,
        goal === "solution" ? tuning.share.perspective : 1,
      );
    else
      await solveWhole(programme, run, goal === "solution" ? tuning.share.linearRelaxation : 1, {
        relax: true,
      });
    if (goal !== "relaxation" && stocks <= tuning.mostStocksForTree[loss]) {
      await budget.repeat(
        {
          patience: tuning.treePatience[loss] * (squared ? stocks ** 2 : stocks),
          share: tuning.share.searchBeforeTree,
        },
        step,
      );
      // A tree that starts this far from a proof must not take all the time of the only thread.
      const unpromising = stocks > tuning.fewStocks && run.bound < run.objective / 2;
      const share =
        unpromising && goal === "solution" && run.team.size === 1 ? tuning.share.unpromisingTree : 1;
      await solveWhole(programme, run, share, { nodeLimit: run.limits.nodeLimit });
    }
  }
  if (goal === "solution") await budget.repeat({}, step);
}

async function solveWhole(
  programme: Programme,
  run: MethodRun<Portfolio>,
  share: number,
  options: SessionOptions,
): Promise<void> {
  if (run.stopped) return;
  const { limits } = run;
  const formulation = { summary: "The whole problem", build: () => programme.build() };
  const { nodes, status } = await solveFormulation(formulation, undefined, run, {
    ...limits.nested(share * limits.remaining),
    ...options,
  });
  if (options.relax) return;
  run.details.nodes = nodes;
  // The solver's tolerances may leave a sliver of a gap that no search could close.
  if (status === "optimal") run.halt("finished");
}

function tabuStep(programme: Programme, run: MethodRun<Portfolio>, start: Portfolio): () => boolean {
  const search = beginSearch(
    programme.objective.fit,
    programme.rules,
    programme.extend(start.weights),
    run.random,
  );
  const { basket } = search;
  let record = Infinity;
  const offer = (): boolean => {
    if (!improves(basket.value, record)) return false;
    record = basket.value;
    return run.offerIfFeasible(portfolioAt(programme, basket.weights()));
  };
  offer();
  return () => {
    search.step();
    return offer();
  };
}

function reweightingStep(programme: Programme, run: MethodRun<Portfolio>): () => Promise<boolean> {
  const reweighting = new Reweighting(programme, run);
  return () => reweighting.round();
}
