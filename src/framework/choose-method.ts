import { InputError } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";
import { checkMethodShape } from "./definition-shape.js";
import type { Formulation } from "./formulation.js";
import { modelMethodsOf } from "./model-methods/every-model.js";
import { isModulePath } from "./module-reference.js";
import { importDefinition } from "./modules.js";
import type { Method, MethodDefinition, Problem } from "./problem.js";
import { fieldNamed } from "./schema-fields.js";
import { instanceForUser } from "./user-data.js";
import { checkSense, importFormulation } from "./user-formulation.js";
import { userMethod } from "./user-method.js";

/** Whether a run is for solutions or for a bound. These are also the parts of a problem that hold the methods. */
export type Goal = "methods" | "bounds";

/** All that decides which method runs. */
interface MethodRequest {
  readonly goal: Goal;
  /** A name, the path of a module, or what `defineMethod` gives. */
  readonly method: string | object;
  readonly formulation?: string;
  /** The names of the parameters that were given. */
  readonly parameters?: readonly string[];
}

/** One of the problem's methods, or a user's. `problemName` is for messages. */
export async function loadMethod(
  problem: Problem,
  problemName: string,
  request: MethodRequest,
): Promise<Method<unknown, unknown>> {
  const { goal, method: name, formulation } = request;
  if (typeof name !== "string") return checkedMethod(name, "The method");
  if (isModulePath(name)) return checkedMethod(await importDefinition(name, "defineMethod"), name);
  if (formulation === undefined || !isModulePath(formulation))
    return chooseMethod(problem, problemName, { ...request, method: name });
  chooseMethod(problem, problemName, { goal, method: name });
  const general = modelMethodsOf(problem, { [formulation]: await checkedFormulation(problem, formulation) })[
    goal
  ];
  if (Object.hasOwn(general, name)) return general[name];
  const names = Object.keys(general).join(", ");
  throw new InputError(`Method "${name}" cannot take a formulation of your own. These can: ${names}.`);
}

/**
 * One of the problem's methods. Where its own has the name of a general one, as "lagrangean" may, the general one is
 * meant if a formulation is named, or a parameter that only it has.
 */
function chooseMethod(
  problem: Problem,
  problemName: string,
  request: MethodRequest & { readonly method: string },
): Method<unknown, unknown> {
  const { goal, method: name, formulation, parameters = [] } = request;
  const listed = choose(
    problem[goal],
    name,
    `${goal === "bounds" ? "bounding method" : "method"} for ${problemName}`,
  );
  const general =
    problem.formulations && !listed.usesFormulation ? modelMethodsOf(problem)[goal][name] : undefined;
  if (!general) return listed;
  const takes = ({ parameters: { shape } }: Method<unknown, unknown>, key: string): boolean =>
    Object.hasOwn(shape, fieldNamed(shape, key));
  const meant =
    formulation !== undefined || parameters.some((key) => takes(general, key) && !takes(listed, key));
  return meant ? general : listed;
}

function checkedMethod(definition: object, file: string): Method<unknown, unknown> {
  checkMethodShape(definition, "method", { file });
  return userMethod(definition as MethodDefinition<unknown, unknown>, instanceForUser);
}

/** A comparison reports a wrong sense among its findings, but a method must not be given one. */
async function checkedFormulation(problem: Problem, file: string): Promise<Formulation<unknown, unknown>> {
  const formulation = await importFormulation(problem, file);
  return {
    ...formulation,
    build(instance, start) {
      const built = formulation.build(instance, start);
      checkSense(built.model, problem.sense?.(instance) ?? "minimize", { file });
      return built;
    },
  };
}
