import { z } from "zod";
import type { DeclaredModel } from "../model/declared.js";
import type { Model } from "../model/model.js";
import { columnName } from "../model/names.js";
import { toNames } from "../model/points.js";
import { InputError, type Place } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";
import type { Sense } from "../runtime/result.js";
import { ModelSolution } from "../solvers/solution.js";
import { blameOn } from "./checked-parts.js";
import type { NamedValues, ProblemDefinition } from "./define-problem.js";
import { chooseFormulation, type Formulated, type Formulation, type Formulations } from "./formulation.js";
import { byName, checkNamed, columnValues } from "./named-solution.js";
import { copyOf } from "./user-data.js";
import {
  borrowCoding,
  type Coding,
  checkSense,
  codingThrough,
  familyNames,
  toFormulated,
} from "./user-formulation.js";
import type { Verdict } from "./verdict.js";

export const namedValues = z.object({ values: byName, formulation: z.string().optional() });

/** A formulation's model of one instance, kept to check solutions against. */
interface Reference extends Formulated<unknown> {
  readonly declared: DeclaredModel;
}

/** The formulations of a problem's definition, and the parts that they supply where it has none of its own. */
export class DefinedFormulations {
  readonly all: Formulations<unknown, unknown>;
  private readonly definition: ProblemDefinition<unknown, unknown>;
  private readonly place: Place;
  private readonly first: string;
  private readonly references = new WeakMap<object, Map<string, Reference>>();

  constructor(definition: ProblemDefinition<unknown, unknown>, place: Place) {
    this.definition = definition;
    this.place = place;
    const entries = Object.entries(definition.formulations ?? {}).map(([name, given]) => {
      const { build, summary = "", ...rest } = typeof given === "function" ? { build: given } : given;
      const formulation: Formulation<unknown, unknown> = {
        ...rest,
        summary,
        build: (data, start) => {
          try {
            // The model is built more than once, so a function that sorts or consumes its data must not keep the change.
            return this.adapt(name, data, build(copyOf(data), copyOf(start)));
          } catch (error) {
            throw blameOn(place, error);
          }
        },
      };
      return [name, formulation] as const;
    });
    this.all = Object.fromEntries(entries);
    this.first = entries[0]?.[0];
  }

  sense(data: unknown): Sense {
    if (this.definition.sense) return this.definition.sense(data);
    return this.first === undefined ? "minimize" : this.reference(data, this.first).model.owner.sense;
  }

  /** Checks a solution against the rows of the first formulation, or of the one whose variables it names. */
  check(data: unknown, solution: unknown): Verdict {
    if (!this.definition.solution) {
      const { formulation = this.first } = solution as NamedValues;
      if (this.all[formulation]?.kind === "relaxation")
        return { objective: NaN, violations: [`"${formulation}" is only a relaxation.`] };
      const { declared, model } = this.reference(data, formulation);
      return checkNamed(declared, model.owner.separators, solution as NamedValues);
    }
    const { declared, model, encode } = this.reference(data, this.first);
    if (!encode) {
      throw new InputError(
        `Its solutions cannot be checked. Add "check", or give formulation "${this.first}" an encode.`,
        this.place,
      );
    }
    const given = Object.entries(toNames(encode(solution), declared)).filter(
      ([, value]) => !Number.isNaN(value),
    );
    return checkNamed(declared, model.owner.separators, { values: Object.fromEntries(given) });
  }

  /** A formulation's model of an instance, by default the first's. */
  declared(data: unknown, name = this.first): DeclaredModel {
    return this.reference(data, name).declared;
  }

  /** A solution by name with a value for every variable. */
  withZeros(data: unknown, solution: NamedValues): NamedValues {
    const { declared } = this.reference(data, solution.formulation ?? this.first);
    return { ...solution, values: toNames(columnValues(declared, solution), declared) };
  }

  private reference(data: unknown, name: string): Reference {
    const built = this.references.get(Object(data)) ?? new Map<string, Reference>();
    this.references.set(Object(data), built);
    let reference = built.get(name);
    if (!reference) {
      choose(this.all, name, "formulation of this problem");
      const formulated = chooseFormulation(this.all, data, name).build(data);
      reference = { ...formulated, declared: formulated.model.owner.declared() };
      built.set(name, reference);
    }
    return reference;
  }

  private adapt(name: string, data: unknown, built: unknown): Formulated<unknown> {
    const subject = { file: `${this.place.file}, formulation "${name}"` };
    const { solution, sense } = this.definition;
    const fallback = (model: Model): Coding<unknown> => {
      if (!solution) return this.codingByName(name, data, model);
      const earlier = Object.entries(this.all).slice(0, Object.keys(this.all).indexOf(name));
      return borrowCoding(Object.fromEntries(earlier), data, model, subject);
    };
    const formulated = toFormulated(built, solution ?? namedValues, fallback, subject);
    if (sense || name !== this.first) checkSense(formulated.model, this.sense(data), subject);
    return formulated;
  }

  /** Solutions name the first formulation's variables, wherever the model has all of its families. */
  private codingByName(name: string, data: unknown, model: Model): Coding<unknown> {
    const encode = (solution: unknown): Float64Array => {
      const { values } = this.withZeros(data, solution as NamedValues);
      return Float64Array.from(
        { length: model.columnCount },
        (_, j) => values[columnName(model.owner, j)] ?? NaN,
      );
    };
    const named = (values: Float64Array): NamedValues => new ModelSolution(model.owner, { values }).toJSON();
    if (name === this.first) return { decode: named, encode };
    const first = this.reference(data, this.first);
    const own = familyNames(model);
    const shared = [...familyNames(first.model)].every((family) => own.has(family));
    if (shared || this.all[name].kind === "relaxation")
      return { decode: codingThrough(first, model).decode, encode };
    return { decode: (values) => ({ ...named(values), formulation: name }), encode };
  }
}
