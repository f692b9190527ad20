import type { Facts, Verdict } from "../framework/problem.js";
import { unpack } from "../io/gzip.js";
import type { ReadContext, Source } from "../io/source.js";
import { InputError } from "../runtime/errors.js";
import { parseOptions, parseValue } from "../runtime/options.js";
import {
  type InputOf,
  loadProblem,
  type ProblemName,
  type ReadOptionsOf,
  type SolutionOf,
} from "./catalogue.js";

/** A validated instance of a built-in problem, from `readInstance` or `createInstance`. */
export interface Instance<Name extends ProblemName = ProblemName> {
  /** The name of its problem, such as "cpmp". */
  readonly problem: Name;
  /** Sizes and the settings in force. */
  readonly facts: Facts;
  /** Oddities that did not stop the reading. */
  readonly warnings: readonly string[];
  /** The file that it was read from, and the options that it was read with. */
  readonly file?: { readonly name: string; readonly sha256: string; readonly options: Facts };
  /** @internal The problem's own form of the instance. */
  readonly data: unknown;
}

/** Validates an instance that a program has written down. */
export async function createInstance<Name extends ProblemName>(
  name: Name,
  input: InputOf<Name>,
): Promise<Instance<Name>> {
  const problem = await loadProblem(name);
  const data = problem.create(parseValue(problem.input, input, `${name} instance`));
  return { problem: name, facts: problem.describe(data), warnings: [], data };
}

/**
 * Reads an instance from a path, or from a file's name and bytes. The format is detected from the content. Where
 * options name further files and there is no disk, as in a browser, give a list with the main file first.
 */
export async function readInstance<Name extends ProblemName>(
  name: Name,
  file: string | Source | readonly Source[],
  options?: ReadOptionsOf<Name>,
): Promise<Instance<Name>> {
  const problem = await loadProblem(name);
  const parsed = parseOptions(problem.options, options ?? {}, `reading option of ${name}`);
  const [source, ...others] = typeof file === "string" ? [await load(file)] : [file].flat();
  if (source === undefined) throw new InputError("The list of files is empty. Give the main file first.");
  const warnings: string[] = [];
  const context: ReadContext = {
    open: async (path) => unpack(others.find((other) => other.name === path) ?? (await load(path))),
    warn: (message) => void warnings.push(message),
  };
  try {
    const data = await problem.read(await unpack(source), parsed, context);
    // Web Crypto copies its input, which for a large file costs more than reading it.
    const hash = typeof file === "string" ? (await import("../io/node-files.js")).sha256 : digest;
    const origin = { name: source.name, sha256: await hash(source.bytes), options: parsed as Facts };
    return { problem: name, facts: problem.describe(data), warnings, file: origin, data };
  } catch (error) {
    // A warning, about the encoding for one, is often the real cause.
    if (error instanceof InputError && warnings.length > 0) error.message += ` Note: ${warnings.join(" ")}`;
    throw error;
  }
}

/** Recomputes a solution's objective and feasibility from the instance alone. */
export async function checkSolution<Name extends ProblemName>(
  instance: Instance<Name>,
  solution: SolutionOf<Name>,
): Promise<Verdict> {
  const problem = await loadProblem(instance.problem);
  return problem.check(instance.data, parseValue(problem.solution, solution, `${instance.problem} solution`));
}

async function load(path: string): Promise<Source> {
  return (await import("../io/node-files.js")).readSource(path);
}

async function digest(bytes: Uint8Array): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>);
  return Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("");
}
