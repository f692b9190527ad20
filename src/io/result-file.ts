import { z } from "zod";
import { InputError } from "../runtime/errors.js";
import { parseValue } from "../runtime/options.js";
import { isRecord, looksLikeJson, readJson } from "./json.js";
import type { Source } from "./source.js";
import { quoted } from "./text.js";

const formatVersion = 1;
const figure = z.number().nullish();

// Only the solution is required, so that the results of other programs can be checked too.
const storedResult = z.looseObject({
  formatVersion: z.literal(formatVersion).optional(),
  problem: z.string().optional(),
  method: z.string().optional(),
  status: z.enum(["optimal", "feasible", "infeasible", "unbounded", "unknown"]).optional(),
  objective: figure,
  bound: figure,
  gap: figure,
  solution: z.looseObject({}).nullable(),
  instance: z
    .looseObject({
      name: z.string().optional(),
      sha256: z.string().optional(),
      options: z.record(z.string(), z.unknown()).optional(),
    })
    .optional()
    .catch(undefined),
});

/** A result as a file holds it. Its problem's schema has yet to check the solution. */
export type StoredResult = z.output<typeof storedResult>;

/** Reads a result file, or a bare solution. With `problem`, refuses the result of another. */
export function readResult(source: Source, problem?: string): StoredResult {
  const place = { file: source.name };
  const value = looksLikeJson(source) ? readJson(source) : undefined;
  if (!isRecord(value)) {
    throw new InputError("It is not a result. Give the JSON file that --out result.json writes.", place);
  }
  if (typeof value.formatVersion === "number" && value.formatVersion > formatVersion) {
    throw new InputError(
      `Its formatVersion is ${value.formatVersion}, and this matheur reads ${formatVersion}. Update matheur.`,
      place,
    );
  }
  const bare = !("solution" in value || "formatVersion" in value);
  const result = parseValue(storedResult, bare ? { solution: value } : value, "result", place);
  if (problem !== undefined && result.problem !== undefined && result.problem !== problem) {
    throw new InputError(`It is a result for ${quoted(result.problem)}, not for "${problem}".`, place);
  }
  return result;
}
