import type { z } from "zod";
import type { Problem } from "../framework/problem.js";
import { choose } from "../runtime/options.js";

// A line a problem, each loaded only when it is asked for.
const registry = {
  model: async () => (await import("./model/problem.js")).problem,
  cpmp: async () => (await import("./location/cpmp/problem.js")).problem,
  cccp: async () => (await import("./location/cccp/problem.js")).problem,
  mccp: async () => (await import("./location/mccp/problem.js")).problem,
  gap: async () => (await import("./gap/problem.js")).problem,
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
