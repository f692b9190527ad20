import { z } from "zod";
import type { ReadContext, Source } from "../../io/source.js";
import type { DeclaredModel } from "../../model/declared.js";
import { parseModel } from "../../model/files/read.js";
import { Model } from "../../model/model.js";
import { InputError } from "../../runtime/errors.js";
import { type SolverName, solverNames } from "../../solvers/load.js";

/** A user's own model, and the solver to use on it. */
export interface ModelInstance {
  readonly model: DeclaredModel;
  readonly solver: SolverName;
}

const solver = z.enum(solverNames).default("highs").describe("The solver. Only highs takes quadratic models");

export const modelOptions = z.object({
  format: z
    .enum(["lp", "mps", "module"])
    .optional()
    .describe("The file's format; QPS is mps. By default it is detected"),
  solver,
});

export const modelInput = z.strictObject({ model: z.instanceof(Model), solver });

const byName = z.record(z.string(), z.number());

export const modelSolution = z.object({
  values: byName,
  duals: byName.optional(),
  reducedCosts: byName.optional(),
});

/** Values by the names of the variables. An optimal continuous model also has duals and reduced costs. */
export type NamedSolution = z.output<typeof modelSolution>;

export async function readModelInstance(
  source: Source,
  { format, solver }: z.output<typeof modelOptions>,
  { warn }: ReadContext,
): Promise<ModelInstance> {
  // A file is run only on the word of its name or of --format, never because of what it holds.
  if (format === "module" || (format === undefined && /\.[cm]?[jt]s$/i.test(source.name))) {
    return { model: await loadModule(source), solver };
  }
  return { model: parseModel(source, { format, warn }), solver };
}

/** A module exports a model, or a function that returns one, as its default or under the name `model`. */
async function loadModule(source: Source): Promise<DeclaredModel> {
  const { importModule, moduleError } = await import("./node-modules.js");
  const exports = await importModule(source.name);
  const models = Object.values(exports).filter((value) => value instanceof Model);
  const exported = exports.default ?? exports.model ?? (models.length === 1 ? models[0] : undefined);
  let model: unknown;
  try {
    model = await (typeof exported === "function" ? exported() : exported);
  } catch (error) {
    throw moduleError(source.name, error);
  }
  if (model instanceof Model) return model.owner.declared();
  throw new InputError(
    "It exports no model. End it with `export default model`, or export a function that returns one.",
    {
      file: source.name,
    },
  );
}
