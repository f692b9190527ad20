import { closest, distance } from "fastest-levenshtein";
import type { z } from "zod";
import { InputError, type Place } from "./errors.js";

/** The end of a message about an unknown name: the likely misspelling, or else the choices. */
export function suggest(name: string, choices: readonly string[]): string {
  if (choices.length === 0) return "There are none to choose from.";
  const nearest = closest(name.toLowerCase(), [...choices]);
  const near = isNear(name, nearest);
  return `${near ? `Did you mean "${nearest}"? ` : ""}Choose from: ${choices.join(", ")}.`;
}

/** The choice that a name is likely a misspelling of, whatever their case. It suits choices too many to list. */
export function likelyName(name: string, choices: readonly string[]): string | undefined {
  const folded = choices.map((choice) => choice.toLowerCase());
  const nearest =
    choices.length > 0 ? choices[folded.indexOf(closest(name.toLowerCase(), folded))] : undefined;
  return nearest !== undefined && isNear(name, nearest) ? nearest : undefined;
}

function isNear(name: string, choice: string): boolean {
  return distance(name.toLowerCase(), choice.toLowerCase()) <= Math.max(2, name.length / 3);
}

/** The entry of that name, or an error with a suggestion. `what` reads like "method for cpmp". */
export function choose<Entry>(
  entries: Readonly<Record<string, Entry>>,
  name: string,
  what: string,
  place?: Place,
): Entry {
  if (Object.hasOwn(entries, name)) return entries[name];
  throw new InputError(`"${name}" is not a ${what}. ${suggest(name, Object.keys(entries))}`, place);
}

/** Checks named values against a schema and fills in defaults. `what` reads like "parameter of irma". */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  values: Readonly<Record<string, unknown>>,
  what: string,
): z.output<Schema> {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  for (const [name] of given) choose(schema.shape, name, what);
  return parseValue(schema, Object.fromEntries(given), what);
}

/** Checks a value against a schema; the error names the first offending entry, such as `demands[3]`. */
export function parseValue<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what: string,
  place?: Place,
): z.output<Schema> {
  const parsed = schema.safeParse(value, { error: plainCause });
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const entry = issue.path.map((key, k) =>
    typeof key === "number" ? `[${key}]` : `${k ? "." : ""}${String(key)}`,
  );
  const cause = issue.message.replace(/^Invalid input: /, "");
  throw new InputError(`Bad ${what}${entry.length ? `, "${entry.join("")}"` : ""}: ${cause}.`, place);
}

/** Plain words about a number or a choice, for where a schema has none of its own. */
function plainCause(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type" && issue.expected === "int") return "expected a whole number";
  if (issue.code === "invalid_type" && issue.expected === "number") return "expected a number";
  if (issue.code === "invalid_value" && typeof issue.input === "string" && issue.values.length > 1)
    return `"${issue.input}" is unknown. ${suggest(issue.input, issue.values.map(String)).slice(0, -1)}`;
  if (issue.code === "too_big" && issue.origin === "number")
    return `it must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}`;
  if (issue.code === "too_small" && issue.origin === "number")
    return `it must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}`;
  return undefined;
}
