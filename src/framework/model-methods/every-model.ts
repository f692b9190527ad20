import type { DeclaredModel } from "../../model/declared.js";
import type { Formulations } from "../formulation.js";
import type { Method, Problem } from "../problem.js";
import { bendersMethods } from "./benders.js";
import { decompositionMethods } from "./decomposition.js";
import { explainingInfeasibility } from "./explain-infeasibility.js";
import { matheuristicMethods } from "./matheuristics.js";
import { lpBound, mipMethod, solverBound } from "./solver-methods.js";

type Offers<Instance, Solution> = Pick<Problem<Instance, Solution>, "methods" | "bounds">;

/** Building the parameters' schemas takes some milliseconds, which a short run would notice. */
const offered = new WeakMap<object, Offers<unknown, unknown>>();

/** The methods that need nothing but a formulation. */
export function modelMethods<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
): Offers<Instance, Solution> {
  const known = offered.get(formulations) ?? listMethods(formulations);
  offered.set(formulations, known as Offers<unknown, unknown>);
  return known as Offers<Instance, Solution>;
}

function listMethods<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
): Offers<Instance, Solution> {
  const parts: Partial<Offers<Instance, Solution>>[] = [
    { methods: { mip: mipMethod(formulations) }, bounds: { lp: lpBound(formulations) } },
    { methods: matheuristicMethods(formulations) },
    decompositionMethods(formulations),
    bendersMethods(formulations),
  ];
  return {
    methods: Object.assign({}, ...parts.map(({ methods }) => methods)),
    bounds: Object.assign({}, ...parts.map(({ bounds }) => bounds)),
  };
}

/** What "auto" is for a problem that has formulations and no methods of its own. */
export function defaultMethods<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
  modelOf: (instance: Instance, formulation: string | undefined) => DeclaredModel,
): Record<"method" | "bound", Method<Instance, Solution>> {
  return {
    method: explainingInfeasibility(modelMethods(formulations).methods.alns, modelOf),
    bound: explainingInfeasibility(solverBound(formulations), modelOf),
  };
}

/** The same methods, refusing the instances that the problem's formulations do not describe. */
export function modelMethodsOf(
  problem: Problem,
  formulations = problem.formulations ?? {},
): Offers<unknown, unknown> {
  const guarded = (offers: Problem["methods"]): Problem["methods"] =>
    Object.fromEntries(
      Object.entries(offers).map(([name, method]) => [
        name,
        {
          ...method,
          refusal: (instance) => problem.beyondFormulations?.(instance) ?? method.refusal?.(instance),
        },
      ]),
    );
  const { methods, bounds } = modelMethods(formulations);
  return { methods: guarded(methods), bounds: guarded(bounds) };
}

/** A problem with every method that its formulations give it, after its own, which keep their names. */
export function withModelMethods(problem: Problem): Problem {
  if (!problem.formulations) return problem;
  const { methods, bounds } = modelMethodsOf(problem);
  return {
    ...problem,
    methods: { ...problem.methods, ...methods, ...problem.methods },
    bounds: { ...problem.bounds, ...bounds, ...problem.bounds },
  };
}
