import { z } from "zod";
import { total } from "../../collections/arrays.js";
import { chooseMethod } from "../../framework/choose-method.js";
import type { Problem } from "../../framework/problem.js";
import { fieldNamed, parseParameters, type Shape } from "../../framework/schema-fields.js";
import { InputError } from "../../runtime/errors.js";
import { choose, parseOptions, suggest } from "../../runtime/options.js";
import { readSolvers } from "../solvers.js";
import {
  type Configuration,
  defined,
  type Expansion,
  fingerprint,
  pairsOf,
  settings,
  type Values,
} from "./job.js";
import type { PlanOverrides } from "./plan-input.js";
import { gridOf, type PlanNode } from "./plan-node.js";

interface Context {
  readonly name: string;
  readonly problem: Problem;
  readonly overrides: PlanOverrides;
  /** The plan's own entry, for methods that name no solver. */
  readonly solver: PlanNode;
}

/** One item of the plan's "methods". */
interface Entry extends Expansion<Configuration[]> {
  readonly node: PlanNode;
  readonly shape: Shape;
}

const methodKeys = settings
  .extend({
    name: z.string().min(1),
    method: z.string(),
    bound: z.string(),
    formulation: z.unknown(),
    parameters: z.unknown(),
    threads: z.unknown(),
    solver: z.unknown(),
  })
  .partial();

type MethodKeys = z.output<typeof methodKeys>;

/** The plan's methods, one for each combination of formulations, parameters, threads and solvers. */
export function readConfigurations(node: PlanNode, context: Context): Expansion<Configuration[]> {
  const entries = node
    .or("auto")
    .items()
    .map((item) => readEntry(item.shortFor("method"), context));
  return { size: total(entries.map(({ size }) => size)), expand: () => expandEntries(entries, context) };
}

function expandEntries(entries: readonly Entry[], { overrides }: Context): Configuration[] {
  const all = new Map<string, { configuration: Configuration; shape: Shape }>();
  for (const { node, shape, expand } of entries) {
    for (const configuration of expand()) {
      const namesake = all.get(configuration.name)?.configuration;
      if (namesake && fingerprint(namesake) !== fingerprint(configuration)) {
        node.fail(`Two methods are named "${configuration.name}". Give each a "name" of its own.`);
      }
      all.set(configuration.name, { configuration, shape });
    }
  }
  const names = new Set([...all.values()].flatMap(({ configuration }) => namesOf(configuration)));
  const unknown = overrides.methods?.find((name) => !names.has(name));
  if (unknown !== undefined) {
    throw new InputError(`The plan has no method "${unknown}". ${suggest(unknown, [...names])}`);
  }
  const chosen = [...all.values()].filter(
    ({ configuration }) => overrides.methods?.some((name) => namesOf(configuration).includes(name)) ?? true,
  );
  const shape: Shape = Object.assign({}, ...new Set(chosen.map((each) => each.shape)));
  const unused = pairsOf(overrides.parameters ?? {}).filter((pair) => !belongs(pair, shape));
  parseParameters(unused, shape, "parameter of the plan's methods");
  return chosen.map(({ configuration }) => configuration);
}

/** The names by which a configuration can be picked. */
function namesOf({ name, method }: Configuration): string[] {
  return [method, name.split(" ")[0], name];
}

function readEntry(node: PlanNode, context: Context): Entry {
  const { name: problemName, problem, overrides } = context;
  const keys = node.fields(methodKeys, "key of a method");
  if (keys.method !== undefined && keys.bound !== undefined) node.fail('Give "method" or "bound", not both.');
  const goal = keys.bound === undefined ? "methods" : "bounds";
  const method = keys.bound ?? keys.method ?? "auto";
  const { parameters: schema, usesFormulation } = node
    .get(goal === "bounds" ? "bound" : "method")
    .blame(() => chooseMethod(problem, problemName, { goal, method }));
  if (keys.formulation !== undefined && !usesFormulation) {
    node.get("formulation").fail(`Method "${method}" takes no formulation.`);
  }
  const what = `parameter of ${method}`;
  const forcedPairs = pairsOf(overrides.parameters ?? {}).filter((pair) => belongs(pair, schema.shape));
  const forced = parseParameters(forcedPairs, schema.shape, what);
  const formulations = readFormulations(node.get("formulation"), context);
  const parameterGrid = node.get("parameters").grid(schema.shape, what);
  const settingGrid = readSettings(node, keys, context);

  const configurationsOf = (formulation: string | undefined, given: Values): Configuration[] => {
    const parameters = { ...given, ...forced };
    node.blame(() => parseOptions(schema, parameters, what));
    return settingGrid
      .expand()
      .map((own) => ({ name: "", goal, method, formulation, parameters, settings: own }));
  };
  const expand = (): Configuration[] =>
    named(
      formulations.flatMap((each) =>
        parameterGrid.expand().flatMap((given) => configurationsOf(each, given)),
      ),
      keys.name ?? (goal === "bounds" ? `bound:${method}` : method),
      keys.name !== undefined,
    );
  return {
    node,
    shape: schema.shape,
    size: formulations.length * parameterGrid.size * settingGrid.size,
    expand,
  };
}

function readFormulations(node: PlanNode, { name, problem }: Context): (string | undefined)[] {
  if (node.value === undefined) return [undefined];
  return node.items().map((item) => {
    const formulation = item.as(z.string(), "formulation");
    item.blame(() => choose(problem.formulations ?? {}, formulation, `formulation of ${name}`));
    return formulation;
  });
}

/** The entry's own limits and threads, but for those that the caller overrides, and its solvers. */
function readSettings(node: PlanNode, keys: MethodKeys, { overrides, solver }: Context): Expansion<Values[]> {
  const { timeLimit, iterations, gap } = keys;
  const limits = Object.entries(defined({ timeLimit, iterations, gap })).map(
    ([key, value]) => [key, [value]] as const,
  );
  const threads = node
    .get("threads")
    .items()
    .map((item) => item.as(settings.shape.threads, "threads"));
  const solvers = (keys.solver === undefined ? solver : node.get("solver")).items().flatMap((item) => {
    const name = item.as(z.string(), "solver");
    return item.blame(() => readSolvers([name]));
  });
  return gridOf([
    ...[...limits, ["threads", threads] as const].filter(([key]) => !(key in defined(overrides))),
    ["solver", overrides.solvers ? readSolvers(overrides.solvers) : solvers],
  ]);
}

/** Adds each variant's choices to the stem. A name that the plan gives needs only what tells its variants apart. */
function named(variants: readonly Configuration[], stem: string, brief: boolean): Configuration[] {
  const labels = variants.map(({ formulation, parameters, settings }) => [
    ...(formulation ? [formulation] : []),
    ...pairsOf({ ...parameters, ...settings }),
  ]);
  const common = brief ? labels[0].filter((word) => labels.every((words) => words.includes(word))) : [];
  return variants.map((variant, k) => ({
    ...variant,
    name: [stem, ...labels[k].filter((word) => !common.includes(word))].join(" "),
  }));
}

function belongs(pair: string, shape: Shape): boolean {
  return Object.hasOwn(shape, fieldNamed(shape, pair.split("=")[0]));
}
