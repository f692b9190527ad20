import { existsSync } from "node:fs";
import { z } from "zod";
import { chooseFormulation, type Formulated, type Formulation } from "../../framework/formulation.js";
import type { Problem } from "../../framework/problem.js";
import { isRecord } from "../../io/json.js";
import { Model } from "../../model/model.js";
import { columnName } from "../../model/names.js";
import { instanceForUser } from "../../problems/user-formulation.js";
import { InputError } from "../../runtime/errors.js";
import { choose, parseValue } from "../../runtime/options.js";
import { ModelSolution } from "../../solvers/solution.js";

type Decoder = (values: Float64Array) => unknown;

/** A built-in formulation or a user's, bound to an instance. */
export interface Candidate {
  readonly kind: Formulation<unknown, unknown>["kind"];
  /** Finding the decoder is a step of its own: it can be costly, and `export` needs none. */
  build(start?: unknown): Pick<Formulated<unknown>, "model" | "encode"> & { decoder(): Decoder };
}

const kinds = z.enum(["exact", "relaxation", "restriction"]).optional();

/** Whether `--formulation` names a user's module rather than a built-in formulation. */
export function isModulePath(name: string): boolean {
  return /[\\/]|\.[cm]?[jt]s$/.test(name);
}

/** Refuses a name that is neither a formulation of the problem nor a file. */
export function checkFormulationName(problem: Problem, problemName: string, name: string): void {
  if (!isModulePath(name)) choose(problem.formulations ?? {}, name, `formulation of ${problemName}`);
  else if (!existsSync(name)) throw new InputError("There is no such file. Check the path.", { file: name });
}

/** A built-in formulation that fits in memory, or a user's module in the same form. */
export async function loadFormulation(problem: Problem, instance: unknown, name: string): Promise<Candidate> {
  if (isModulePath(name)) return loadModule(problem, instance, name);
  const formulation = chooseFormulation(problem.formulations ?? {}, instance, name);
  return {
    kind: formulation.kind,
    build(start): ReturnType<Candidate["build"]> {
      const { model, decode, encode } = formulation.build(instance, start);
      return { model, encode, decoder: () => decode };
    },
  };
}

async function loadModule(problem: Problem, instance: unknown, name: string): Promise<Candidate> {
  const { importModule, moduleError } = await import("../../problems/model/node-modules.js");
  const place = { file: name };
  const { default: formulate, kind } = await importModule(name);
  if (typeof formulate !== "function") {
    throw new InputError("Its default export must be a function from the instance to a model.", place);
  }
  const blamed = <Value>(work: () => Value): Value => {
    try {
      return work();
    } catch (error) {
      throw moduleError(name, error);
    }
  };
  return {
    kind: parseValue(kinds, kind, 'export "kind"', place),
    build(): ReturnType<Candidate["build"]> {
      const built: unknown = blamed(() => formulate(instanceForUser(instance)));
      const { model, decode } =
        built instanceof Model || !isRecord(built) ? { model: built, decode: undefined } : built;
      if (!(model instanceof Model) || (decode !== undefined && typeof decode !== "function")) {
        throw new InputError(
          "The function must return a Model or { model, decode }, and not a promise.",
          place,
        );
      }
      const ownDecoder = (values: Float64Array): unknown => {
        const solution = blamed(() => decode?.(new ModelSolution(model.owner, { values })));
        return parseValue(problem.solution, withPlainArrays(solution), "solution from decode", place);
      };
      return { model, decoder: () => (decode ? ownDecoder : borrowDecoder(problem, instance, model, name)) };
    },
  };
}

/** Decodes through the first built-in formulation whose families of variables the model has too. */
function borrowDecoder(problem: Problem, instance: unknown, model: Model, file: string): Decoder {
  const own = new Map(Array.from({ length: model.columnCount }, (_, j) => [columnName(model.owner, j), j]));
  const familiesOf = (names: Iterable<string>): Set<string> =>
    new Set(Array.from(names, (name) => name.split("[")[0]));
  const ownFamilies = familiesOf(own.keys());
  const offers = new Set<string>();
  for (const [key, { kind }] of Object.entries(problem.formulations ?? {})) {
    if (kind === "restriction") continue;
    const known = chooseFormulation(problem.formulations ?? {}, instance, key).build(instance);
    const names = Array.from({ length: known.model.columnCount }, (_, j) => columnName(known.model.owner, j));
    const families = [...familiesOf(names)];
    if (families.every((family) => ownFamilies.has(family))) {
      return (values) => known.decode(Float64Array.from(names, (name) => values[own.get(name) ?? -1] ?? 0));
    }
    offers.add(families.join(", "));
  }
  const alternative =
    offers.size > 0
      ? `, or name its variables as a built-in formulation does: ${[...offers].join("; or ")}`
      : "";
  throw new InputError(`The model's solutions cannot be checked. Return { model, decode }${alternative}.`, {
    file,
  });
}

function withPlainArrays(solution: unknown): unknown {
  if (!isRecord(solution)) return solution;
  const plain = (entry: unknown): unknown =>
    ArrayBuffer.isView(entry) ? Array.from(entry as Float64Array) : entry;
  return Object.fromEntries(Object.entries(solution).map(([key, entry]) => [key, plain(entry)]));
}
