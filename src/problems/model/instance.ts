import { z } from "zod";
import { loadModules } from "../../framework/modules.js";
import { byName } from "../../framework/named-solution.js";
import type { ReadContext, Source } from "../../io/source.js";
import type { DeclaredModel } from "../../model/declared.js";
import { parseModel } from "../../model/files/read.js";
import { Model } from "../../model/model.js";
import type { Separator } from "../../model/separators.js";
import { InputError } from "../../runtime/errors.js";
import { type SolverName, solverNames } from "../../solvers/load.js";

/** A user's own model, and the solver to use on it. */
export interface ModelInstance {
  readonly model: DeclaredModel;
  /** Its lazy families and cuts. Only a model that a program has built can have any. */
  readonly separators: readonly Separator[];
  readonly solver: SolverName;
}

export function createModelInstance({ model, solver }: z.output<typeof modelInput>): ModelInstance {
  return { model: model.owner.declared(), separators: [...model.owner.separators], solver };
}

const solver = z.enum(solverNames).default("highs").describe("The solver");

export const modelOptions = z.object({
  format: z
    .enum(["lp", "mps", "module"])
    .optional()
    .describe("The file's format; QPS is mps. By default it is detected"),
  sense: z
    .enum(["minimize", "maximize"])
    .optional()
    .describe("Takes the place of the file's own sense, which an MPS file often lacks"),
  solver,
});

export const modelInput = z.strictObject({ model: z.instanceof(Model), solver });

export const modelSolution = z.object({
  values: byName,
  duals: byName.optional(),
  reducedCosts: byName.optional(),
});

/** Values by the names of the variables. An optimal continuous model also has duals and reduced costs. */
export type NamedSolution = z.output<typeof modelSolution>;

export async function readModelInstance(
  source: Source,
  { format, sense, solver }: z.output<typeof modelOptions>,
  { warn }: ReadContext,
): Promise<ModelInstance> {
  // A file is run only on the word of its name or of --format, never because of what it holds.
  if (format === "module" || (format === undefined && /\.[cm]?[jt]s$/i.test(source.name))) {
    if (sense !== undefined) {
      throw new InputError("A module states its own sense, with minimize or maximize. Leave out --sense.", {
        file: source.name,
      });
    }
    return createModelInstance({ model: await loadModule(source), solver });
  }
  return { model: parseModel(source, { format, sense, warn }), separators: [], solver };
}

/** A module exports a model, or a function that returns one, as its default or under the name `model`. */
async function loadModule(source: Source): Promise<Model> {
  const { importAfresh, moduleError } = await loadModules();
  const exports = await importAfresh(source.name);
  const models = Object.values(exports).filter((value) => value instanceof Model);
  const exported = exports.default ?? exports.model ?? (models.length === 1 ? models[0] : undefined);
  let model: unknown;
  try {
    model = await (typeof exported === "function" ? exported() : exported);
  } catch (error) {
    throw moduleError(source.name, error);
  }
  if (model instanceof Model) return model;
  throw new InputError(
    "It exports no model. End it with `export default model`, or export a function that returns one.",
    {
      file: source.name,
    },
  );
}
