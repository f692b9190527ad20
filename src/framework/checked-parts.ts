import { z } from "zod";
import { InputError, type Place } from "../runtime/errors.js";
import { parseValue } from "../runtime/options.js";
import type { ProblemDefinition } from "./define-problem.js";
import { isScript } from "./module-reference.js";
import { blame } from "./modules.js";
import { dropIfPromise } from "./user-data.js";

type Definition = ProblemDefinition<unknown, unknown, z.ZodObject>;

type PartName =
  | "create"
  | "describe"
  | "check"
  | "annotate"
  | "summarize"
  | "figures"
  | "sense"
  | "objectiveStep"
  | "infeasibility"
  | "defaultTimeLimit";

/** What each function of a problem must return. It is made on demand, to spare the start-up of other problems. */
function resultSchemas(): Record<PartName, z.ZodType> {
  const anyNumber = z.custom((value) => typeof value === "number", "expected a number");
  const numbers = z.custom((value) => Array.isArray(value) || ArrayBuffer.isView(value), "expected a list");
  const facts = z.record(z.string(), z.unknown());
  const axis = z.object({ label: z.string() });
  const labelled = (...fields: string[]): z.ZodType =>
    z.array(axis.extend(Object.fromEntries(fields.map((field) => [field, anyNumber]))));
  const figureOf = (kind: string, shape: z.ZodRawShape): z.ZodObject =>
    z.object({ kind: z.literal(kind), title: z.string(), ...shape });
  return {
    create: z.unknown(),
    describe: facts,
    check: z.object({ objective: anyNumber, violations: z.array(z.string()) }),
    annotate: facts,
    summarize: facts,
    figures: z.array(
      z.discriminatedUnion("kind", [
        figureOf("map", { points: numbers, clusters: numbers, centres: labelled("x", "y", "load") }),
        figureOf("lines", {
          x: axis,
          y: axis,
          series: z.array(z.object({ name: z.string(), points: z.array(numbers) })),
        }),
        figureOf("bars", { y: axis, bars: labelled("value") }),
        figureOf("gantt", { activities: labelled("start", "end") }),
      ]),
    ),
    sense: z.enum(["minimize", "maximize"]),
    objectiveStep: z.number().nonnegative(),
    infeasibility: z.string().optional(),
    defaultTimeLimit: z.number().nonnegative(),
  };
}

/** The same definition, whose functions name themselves and their module when they throw or return something unfit. */
export function withCheckedParts(definition: Definition, place: Place): Definition {
  const checked = <Part extends (...operands: never[]) => unknown>(
    part: Part,
    name: string,
    result: z.ZodType,
  ): Part =>
    ((...operands) => {
      let value: unknown;
      try {
        value = part(...operands);
      } catch (error) {
        throw blameOn(place, error);
      }
      if (dropIfPromise(value))
        throw new InputError(`Its ${name} returned a promise. It cannot be async.`, place);
      parseValue(result, value, `result of ${name}`, place);
      return value;
    }) as Part;
  const parts = Object.entries(resultSchemas()).flatMap(([name, result]) => {
    const part = definition[name as PartName];
    return part ? [[name, checked(part, `"${name}"`, result)]] : [];
  });
  const writers = Object.entries(definition.writers ?? {}).map(([name, write]) => [
    name,
    checked(write, `writer "${name}"`, z.string()),
  ]);
  const generators = Object.entries(definition.generators ?? {}).map(([name, generator]) => [
    name,
    {
      ...generator,
      summary: generator.summary ?? "",
      generate: checked(generator.generate, `generator "${name}"`, z.string()),
    },
  ]);
  return {
    ...definition,
    ...Object.fromEntries(parts),
    writers: Object.fromEntries(writers),
    generators: definition.generators && Object.fromEntries(generators),
  };
}

/** What a module's function throws is that module's mistake, even where no line of it is on the stack. */
export function blameOn({ file }: Place, error: unknown): unknown {
  return blame(error, isScript(file) ? file : undefined);
}
