import type { z } from "zod";
import { isModulePath } from "../framework/module-reference.js";
import type { Problem } from "../framework/problem.js";
import type { ProblemName, Typed } from "../framework/problem-types.js";
import { choose } from "../runtime/options.js";

// A line a problem, each loaded only when it is asked for.
const registry = {
  model: async () => (await import("./model/problem.js")).problem,
  cpmp: async () => (await import("./location/cpmp/problem.js")).problem,
  cflp: async () => (await import("./location/cflp/problem.js")).problem,
  cccp: async () => (await import("./location/cccp/problem.js")).problem,
  mccp: async () => (await import("./location/mccp/problem.js")).problem,
  gap: async () => (await import("./gap/problem.js")).default,
  "p-median": async () => (await import("./location/p-median/problem.js")).problem,
  uflp: async () => (await import("./location/uflp/problem.js")).problem,
  "pq-median": async () => (await import("./location/pq-median/problem.js")).problem,
  upgrades: async () => (await import("./location/upgrades/problem.js")).problem,
  tracking: async () => (await import("./portfolio/tracking/problem.js")).problem,
  ucits: async () => (await import("./portfolio/ucits/problem.js")).problem,
  "one-over-n": async () => (await import("./portfolio/one-over-n/problem.js")).problem,
  enhanced: async () => (await import("./portfolio/enhanced/problem.js")).problem,
  rebalance: async () => (await import("./portfolio/rebalance/problem.js")).problem,
  "risk-averse": async () => (await import("./portfolio/risk-averse/problem.js")).problem,
  mrcpsp: async () => (await import("./mrcpsp/problem.js")).problem,
};

type Registry = typeof registry;

type TypesOf<Loaded> =
  Loaded extends Typed<infer Types>
    ? Types
    : Loaded extends Record<"options", infer Options> &
          Record<"input", infer Input> &
          Record<"solution", infer Solution> &
          Record<"create", (input: never) => infer Data>
      ? { data: Data; solution: z.output<Solution>; options: z.input<Options>; input: z.input<Input> }
      : never;

type BuiltInTypes = { [Name in keyof Registry]: TypesOf<Awaited<ReturnType<Registry[Name]>>> };

declare module "../framework/problem-types.js" {
  interface Catalogue extends BuiltInTypes {}
}

export const problemNames = Object.keys(registry) as ProblemName[];

/** A built-in problem by its name, a user's by the path of its module, or one that `defineProblem` gave. */
export async function loadProblem(choice: string | object): Promise<Problem> {
  const { problemFrom, problemInModule } = await import("../framework/load-problem.js");
  if (typeof choice !== "string") return problemFrom(choice, "The problem");
  if (isModulePath(choice)) return problemInModule(choice);
  return problemFrom(await choose<() => Promise<object>>(registry, choice, "problem")(), choice);
}
