import { unpack } from "../io/gzip.js";
import { readUsingOptions } from "../io/option-use.js";
import type { ReadContext, Source } from "../io/source.js";
import { InputError } from "../runtime/errors.js";
import { parseOptions, parseValue } from "../runtime/options.js";
import { isScript } from "./module-reference.js";
import { blame, type Origin } from "./modules.js";
import type { Facts, Problem } from "./problem.js";
import type { ProblemChoice, ProblemName } from "./problem-types.js";
import { checksum, isPlainData } from "./transfer.js";

/** A validated instance of a problem, from `readInstance` or `createInstance`. */
export interface Instance<Name extends ProblemChoice = ProblemName> {
  /** The name of its problem, such as "cpmp", or the path of the problem's module. */
  readonly problem: Name & string;
  /** Sizes and the settings in force. */
  readonly facts: Facts;
  /** Oddities that did not stop the reading. */
  readonly warnings: readonly string[];
  /** The file that it was read from, and the options that it was read with. */
  readonly file?: { readonly name: string; readonly sha256: string; readonly options: Facts };
  /** @internal The problem's own form of the instance. */
  readonly data: unknown;
  /** @internal The module of a user's problem. It is null if none exports it. */
  readonly origin?: Origin | null;
  /** @internal Kept where the data holds functions or classes, so that other threads can read it for themselves. */
  readonly reading?: Reading;
}

/** All that one reading of an instance took in, and a checksum of what came out. */
export interface Reading {
  /** The main file first. */
  readonly sources: readonly Source[];
  readonly options: Record<string, unknown>;
  readonly checksum: number;
}

type Contents = Omit<Instance, "problem" | "origin">;

/** Validates an instance that a program has written down. `name` is for messages. */
export function createContents(problem: Problem, name: string, input: unknown): Contents {
  const data = problem.create(parseValue(problem.input, input, `${name} instance`));
  return { facts: problem.describe(data), warnings: [], data };
}

/** Reads an instance. `typed` names the options that a person gave on the command line. */
export async function readContents(
  problem: Problem,
  name: string,
  file: string | Source | readonly Source[],
  {
    given = {},
    typed,
  }: { readonly given?: Readonly<Record<string, unknown>>; readonly typed?: readonly string[] },
): Promise<Contents> {
  const options = parseOptions(problem.options, given, `reading option of ${name}`);
  const sources = typeof file === "string" ? [await load(file)] : [file].flat();
  const [source] = sources;
  if (source === undefined) throw new InputError("The list of files is empty. Give the main file first.");
  const warnings: string[] = [];
  try {
    const context = contextOf(sources, (message) => void warnings.push(message));
    const data = await readUsingOptions(problem, await unpack(source), options, context, typed);
    return {
      facts: problem.describe(data),
      warnings,
      file: {
        name: source.name,
        sha256: await digest(source.bytes, typeof file === "string"),
        options: options as Facts,
      },
      data,
      ...(isPlainData(data) ? {} : { reading: { sources, options, checksum: checksum(data) } }),
    };
  } catch (thrown) {
    const error = blame(thrown);
    if (!(error instanceof InputError)) throw error;
    if (error.place && isScript(error.place.file) && error.place.file !== source.name)
      error.message = `${error.message.replace(/(?<![.?!])$/, ".")} It was reading ${source.name}.`;
    // A warning, about the encoding for one, is often the real cause.
    if (warnings.length > 0) error.message += ` Note: ${warnings.join(" ")}`;
    throw error;
  }
}

/** The data of an instance that could not be sent to this thread. */
export async function readAgain(problem: Problem, reading: Reading): Promise<unknown> {
  const [source] = reading.sources;
  const data = await problem.read(
    await unpack(source),
    reading.options,
    contextOf([...reading.sources], () => {}),
  );
  if (checksum(data) === reading.checksum) return data;
  throw new InputError(
    "It holds functions, so each thread reads it for itself, and two readings differed. Seed any random numbers that it draws.",
    { file: source.name },
  );
}

/** Further files are taken from `sources`, or else from the disk and added there. */
function contextOf(sources: Source[], warn: ReadContext["warn"]): ReadContext {
  return {
    warn,
    async open(path): Promise<Source> {
      const known = sources.find((source, k) => k > 0 && source.name === path);
      const source = known ?? (await load(path));
      if (!known) sources.push(source);
      return unpack(source);
    },
  };
}

async function load(path: string): Promise<Source> {
  return (await import("../io/node-files.js")).readSource(path);
}

async function digest(bytes: Uint8Array, fromDisk: boolean): Promise<string> {
  // Web Crypto copies its input, which for a large file costs more than reading it.
  if (fromDisk) return (await import("../io/node-files.js")).sha256(bytes);
  // A page that is not served over HTTPS has no `crypto.subtle`.
  const subtle: SubtleCrypto | undefined = globalThis.crypto?.subtle;
  const hash = subtle
    ? new Uint8Array(await subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>))
    : (await import("@noble/hashes/sha2.js")).sha256(bytes);
  return Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
