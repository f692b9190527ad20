import { z } from "zod";
import { isRecord } from "../io/json.js";
import { Model } from "../model/model.js";
import { columnName } from "../model/names.js";
import { type Assignment, toColumns } from "../model/points.js";
import { InputError } from "../runtime/errors.js";
import { parseValue } from "../runtime/options.js";
import type { Sense } from "../runtime/result.js";
import { ModelSolution } from "../solvers/solution.js";
import {
  chooseFormulation,
  type Formulated,
  type Formulation,
  type Formulations,
  type Preparable,
} from "./formulation.js";
import { isModulePath, splitReference } from "./module-reference.js";
import { loadModules } from "./modules.js";
import type { Problem } from "./problem.js";
import type { DataOf, ProblemChoice, SolutionOf } from "./problem-types.js";
import { dropIfPromise, instanceForUser, type WithPlaces, withPlainArrays } from "./user-data.js";

/** A model with the way between its solutions and the problem's. */
export interface DecodedModel<Solution> {
  /** The formulation. */
  readonly model: Model;
  /** Reads the problem's solution from the model's. */
  decode(solution: ModelSolution): Solution;
  /** Gives the variables' values for one of the problem's solutions, so that a solver can start from it. */
  encode?(solution: Solution): Assignment;
}

/**
 * The default export of a module for `--formulation`: a function from an instance to a model.
 * A model that names its variables as one of the problem's own formulations does needs no `decode`.
 */
export type UserFormulation<Name extends ProblemChoice> = (
  instance: WithPlaces<DataOf<Name>>,
) => Model | DecodedModel<SolutionOf<Name>>;

/** The way between a model's columns and a problem's solutions. */
export type Coding<Solution> = Omit<Formulated<Solution>, "model">;

export const formulationKinds = z.enum(["exact", "relaxation", "restriction"]).optional();

/** What a user's function returned, in the framework's form. `fallback` serves a model that comes without `decode`. */
export function toFormulated<Solution>(
  built: unknown,
  schema: z.ZodType<Solution>,
  fallback: (model: Model) => Coding<Solution>,
  subject: { readonly file: string },
): Formulated<Solution> & Preparable {
  if (dropIfPromise(built))
    throw new InputError(
      "The function returned a promise. It cannot be async: load what it needs beforehand.",
      subject,
    );
  const parts = (built instanceof Model || !isRecord(built) ? { model: built } : built) as Partial<
    DecodedModel<Solution>
  >;
  const { model, decode, encode } = parts;
  if (!(model instanceof Model) || (decode !== undefined && typeof decode !== "function")) {
    throw new InputError("The function must return a Model or { model, decode }.", subject);
  }
  // Finding a fallback can be costly, and `export` needs none.
  let found: Coding<Solution> | undefined;
  const coding = (): Coding<Solution> => {
    found ??= fallback(model);
    return found;
  };
  const unknownValues = (): Float64Array => new Float64Array(model.columnCount).fill(NaN);
  if (!decode) {
    return {
      model,
      prepare: () => void coding(),
      decode: (values) => coding().decode(values),
      encode: (solution) => coding().encode?.(solution) ?? unknownValues(),
    };
  }
  return {
    model,
    decode(values): Solution {
      const solution = decode(new ModelSolution(model.owner, { values }));
      return parseValue(schema, withPlainArrays(solution), "solution from decode", subject);
    },
    encode: encode && ((solution) => toColumns(encode(solution), model.owner, model.columnCount)),
  };
}

/** Refuses a model that optimises the other way, since its bounds would be taken for the problem's. */
export function checkSense(model: Model, sense: Sense, subject: { readonly file: string }): void {
  const own = model.owner.sense;
  if (own === sense) return;
  throw new InputError(`Its sense is "${own}", and the problem's is not. Make them agree.`, subject);
}

function namesOf(model: Model): string[] {
  return Array.from({ length: model.columnCount }, (_, j) => columnName(model.owner, j));
}

/** The names of a model's families of variables. */
export function familyNames(model: Model): Set<string> {
  return new Set(namesOf(model).map((name) => name.split("[")[0]));
}

/** Reads and writes a model's solutions through another formulation's, variable by variable of the same name. */
export function codingThrough<Solution>(known: Formulated<Solution>, model: Model): Coding<Solution> {
  const own = new Map(namesOf(model).map((name, j) => [name, j]));
  const places = Int32Array.from(namesOf(known.model), (name) => own.get(name) ?? -1);
  return {
    decode: (values) => known.decode(Float64Array.from(places, (j) => values[j] ?? 0)),
    encode(solution): Float64Array {
      const values = new Float64Array(model.columnCount).fill(NaN);
      known.encode?.(solution).forEach((value, k) => {
        if (places[k] >= 0) values[places[k]] = value;
      });
      return values;
    },
  };
}

/** Decodes through the first of some formulations whose families of variables the model has too. */
export function borrowCoding<Instance, Solution>(
  formulations: Formulations<Instance, Solution>,
  instance: Instance,
  model: Model,
  subject: { readonly file: string },
): Coding<Solution> {
  const own = familyNames(model);
  const offers = new Set<string>();
  for (const [key, { kind }] of Object.entries(formulations)) {
    if (kind === "restriction") continue;
    const known = chooseFormulation(formulations, instance, key).build(instance);
    const families = [...familyNames(known.model)];
    if (families.every((family) => own.has(family))) return codingThrough(known, model);
    offers.add(families.join(", "));
  }
  const alternative =
    offers.size > 0
      ? `, or name its variables as a built-in formulation does: ${[...offers].join("; or ")}`
      : "";
  throw new InputError(
    `The model's solutions cannot be checked. Return { model, decode }${alternative}.`,
    subject,
  );
}

/** One of the problem's formulations that fits in memory, or a user's module in the same form. */
export async function loadFormulation(
  problem: Problem,
  instance: unknown,
  name: string,
): Promise<Formulation<unknown, unknown>> {
  return isModulePath(name)
    ? importFormulation(problem, name)
    : chooseFormulation(problem.formulations ?? {}, instance, name);
}

/** The formulation that a user's module exports. */
export async function importFormulation(
  problem: Problem,
  reference: string,
): Promise<Formulation<unknown, unknown>> {
  const { importModule, moduleError } = await loadModules();
  const { file, name = "default" } = splitReference(reference);
  const { [name]: formulate, kind } = await importModule(file);
  if (typeof formulate !== "function") {
    throw new InputError(`Its ${name} export must be a function from the instance to a model.`, { file });
  }
  const blamed = <Value>(work: () => Value): Value => {
    try {
      return work();
    } catch (error) {
      throw moduleError(file, error);
    }
  };
  return {
    summary: reference,
    kind: parseValue(formulationKinds, kind, 'export "kind"', { file }),
    build(instance): Formulated<unknown> {
      const built: unknown = blamed(() => formulate(instanceForUser(instance)));
      const borrow = (model: Model): Coding<unknown> =>
        borrowCoding(problem.formulations ?? {}, instance, model, { file });
      const formulated = toFormulated(built, problem.solution, borrow, { file });
      return { ...formulated, decode: (values) => blamed(() => formulated.decode(values)) };
    },
  };
}
