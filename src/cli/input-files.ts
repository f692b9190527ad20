import { type Instance, readContents } from "../framework/instance.js";
import { isScript, shortName } from "../framework/module-reference.js";
import type { ProblemName, SolutionOf } from "../framework/problem-types.js";
import { unpack } from "../io/gzip.js";
import { readSource } from "../io/node-files.js";
import type { StoredResult } from "../io/result-file.js";
import { instanceOf } from "../problems/instance.js";
import { InputError } from "../runtime/errors.js";
import type { ProblemCall } from "./command.js";

/** Reads an instance with the command line's flags, which override `defaults`, and passes on its warnings. */
export async function openInstance(
  { name, problemFlags, terminal }: ProblemCall<unknown>,
  file: string,
  defaults: Readonly<Record<string, unknown>> = {},
): Promise<Instance> {
  terminal.status(`Reading ${file}`);
  const options = { given: { ...defaults, ...problemFlags }, typed: Object.keys(problemFlags) };
  const instance = await instanceOf(name, (problem) => readContents(problem, name, file, options));
  terminal.clearStatus();
  for (const warning of instance.warnings) terminal.warn(warning);
  return instance;
}

/** Reads a result file, which may be gzipped. With `problem`, refuses the result of another. */
export async function openResult(file: string, problem?: string): Promise<StoredResult> {
  const { readResult } = await import("../io/result-file.js");
  const source = await unpack(await readSource(file));
  if (problem === undefined || !isScript(problem)) return readResult(source, problem);
  // A module is the same problem wherever it lies, and a program may have known it by its title alone.
  const result = readResult(source);
  const other =
    result.problem !== undefined &&
    isScript(result.problem) &&
    shortName(result.problem) !== shortName(problem);
  return other ? readResult(source, problem) : result;
}

/** The solution in the result file of `--start`, which must be feasible for the instance. */
export async function openStart(
  { problem }: ProblemCall<unknown>,
  instance: Instance,
  file: string | undefined,
): Promise<SolutionOf<ProblemName> | undefined> {
  if (file === undefined) return undefined;
  const { solution } = await openResult(file);
  if (solution === null) throw new InputError("This result holds no solution to start from.", { file });
  const { acceptStart } = await import("../framework/plan-run.js");
  return acceptStart(problem, instance.data, solution, { file }) as SolutionOf<ProblemName>;
}
