import { z } from "zod";
import { InputError } from "../runtime/errors.js";
import { choose, parseValue, suggest } from "../runtime/options.js";
import { parseNumber, splitWords } from "../runtime/words.js";

/** The named fields of an options or parameters schema. */
export type Shape = Readonly<Record<string, z.ZodType>>;

/** One option or parameter, as help text shows it. */
export interface Field {
  readonly name: string;
  /** "number", "integer", "boolean", "text" or "list"; several are joined by "|". */
  readonly type: string;
  readonly choices?: readonly string[];
  readonly default?: unknown;
  readonly description: string;
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

const typeNames: Record<string, string> = { string: "text", array: "list" };

export function describeFields(shape: Shape): Field[] {
  return Object.entries(shape).map(([name, schema]) => describeField(name, schema));
}

function describeField(name: string, schema: z.ZodType): Field {
  const json: JsonSchema = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  const branches = (json.anyOf ?? [json]).filter((branch) => branch.type !== "null");
  const literals = branches.map(
    (branch) => branch.enum ?? (branch.const === undefined ? [] : [branch.const]),
  );
  const types = branches.flatMap((branch, k) =>
    literals[k].length > 0
      ? literals[k].map(String)
      : (typeNames[String(branch.type)] ?? branch.type ?? "text"),
  );
  return {
    name,
    type: types.join("|"),
    choices: literals.every((values) => values.length > 0) ? types : undefined,
    default: json.default,
    description: json.description ?? "",
  };
}

/** The field that a user means by a name in camelCase or kebab-case. */
export function fieldNamed(shape: Shape, written: string): string {
  return Object.keys(shape).find((key) => splitWords(key) === written) ?? written;
}

export function splitParameter(pair: string): [name: string, text: string] {
  const [, name, text] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (name === undefined) throw new InputError(`Write --param name=value, not --param ${pair}.`);
  return [name, text];
}

/** Reads `name=value` words against a schema. */
export function parseParameters(
  pairs: readonly string[],
  shape: Shape,
  what: string,
): Record<string, unknown> {
  const entries = pairs.map(splitParameter).map(([written, text]): [string, unknown] => {
    const name = fieldNamed(shape, written);
    return [name, coerce(text, choose(shape, name, what), `--param ${written}`)];
  });
  return Object.fromEntries(entries);
}

const truths = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

/** The first reading of the text that the schema takes: a number, the text itself, a truth value or a list. */
export function coerce(text: string, schema: z.ZodType, flag: string): unknown {
  const number = parseNumber(text);
  const truth = truths.get(text.toLowerCase()) ?? (number === 0 || number === 1 ? number === 1 : undefined);
  const items = text.split(",").map((item) => item.trim());
  const readings = [number, text, truth, items.map(parseNumber), items].filter(
    (value) => value !== undefined,
  );
  const accepted = readings.find((reading) => schema.safeParse(reading).success);
  if (accepted !== undefined) return accepted;
  const { choices, type } = describeField(flag, schema);
  if (choices) throw new InputError(`"${text}" is not a value for ${flag}. ${suggest(text, choices)}`);
  const likely = type === "list" ? items.map((item) => parseNumber(item) ?? item) : (number ?? text);
  return parseValue(schema, type === "text" ? text : likely, `value "${text}" for ${flag}`);
}
