import type { z } from "zod";
import { choose } from "../run/options.js";
import { assignmentProblems } from "./entries/assignment.js";
import { modellingProblems } from "./entries/modelling.js";
import { papersProblems } from "./entries/papers.js";
import { portfolioProblems } from "./entries/portfolio.js";
import { uncapacitatedProblems } from "./entries/uncapacitated.js";
import type { Problem } from "./problem.js";

// A line a problem, each loaded only when it is asked for:
//   name: async () => (await import("./name/problem.js")).problem,
const registry = {
  ...modellingProblems,
  cpmp: async () => (await import("./cpmp/problem.js")).problem,
  ...papersProblems,
  ...assignmentProblems,
  ...uncapacitatedProblems,
  ...portfolioProblems,
};

/** The name of a built-in problem. */
export type ProblemName = keyof typeof registry;

type Descriptor<Name extends ProblemName> = (typeof registry)[Name] extends () => Promise<infer Loaded>
  ? Loaded
  : never;
type Schema<Name extends ProblemName, Key extends string> =
  Descriptor<Name> extends Record<Key, infer Found> ? Found : never;

/** What `createInstance` takes for a problem. */
export type InputOf<Name extends ProblemName> = z.input<Schema<Name, "input">>;
/** What `readInstance` takes for a problem: the command line's flags in camelCase. */
export type ReadOptionsOf<Name extends ProblemName> = z.input<Schema<Name, "options">>;
/** A problem's solution. */
export type SolutionOf<Name extends ProblemName> = z.output<Schema<Name, "solution">>;

/** A problem's own form of an instance. */
export type DataOf<Name extends ProblemName> =
  Schema<Name, "create"> extends (input: never) => infer Data ? Data : never;

export const problemNames = Object.keys(registry) as ProblemName[];

export function loadProblem(name: string): Promise<Problem> {
  // Callers only ever pass a problem its own instances and solutions, so their types can be forgotten.
  return choose<() => Promise<unknown>>(registry, name, "problem")() as Promise<Problem>;
}
