// What the package exports from this folder.
export { type DefinedProblem, defineProblem, type NamedValues } from "./define-problem.js";
export type { Figure } from "./figure.js";
export type { Instance } from "./instance.js";
export type { InstanceOptions, InstanceResult } from "./instance-result.js";
export type { MethodRun } from "./method-run.js";
export { defineGenerator, defineMethod, type Method } from "./problem.js";
export type { DataOf, InputOf, ProblemName, ReadOptionsOf, SolutionOf } from "./problem-types.js";
export type { DecodedModel, UserFormulation } from "./user-formulation.js";
export type { Verdict } from "./verdict.js";
