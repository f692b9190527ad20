import type { z } from "zod";
import { InputError } from "../runtime/errors.js";
import { splitWords } from "../runtime/words.js";
import type { ReadContext, Source } from "./source.js";

/** When an option has something to act on. */
interface Scope {
  /** Reads like "a from-to table". */
  readonly only: string;
  /** What to do other than leave the option out, such as "Give --distances". */
  readonly remedy?: string;
  /** Whether it only says how a file is written, so that the instance is the intended one without it. */
  readonly notation?: boolean;
  /** A value that asks for nothing, besides the default. */
  readonly neutral?: unknown;
  /** An option that takes this one's place. */
  readonly overruledBy?: string;
}

interface Reader<Instance> {
  readonly options: z.ZodObject;
  read(source: Source, options: Record<string, unknown>, context: ReadContext): Promise<Instance> | Instance;
}

/** `minLoad` as `--min-load`, and `p` as `-p`. */
export function flagOf(option: string): string {
  return option.length === 1 ? `-${option}` : `--${splitWords(option)}`;
}

/** Marks an option that only some files have a use for. The code that acts on it must say so with `context.used`. */
export function scoped<Schema extends z.ZodType>(schema: Schema, scope: Scope): Schema {
  return schema.meta({ description: schema.description, scope });
}

/** The scope of an option that has one. */
export function scopeOf(schema: z.ZodType): Scope | undefined {
  return schema.meta()?.scope as Scope | undefined;
}

/**
 * Reads an instance, and refuses a scoped option that nothing acted on. Stored results and released programs must keep
 * working, so some only draw a warning: on the command line those that are not among the `typed` names, and in a
 * program those of notation.
 */
export async function readUsingOptions<Instance>(
  reader: Reader<Instance>,
  source: Source,
  options: Record<string, unknown>,
  context: ReadContext,
  typed?: readonly string[],
): Promise<Instance> {
  const used = new Set<string>();
  const instance = await reader.read(source, options, { ...context, used: (flag) => void used.add(flag) });
  for (const [name, schema] of Object.entries<z.ZodType>(reader.options.shape)) {
    const scope = scopeOf(schema);
    if (!scope || [undefined, scope.neutral, schema.safeParse(undefined).data].includes(options[name]))
      continue;
    const message = complaint(flagOf(name), scope, options, used);
    if (message === undefined) continue;
    if (typed ? typed.includes(name) : !scope.notation) throw new InputError(message, { file: source.name });
    context.warn(`${source.name}: ${message}`);
  }
  return instance;
}

function complaint(
  flag: string,
  { only, remedy, overruledBy }: Scope,
  options: Record<string, unknown>,
  used: ReadonlySet<string>,
): string | undefined {
  if (overruledBy && options[overruledBy] !== undefined) {
    return `${flagOf(overruledBy)} takes the place of ${flag}. Leave out one of them.`;
  }
  if (used.has(flag)) return undefined;
  return `${flag} is for ${only}, and has no use here. ${remedy ? `${remedy}, or leave` : "Leave"} out ${flag}.`;
}
