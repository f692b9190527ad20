import type { Formulation } from "../../framework/formulation.js";
import { modelMethods } from "../../framework/model-methods/every-model.js";
import { checkNamed, columnValues, namedWriters, summarizeNamed } from "../../framework/named-solution.js";
import { builtInProblem, type Facts } from "../../framework/problem.js";
import { declaredValues } from "../../model/declared.js";
import { Model } from "../../model/model.js";
import { toNames } from "../../model/points.js";
import { isQuadratic } from "../../model/sparse.js";
import {
  createModelInstance,
  type ModelInstance,
  modelInput,
  modelOptions,
  modelSolution,
  type NamedSolution,
  readModelInstance,
} from "./instance.js";
import { automatic, direct, explained, type ModelMethod } from "./methods.js";

const asWritten: Formulation<ModelInstance, NamedSolution> = {
  summary: "The model as written, with any conditions turned into binaries and rows",
  build({ model: declared, separators }) {
    const model = new Model(declared.name, { allowBranching: declared.allowBranching, origin: declared });
    model.owner.separators.push(...separators);
    return {
      model,
      decode: (values) => ({ values: toNames(declaredValues(declared, values), declared) }),
      encode: (solution) => columnValues(declared, solution),
    };
  },
};

function describe({ model, separators, solver }: ModelInstance): Facts {
  const optional = {
    integers: model.integer?.reduce((count, whole) => count + whole, 0),
    quadraticConstraints: model.quadraticRows?.length,
    semiContinuous: model.semiContinuous?.length,
    indicators: model.indicators?.length,
    lazyFamilies: separators.filter(({ kind }) => kind === "lazy").length,
    cutFamilies: separators.filter(({ kind }) => kind === "cuts").length,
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

function allExplained(methods: Readonly<Record<string, ModelMethod>>): Record<string, ModelMethod> {
  return Object.fromEntries(Object.entries(methods).map(([name, method]) => [name, explained(method)]));
}

const formulations = { written: asWritten };
const general = modelMethods(formulations);
const { alns, mip: _, ...others } = allExplained(general.methods);

export const problem = builtInProblem({
  title: "your own model: LP, MPS or a module",
  options: modelOptions,
  read: readModelInstance,
  input: modelInput,
  create: createModelInstance,
  describe,
  solution: modelSolution,
  check: ({ model, separators }, solution) => checkNamed(model, separators, solution),
  summarize: summarizeNamed,
  writers: namedWriters,
  solver: ({ solver }) => solver,
  sense: ({ model }) => model.sense ?? "minimize",
  defaultTimeLimit: () => 300,
  formulations,
  methods: { auto: automatic(alns), mip: direct, alns, ...others },
  bounds: { auto: direct, ...allExplained(general.bounds) },
});
