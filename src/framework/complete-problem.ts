import { z } from "zod";
import { readText } from "../io/text.js";
import { InputError, type Place } from "../runtime/errors.js";
import { blameOn, withCheckedParts } from "./checked-parts.js";
import type { NamedValues, ProblemDefinition } from "./define-problem.js";
import { DefinedFormulations, namedValues } from "./defined-formulations.js";
import { checkProblemShape } from "./definition-shape.js";
import { defaultMethods } from "./model-methods/every-model.js";
import { shortName } from "./module-reference.js";
import { namedWriters, summarizeNamed } from "./named-solution.js";
import type { Facts, Method, MethodDefinition, Problem } from "./problem.js";
import { copyOf } from "./user-data.js";
import { userMethod } from "./user-method.js";
import type { Verdict } from "./verdict.js";

type Definition = ProblemDefinition<unknown, unknown, z.ZodObject>;

/** Seconds. A user who has said nothing is likely to be waiting at a terminal. */
const defaultTimeLimit = 60;
const mostFacts = 12;

/** A definition with every part that it leaves out filled in. `file` is what messages call it. */
export function completeProblem(given: object, file: string): Problem {
  const place = { file };
  checkProblemShape(given, place);
  const definition = withCheckedParts(given, place);
  const formulations = new DefinedFormulations(definition as ProblemDefinition<unknown, unknown>, place);
  const formulated = Object.keys(formulations.all).length > 0;
  const defaults = formulated
    ? defaultMethods(formulations.all, (data, name) => formulations.declared(data, name))
    : undefined;
  return {
    title: definition.title ?? shortName(place.file),
    options: definition.options ?? z.object({}),
    read: readerOf(definition, place),
    input: definition.input ?? z.unknown(),
    create: definition.create ?? ((input) => input),
    describe: definition.describe ?? describeData,
    ...solutionParts(definition, formulations),
    figures: definition.figures,
    sense: (data) => formulations.sense(data),
    objectiveStep: definition.objectiveStep,
    infeasibility: definition.infeasibility,
    defaultTimeLimit: definition.defaultTimeLimit ?? (() => defaultTimeLimit),
    formulations: formulated ? formulations.all : undefined,
    methods: withDefault(definition.methods, defaults?.method),
    bounds: withDefault(definition.bounds, defaults?.bound),
    generators: definition.generators,
  };
}

function readerOf({ parse, read }: Definition, place: Place): Problem["read"] {
  return async (source, options, context) => {
    if (!read && !parse) throw new InputError('The problem reads no files. Give it a "parse".', place);
    let data: unknown;
    try {
      data = await (read
        ? read(source, options, context)
        : parse?.(readText(source, { warn: context.warn }), options, context));
    } catch (error) {
      throw blameOn(place, error);
    }
    if (data === undefined || data === null)
      throw new InputError(`"${read ? "read" : "parse"}" returned nothing. Return the data.`, place);
    return data;
  };
}

function solutionParts(
  { solution: schema, check, annotate, summarize, writers }: Definition,
  formulations: DefinedFormulations,
): Pick<Problem, "solution" | "check" | "annotate" | "summarize" | "writers"> {
  const whole = (data: unknown, solution: unknown): unknown =>
    schema ? solution : formulations.withZeros(data, solution as NamedValues);
  const ownCheck =
    check &&
    ((data: unknown, solution: unknown): Verdict => {
      const { objective, violations } = check(data, copyOf(whole(data, solution)));
      const judged = violations.length > 0 || Number.isFinite(objective);
      return { objective, violations: judged ? violations : [`Its objective is ${objective}.`] };
    });
  return {
    solution: schema ?? namedValues,
    check: ownCheck ?? ((data, solution) => formulations.check(data, solution)),
    annotate: (data, solution) => annotate?.(data, whole(data, solution)) ?? whole(data, solution),
    summarize: summarize ?? (schema ? undefined : (summarizeNamed as Problem["summarize"])),
    writers: { ...(schema ? {} : (namedWriters as Problem["writers"])), ...writers },
  };
}

/** Without a formulation to give a default, the first method serves as one. */
function withDefault(
  given: Readonly<Record<string, MethodDefinition<unknown, unknown>>> = {},
  standard?: Method<unknown, unknown>,
): Problem["methods"] {
  const own = Object.entries(given).map(([name, method]) => [name, userMethod(method, copyOf)] as const);
  const auto = standard ?? own[0]?.[1];
  return { ...(auto && { auto }), ...Object.fromEntries(own) };
}

/** The data's own numbers, and the lengths of its lists. */
function describeData(data: unknown): Facts {
  const sizeOf = (value: unknown): unknown =>
    Array.isArray(value) || ArrayBuffer.isView(value) ? Object(value).length : value;
  const entries =
    typeof data === "object" && sizeOf(data) === data ? Object.entries(Object(data)) : [["size", data]];
  const facts = entries.map(([name, value]) => [name, sizeOf(value)]);
  return Object.fromEntries(
    facts.filter(([, value]) => Number.isFinite(value) || typeof value === "boolean").slice(0, mostFacts),
  );
}
