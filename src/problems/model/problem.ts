import type { Formulation } from "../../framework/formulation.js";
import { defineProblem, type Facts, type Verdict } from "../../framework/problem.js";
import { formatCsv } from "../../io/csv.js";
import { declaredValues, filledIn } from "../../model/declared.js";
import { Model } from "../../model/model.js";
import { fromNames, toNames } from "../../model/points.js";
import { isQuadratic, objectiveValue } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { InputError } from "../../runtime/errors.js";
import {
  type ModelInstance,
  modelInput,
  modelOptions,
  modelSolution,
  type NamedSolution,
  readModelInstance,
} from "./instance.js";
import { direct, localBranching, relaxation } from "./methods.js";

const asWritten: Formulation<ModelInstance, NamedSolution> = {
  summary: "The model as written, with any conditions turned into binaries and rows",
  build: ({ model }) => ({
    model: new Model(model.name, { allowBranching: model.allowBranching, origin: model }),
    decode: (values) => ({ values: toNames(declaredValues(model, values), model) }),
  }),
};

function check({ model }: ModelInstance, solution: NamedSolution): Verdict {
  try {
    const values = filledIn(model, fromNames(solution.values, model, model.cost.length));
    return {
      objective: objectiveValue(model, values),
      violations: findViolations(model, values).map(({ message }) => message),
    };
  } catch (error) {
    if (error instanceof InputError) return { objective: NaN, violations: [error.message] };
    throw error;
  }
}

function describe({ model, solver }: ModelInstance): Facts {
  const optional = {
    integers: model.integer?.reduce((count, whole) => count + whole, 0),
    quadraticConstraints: model.quadraticRows?.length,
    semiContinuous: model.semiContinuous?.length,
    indicators: model.indicators?.length,
    orderedSets: model.sets?.length,
  };
  return {
    kind: `${optional.integers ? "mixed-integer " : ""}${isQuadratic(model) ? "quadratic" : "linear"}`,
    sense: model.sense ?? "minimize",
    variables: model.cost.length,
    constraints: model.rowLower.length,
    coefficients: model.rows.indices.length,
    ...Object.fromEntries(Object.entries(optional).filter(([, count]) => count)),
    solver,
  };
}

/** The first few non-zero values. */
function summarize(_: ModelInstance, { values }: NamedSolution): Facts {
  const shown = 8;
  const nonZero = Object.entries(values).filter(([, value]) => Math.abs(value) > 1e-9);
  const listed = nonZero.slice(0, shown).map(([name, value]) => `${name} = ${Number(value.toPrecision(7))}`);
  if (nonZero.length > shown) listed.push(`and ${nonZero.length - shown} more that are not 0`);
  return { values: listed.join(", ") || "all 0" };
}

export const problem = defineProblem({
  title: "your own model: LP, MPS or a module",
  options: modelOptions,
  read: readModelInstance,
  input: modelInput,
  create: ({ model, solver }): ModelInstance => ({ model: model.owner.declared(), solver }),
  describe,
  solution: modelSolution,
  check,
  summarize,
  writers: { csv: (_, { values }) => formatCsv([["variable", "value"], ...Object.entries(values)]) },
  sense: ({ model }) => model.sense ?? "minimize",
  defaultTimeLimit: () => 300,
  formulations: { written: asWritten },
  methods: { auto: direct, mip: direct, "local-branching": localBranching },
  bounds: { auto: direct, lp: relaxation },
});
