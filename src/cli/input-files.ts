import { readSource } from "../io/node-files.js";
import { type Instance, readInstance } from "../problems/instance.js";
import type { ProblemName, ReadOptionsOf, SolutionOf } from "../problems/registry.js";
import { InputError } from "../run/errors.js";
import { parseValue } from "../run/options.js";
import type { ProblemCall } from "./command.js";

/** Reads an instance with the command line's flags, which override `defaults`, and passes on its warnings. */
export async function openInstance(
  { name, problemFlags, terminal }: ProblemCall<unknown>,
  file: string,
  defaults: Readonly<Record<string, unknown>> = {},
): Promise<Instance> {
  terminal.status(`Reading ${file}`);
  const options = { ...defaults, ...problemFlags } as ReadOptionsOf<ProblemName>;
  const instance = await readInstance(name, file, options);
  terminal.clearStatus();
  for (const warning of instance.warnings) terminal.warn(warning);
  return instance;
}

/** The solution in the result file of `--start`, which must be feasible for the instance. */
export async function openStart(
  { problem }: ProblemCall<unknown>,
  instance: Instance,
  file: string | undefined,
): Promise<SolutionOf<ProblemName> | undefined> {
  if (file === undefined) return undefined;
  const { readResult } = await import("../io/result-file.js");
  const { solution } = readResult(await readSource(file));
  if (solution === null) throw new InputError("This result holds no solution to start from.", { file });
  const start = parseValue(problem.solution, solution, `${instance.problem} solution`, { file });
  const [violation] = problem.check(instance.data, start).violations;
  if (violation === undefined) return start as SolutionOf<ProblemName>;
  throw new InputError(
    `The start is not feasible. ${violation} Use a result for this instance and its options.`,
    { file },
  );
}
