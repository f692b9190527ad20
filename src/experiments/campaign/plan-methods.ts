import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { z } from "zod";
import { total } from "../../collections/arrays.js";
import { loadMethod } from "../../framework/choose-method.js";
import type { Problem } from "../../framework/problem.js";
import { fieldNamed, parseParameters, type Shape } from "../../framework/schema-fields.js";
import { InputError } from "../../runtime/errors.js";
import { choose, parseOptions, suggest } from "../../runtime/options.js";
import { readSolvers } from "../solvers.js";
import {
  type Choice,
  type Configuration,
  defined,
  type Expansion,
  fingerprint,
  pairsOf,
  settings,
  type Values,
} from "./job.js";
import type { PlanOverrides } from "./plan-input.js";
import { findFile } from "./plan-instances.js";
import { isDefinition, readChoice } from "./plan-modules.js";
import { gridOf, type PlanNode } from "./plan-node.js";

interface Context {
  readonly name: string;
  readonly problem: Problem;
  readonly overrides: PlanOverrides;
  readonly folders: { readonly plan: string; readonly data: string };
  /** The plan's own entry, for methods that name no solver. */
  readonly solver: PlanNode;
}

/** One item of the plan's "methods". */
interface Entry extends Expansion<Configuration[]> {
  readonly node: PlanNode;
  readonly shape: Shape;
}

/** A configuration before it is named, with its choices in words. */
type Variant = Omit<Configuration, "name"> & { readonly words: readonly string[] };

const methodKeys = settings
  .extend({
    name: z.string().min(1),
    method: z.unknown(),
    bound: z.unknown(),
    formulation: z.unknown(),
    parameters: z.unknown(),
    threads: z.unknown(),
    solver: z.unknown(),
  })
  .partial();

type MethodKeys = z.output<typeof methodKeys>;

/** The plan's methods, one for each combination of formulations, parameters, threads and solvers. */
export async function readConfigurations(
  node: PlanNode,
  context: Context,
): Promise<Expansion<Configuration[]>> {
  const entries: Entry[] = [];
  for (const item of node.or("auto").items()) {
    const isShort = typeof item.value === "string" || isDefinition(item.value);
    entries.push(await readEntry(item.shortFor("method", isShort), context));
  }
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
  const known = [...all.values()];
  for (const word of overrides.methods ?? []) {
    if (known.some(({ configuration }) => answersTo(configuration, word))) continue;
    const names = new Set(known.flatMap(({ configuration }) => namesOf(configuration)));
    throw new InputError(`The plan has no method "${word}". ${suggest(word, [...names])}`);
  }
  const chosen = known.filter(
    ({ configuration }) => overrides.methods?.some((word) => answersTo(configuration, word)) ?? true,
  );
  const shape: Shape = Object.assign({}, ...new Set(chosen.map((each) => each.shape)));
  const unused = pairsOf(overrides.parameters ?? {}).filter((pair) => !belongs(pair, shape));
  parseParameters(unused, shape, "parameter of the plan's methods");
  return chosen.map(({ configuration }) => configuration);
}

/** The names by which a configuration can be picked. */
function namesOf({ name, method }: Configuration): string[] {
  return [method.name, name.split(" ")[0], name];
}

/** The caller's own path to a module starts from the working directory, unlike the plan's. */
function answersTo(configuration: Configuration, word: string): boolean {
  return namesOf(configuration).includes(word) || resolve(word) === configuration.method.reference;
}

async function readEntry(node: PlanNode, context: Context): Promise<Entry> {
  const keys = node.fields(methodKeys, "key of a method");
  if (keys.method !== undefined && keys.bound !== undefined) node.fail('Give "method" or "bound", not both.');
  const goal = keys.bound === undefined ? "methods" : "bounds";
  const { method, formulations, schema } = await readMethod(node, goal, context);
  const what = `parameter of ${method.name}`;
  const forcedPairs = pairsOf(context.overrides.parameters ?? {}).filter((pair) =>
    belongs(pair, schema.shape),
  );
  const forced = parseParameters(forcedPairs, schema.shape, what);
  const parameterGrid = node.get("parameters").grid(schema.shape, what);
  const settingGrid = readSettings(node, keys, context);

  const variantsOf = (formulation: Choice | undefined, given: Values): Variant[] => {
    const written = { ...given, ...forced };
    node.blame(() => parseOptions(schema, written, what));
    const folders = "decomposition" in forced ? ["."] : [context.folders.plan, context.folders.data];
    const located = node.get("parameters").blame(() => locateDecomposition(written, folders));
    return settingGrid.expand().map((settings) => ({
      ...{ goal, method, formulation, ...located, settings },
      words: [...(formulation ? [formulation.name] : []), ...pairsOf({ ...written, ...settings })],
    }));
  };
  const expand = (): Configuration[] =>
    named(
      formulations.flatMap((each) => parameterGrid.expand().flatMap((given) => variantsOf(each, given))),
      keys.name ?? (goal === "bounds" ? `bound:${method.name}` : method.name),
      keys.name !== undefined,
    );
  return {
    node,
    shape: schema.shape,
    size: formulations.length * parameterGrid.size * settingGrid.size,
    expand,
  };
}

/** Loads the entry's method with each of its formulations, as each run will. */
async function readMethod(
  node: PlanNode,
  goal: Configuration["goal"],
  { name, problem, folders, overrides }: Context,
): Promise<{ method: Choice; formulations: (Choice | undefined)[]; schema: z.ZodObject }> {
  const place = node.get(goal === "bounds" ? "bound" : "method").or("auto");
  const method = await readChoice(place, folders.plan, "method");
  const parameters = Object.keys({ ...Object(node.get("parameters").value), ...overrides.parameters });
  const load = (formulation?: string): ReturnType<typeof loadMethod> =>
    loadMethod(problem, name, { goal, method: method.reference, formulation, parameters });
  let loaded = await place.blameAsync(load);
  const formulations: Choice[] = [];
  for (const item of node.get("formulation").items()) {
    const formulation = await readChoice(item, folders.plan, "formulation");
    loaded = await item.blameAsync(() => load(formulation.reference));
    if (!loaded.usesFormulation) item.fail(`Method "${method.name}" takes no formulation.`);
    if (!formulation.origin)
      item.blame(() => choose(problem.formulations ?? {}, formulation.name, `formulation of ${name}`));
    formulations.push(formulation);
  }
  return {
    method,
    formulations: formulations.length > 0 ? formulations : [undefined],
    schema: loaded.parameters,
  };
}

/** The parameter "decomposition" names a file, which counts by its content. */
function locateDecomposition(
  parameters: Values,
  folders: readonly string[],
): Pick<Configuration, "parameters" | "parameterIdentity"> {
  const { decomposition } = parameters;
  if (typeof decomposition !== "string" || !/[./]/.test(decomposition))
    return { parameters, parameterIdentity: parameters };
  const path = findFile(decomposition, folders);
  if (path === undefined) throw new InputError(`There is no file "${decomposition}".`);
  return {
    parameters: { ...parameters, decomposition: path },
    parameterIdentity: { ...parameters, decomposition: fingerprint(readFileSync(path)) },
  };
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
function named(variants: readonly Variant[], stem: string, brief: boolean): Configuration[] {
  const common = brief
    ? variants[0].words.filter((word) => variants.every(({ words }) => words.includes(word)))
    : [];
  return variants.map(({ words, ...variant }) => ({
    ...variant,
    name: [stem, ...words.filter((word) => !common.includes(word))].join(" "),
  }));
}

function belongs(pair: string, shape: Shape): boolean {
  return Object.hasOwn(shape, fieldNamed(shape, pair.split("=")[0]));
}
