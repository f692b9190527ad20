import { unpack } from "../io/gzip.js";
import { readSource } from "../io/node-files.js";
import type { StoredResult } from "../io/result-file.js";
import type { ProblemName, ReadOptionsOf, SolutionOf } from "../problems/catalogue.js";
import { type Instance, readInstance } from "../problems/instance.js";
import { InputError } from "../runtime/errors.js";
import { parseValue } from "../runtime/options.js";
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

/** Reads a result file, which may be gzipped. With `problem`, refuses the result of another. */
export async function openResult(file: string, problem?: string): Promise<StoredResult> {
  const { readResult } = await import("../io/result-file.js");
  return readResult(await unpack(await readSource(file)), problem);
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
  const start = parseValue(problem.solution, solution, `${instance.problem} solution`, { file });
  const [violation] = problem.check(instance.data, start).violations;
  if (violation === undefined) return start as SolutionOf<ProblemName>;
  throw new InputError(
    `The start is not feasible. ${violation} Use a result for this instance and its options.`,
    { file },
  );
}
