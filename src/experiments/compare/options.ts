import { z } from "zod";
import { checkFormulationName } from "../../framework/node-module-files.js";
import type { Problem } from "../../framework/problem.js";
import { InputError } from "../../runtime/errors.js";
import { choose, parseOptions } from "../../runtime/options.js";
import type { Progress } from "../../runtime/result.js";
import type { OptionNames } from "../../runtime/warnings.js";
import type { SolverChoice } from "../../solvers/load.js";
import { type BoundName, type BoundTrial, boundTitles, usesDecomposition } from "./bound-trial.js";
import type { TrialRequest } from "./request.js";
import type { Subject, Trial } from "./trial.js";

/** What to compare, and within which limits. Each limit holds for each solve, so that all get the same. */
export interface CompareOptions<Solution = unknown> {
  /** Names and paths of modules. The default is all the problem's own, apart from restrictions. */
  readonly formulations?: readonly string[];
  /** Each formulation is solved by each. The default is "highs". */
  readonly solvers?: readonly SolverChoice[];
  /** Bounds to compute of each formulation, besides solving it. */
  readonly bounds?: readonly BoundName[];
  /** How the Lagrangean and Dantzig-Wolfe bounds decompose a model. Without either, the structure is detected. */
  readonly parameters?: {
    /** The families of linking rows. */
    readonly dualize?: string | readonly string[];
    /** The path of a .dec or .blk file. */
    readonly decomposition?: string;
  };
  /** Solves only the relaxation and computes the bounds, not the model itself. */
  readonly lpOnly?: boolean;
  /** A feasible solution, from which the problem's own formulations start. */
  readonly start?: Solution;
  /** Wall seconds. The default suits the instance. */
  readonly timeLimit?: number;
  /** Nodes of the search tree. */
  readonly iterations?: number;
  /** Stop a solve once its gap is at most this fraction. */
  readonly gap?: number;
  /** The solver's seed. The default is 1. */
  readonly seed?: number;
  /** Solves at a time, each on one thread. The default is 1, which keeps times comparable. */
  readonly jobs?: number;
  /** An aborted comparison returns what it has found so far. */
  readonly signal?: AbortSignal;
  /** Called as the process of a trial or of a bound starts. */
  readonly onTrialStart?: (subject: Subject) => void;
  /** Called with its best value and bound as they change. */
  readonly onProgress?: (progress: Progress, subject: Subject) => void;
  /** Called as it ends. Its gaps and its check are filled in only in the comparison. */
  readonly onTrialEnd?: (
    outcome: Trial | BoundTrial,
    count: { readonly finished: number; readonly planned: number },
  ) => void;
  /** Called with what a formulation's module prints when it is first built. */
  readonly onOutput?: (text: string) => void;
  /** Called with each line of the solver's own log, apart from the many small solves of a decomposition. */
  readonly onLog?: (line: string, subject: Subject) => void;
}

export const compareOptionNames: OptionNames<CompareOptions> = {
  ...{ formulations: true, solvers: true, bounds: true, parameters: true, lpOnly: true, start: true },
  ...{ timeLimit: true, iterations: true, gap: true, seed: true, jobs: true, signal: true },
  ...{ onTrialStart: true, onProgress: true, onTrialEnd: true, onOutput: true, onLog: true },
};

const decompositionParameters = z
  .object({ dualize: z.union([z.string().min(1), z.array(z.string())]), decomposition: z.string().min(1) })
  .partial();

export function chooseFormulations(
  name: string,
  problem: Problem,
  { formulations }: CompareOptions,
): string[] {
  const whole = Object.entries(problem.formulations ?? {}).flatMap(([key, { kind }]) =>
    kind === "restriction" ? [] : key,
  );
  const chosen = [...new Set(formulations ?? whole)];
  if (chosen.length === 0) {
    throw new InputError(
      `There is no built-in formulation of ${name}. Give modules of your own with --formulation.`,
    );
  }
  for (const formulation of chosen) checkFormulationName(problem, name, formulation);
  return chosen;
}

export function chooseBounds({ bounds = [] }: CompareOptions): BoundName[] {
  for (const name of bounds) choose(boundTitles, name, "bound of a formulation");
  return [...new Set(bounds)];
}

export function chooseDecomposition(
  bounds: readonly BoundName[],
  { parameters = {} }: CompareOptions,
): TrialRequest["decomposition"] {
  const given = parseOptions(decompositionParameters, parameters, "parameter of a comparison");
  if (bounds.some(usesDecomposition)) return given;
  const [unused] = Object.keys(given);
  if (unused === undefined) return undefined;
  throw new InputError(
    `"${unused}" is for the bounds "lagrangean" and "dantzig-wolfe". Name one in --bounds, or leave it out.`,
  );
}
