import { InputError } from "../runtime/errors.js";
import { checkTableSize } from "./limits.js";
import type { Source } from "./source.js";
import { type Decoding, headOf, occurrences, readText } from "./text.js";

const lineWidth = 110;
// No line of JSON can start so, as its strings hold no line ends.
const fencesAndComments = /(?<![^\n])[ \t]*(```|\/\/)[^\n]*/g;

/** Whether the file starts as a JSON object or array does. */
export function looksLikeJson(source: Source): boolean {
  return /^\s*(\{\s*["}]|\[\s*[[{\]"\d-])/.test(headOf(source).replace(fencesAndComments, ""));
}

/** The value in a JSON file. JSON Lines, an object on each line, give a list. */
export function readJson(source: Source, decoding?: Decoding): unknown {
  const text = readText(source, decoding).replace(fencesAndComments, "");
  checkTableSize(source.name, occurrences(text, "{"), occurrences(text, ",") + occurrences(text, "["));
  try {
    return JSON.parse(text);
  } catch (error) {
    const records = parseLines(text);
    if (records) return records;
    const { message } = error as SyntaxError;
    const position = /end of JSON/.test(message)
      ? text.trimEnd().length
      : /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    const cause = message
      .replace(/( in JSON)? at position.*| is not valid JSON$/s, "")
      .replace(/\p{C}+/gu, " ");
    throw new InputError(`It is not valid JSON (${cause}). Check that it is complete.`, {
      file: source.name,
      line,
    });
  }
}

function parseLines(text: string): unknown[] | undefined {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  try {
    return lines[0].trim().startsWith("{") ? lines.map((line) => JSON.parse(line)) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a JSON value is an object with named entries. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** JSON that a person can read: an entry a line, but lists of plain values and short objects on one. Ends in a line feed. */
export function formatJson(value: unknown): string {
  return `${layOut(value, "")}\n`;
}

function layOut(value: unknown, indent: string): string {
  if (!isNested(value)) return JSON.stringify(value) ?? "null";
  if (ArrayBuffer.isView(value)) return JSON.stringify(Array.from(value as Float64Array));
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    if (!value.some(isNested)) return JSON.stringify(value);
    return `[\n${value.map((item) => inner + layOut(item, inner)).join(",\n")}\n${indent}]`;
  }
  const entries = Object.entries(value)
    .filter(([, entry]) => entry !== undefined)
    .map(([key, entry]) => `${JSON.stringify(key)}: ${layOut(entry, inner)}`);
  if (entries.length === 0) return "{}";
  const width = entries.reduce((total, entry) => total + entry.length + 2, indent.length);
  const fits = indent !== "" && width <= lineWidth && !entries.some((entry) => entry.includes("\n"));
  return fits ? `{ ${entries.join(", ")} }` : `{\n${inner}${entries.join(`,\n${inner}`)}\n${indent}}`;
}

function isNested(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(value instanceof Date);
}
