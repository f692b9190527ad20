import { z } from "zod";
import type { Model } from "../../model/model.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { type Outcome, provedInfeasible, type SessionOptions, type Solver } from "../../solvers/solver.js";
import { chooseBounding, chooseFormulation, type Formulation, type Formulations } from "../formulation.js";
import type { MethodRun } from "../method-run.js";
import type { Method } from "../problem.js";

/** Method "mip" of any problem: the chosen formulation, handed to the solver. `--iterations` limits its nodes. */
export function mipMethod<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
  choose = chooseFormulation,
): Method<Instance, Solution> {
  return {
    summary: "A formulation, handed to the solver as it stands",
    parameters: z.object({}),
    usesFormulation: true,
    async run(instance, run): Promise<void> {
      const formulation = choose(formulations, instance, run.formulation);
      const nodeLimit = run.limits.nodeLimit;
      const outcome = await solveFormulation(formulation, instance, run, { nodeLimit });
      run.details.nodes = outcome.nodes;
      run.halt(outcome.stoppedBy, outcome.message);
    },
  };
}

/** The bound that the solver's tree reaches on a formulation within the limits. */
export function solverBound<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
): Method<Instance, Solution> {
  return {
    ...mipMethod(formulations, chooseBounding),
    summary: "The bound of the solver's tree on a formulation",
  };
}

/** Bounding method "lp" of any problem: the chosen formulation without its integrality. */
export function lpBound<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
): Method<Instance, Solution> {
  return {
    summary: "The continuous relaxation of a formulation",
    parameters: z.object({}),
    usesFormulation: true,
    async run(instance, run): Promise<void> {
      const formulation = chooseBounding(formulations, instance, run.formulation);
      const outcome = await solveFormulation(formulation, instance, run, { relax: true });
      if (outcome.status === "optimal") run.details.relaxation = outcome.objective;
      const unbounded = outcome.status === "unbounded";
      run.halt(
        outcome.stoppedBy,
        unbounded ? "The relaxation is unbounded, so it gives no bound." : outcome.message,
      );
    },
  };
}

/** Solves a formulation from the run's best solution, and passes on to the run whatever holds for the whole problem. */
export async function solveFormulation<Instance, Solution>(
  formulation: Formulation<Instance, Solution>,
  instance: Instance,
  run: MethodRun<Solution>,
  options: SessionOptions = {},
  solverFor?: (model: Model) => Promise<Solver>,
): Promise<Outcome> {
  const { model, decode, encode } = formulation.build(instance, run.best);
  const bounds = formulation.kind !== "restriction";
  const { separators } = model.owner;
  let solver = await (solverFor?.(model) ?? run.loadSolver());
  if (!solverFor && separators.length > 0) {
    solver = (await import("../../algorithms/branch-and-cut/with-separators.js")).withSeparators(
      solver,
      separators,
    );
  }
  const compiled = model.compile();
  const start = run.best === undefined || options.relax ? undefined : encode?.(run.best);
  const session = solver.open(compiled);
  try {
    const outcome = session.solve({
      ...run.limits.nested(),
      confirm: true,
      gap: run.gap,
      seed: run.seed,
      start: start && compiled.cost.map((_, j) => start[j] ?? NaN),
      onIncumbent: options.relax ? undefined : (values) => run.offerIfFeasible(decode(values)),
      onBound: bounds ? (bound) => run.tighten(bound) : undefined,
      ...options,
    });
    const solution = outcome.values && !options.relax ? decode(outcome.values) : undefined;
    if (
      solution !== undefined &&
      !run.offerIfFeasible(solution) &&
      run.best === undefined &&
      formulation.kind !== "relaxation"
    ) {
      run.note(
        outcome.stoppedBy,
        `The formulation's best point fails the checker. ${run.check(solution).violations[0]}`,
      );
    }
    if (!bounds) return outcome;
    run.tighten(outcome.bound);
    const whole = formulation.kind !== "relaxation" && !options.relax;
    // Near an objective of zero, no relative tolerance covers the solver's rounding errors.
    const proved =
      outcome.status === "optimal" &&
      Math.abs(run.objective - outcome.bound) < roundingTolerance &&
      run.objective === 0;
    if (proved) run.tighten(0);
    if (outcome.status === "infeasible" && run.best === undefined && options.cutoff === undefined) {
      run.prove("infeasible", provedInfeasible);
    } else if (outcome.status === "unbounded" && whole) {
      run.prove("unbounded");
    }
    return outcome;
  } finally {
    session.dispose();
  }
}
