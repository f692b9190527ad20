import { completeProblem } from "./complete-problem.js";
import { withModelMethods } from "./model-methods/every-model.js";
import { importDefinition } from "./modules.js";
import { isBuiltIn, type Problem } from "./problem.js";

const loaded = new WeakMap<object, Problem>();

/** A definition as the framework uses it: every part there, and every method that its formulations give it. */
export function problemFrom(definition: object, label: string): Problem {
  const problem =
    loaded.get(definition) ??
    withModelMethods(isBuiltIn(definition) ? definition : completeProblem(definition, label));
  loaded.set(definition, problem);
  return problem;
}

/** The problem that a user's module exports. */
export async function problemInModule(reference: string): Promise<Problem> {
  return problemFrom(await importDefinition(reference, "defineProblem"), reference);
}
