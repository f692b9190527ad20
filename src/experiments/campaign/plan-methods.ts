import { z } from "zod";
import type { Problem } from "../../framework/problem.js";
import { fieldNamed, parseParameters, type Shape } from "../../framework/schema-fields.js";
import { chooseMethod } from "../../problems/task.js";
import { InputError } from "../../runtime/errors.js";
import { choose, parseOptions, suggest } from "../../runtime/options.js";
import { type Contender, defined, fingerprint, pairsOf, settings } from "./job.js";
import type { Overrides } from "./plan.js";
import type { PlanNode } from "./plan-node.js";

interface Context {
  readonly name: string;
  readonly problem: Problem;
  readonly overrides: Overrides;
}

const methodKeys = settings
  .extend({
    name: z.string().min(1),
    method: z.string(),
    bound: z.string(),
    formulation: z.unknown(),
    parameters: z.unknown(),
    threads: z.unknown(),
  })
  .partial();

/** The plan's methods, one for each combination of parameters, formulations and threads. */
export function readContenders(node: PlanNode, context: Context): Contender[] {
  const { problem, overrides } = context;
  const all = new Map<string, Contender>();
  for (const entry of node.or("auto").items()) {
    for (const contender of readEntry(entry.shortFor("method"), context)) {
      const namesake = all.get(contender.name) ?? contender;
      if (fingerprint(namesake) !== fingerprint(contender)) {
        entry.fail(`Two methods are named "${contender.name}". Give each a "name" of its own.`);
      }
      all.set(contender.name, contender);
    }
  }
  const answersTo = ({ name, method }: Contender): string[] => [method, name.split(" ")[0], name];
  const names = [...new Set([...all.values()].flatMap(answersTo))];
  const stranger = overrides.method?.find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw new InputError(`The plan has no method "${stranger}". ${suggest(stranger, names)}`);
  const chosen = [...all.values()].filter(
    (contender) => overrides.method?.some((name) => answersTo(contender).includes(name)) ?? true,
  );
  const shapes = chosen.map(({ goal, method }) => problem[goal][method].parameters.shape);
  const strays = overrides.param?.filter((pair) => !shapes.some((shape) => belongs(pair, shape)));
  parseParameters(strays ?? [], Object.assign({}, ...shapes), "parameter of the plan's methods");
  return chosen;
}

function readEntry(node: PlanNode, { name: problemName, problem, overrides }: Context): Contender[] {
  const keys = node.fields(methodKeys, "key of a method");
  if (keys.method !== undefined && keys.bound !== undefined) node.fail('Give "method" or "bound", not both.');
  const goal = keys.bound === undefined ? "methods" : "bounds";
  const method = keys.bound ?? keys.method ?? "auto";
  const { parameters: schema, usesFormulation } = node
    .get(goal === "bounds" ? "bound" : "method")
    .blame(() => chooseMethod(problem, { problem: problemName, goal, method }));

  const formulations = node
    .get("formulation")
    .items()
    .map((item) => {
      if (!usesFormulation) item.fail(`Method "${method}" takes no formulation.`);
      const formulation = item.as(z.string(), "formulation");
      item.blame(() => choose(problem.formulations ?? {}, formulation, `formulation of ${problemName}`));
      return formulation;
    });
  const threadCounts = node
    .get("threads")
    .items()
    .map((item) => item.as(settings.shape.threads, "threads"));
  const what = `parameter of ${method}`;
  const forced = parseParameters(
    overrides.param?.filter((pair) => belongs(pair, schema.shape)) ?? [],
    schema.shape,
    what,
  );
  const orNone = <Item>(items: Item[]): (Item | undefined)[] => (items.length > 0 ? items : [undefined]);
  const { timeLimit, iterations, gap } = keys;

  const contenders: Contender[] = [];
  const labels: string[][] = [];
  for (const formulation of orNone(formulations)) {
    for (const given of node.get("parameters").combinations(schema.shape, what)) {
      for (const threads of orNone(threadCounts)) {
        const parameters = { ...given, ...forced };
        node.blame(() => parseOptions(schema, parameters, what));
        const own = Object.entries({ timeLimit, iterations, gap, threads }).filter(
          ([key, value]) => value !== undefined && !(key in defined(overrides)),
        );
        const ownSettings = Object.fromEntries(own);
        contenders.push({ name: "", goal, method, formulation, parameters, settings: ownSettings });
        labels.push([...(formulation ? [formulation] : []), ...pairsOf({ ...parameters, ...ownSettings })]);
      }
    }
  }
  // A name that the plan gives needs only what tells its variants apart.
  const telling = (word: string): boolean =>
    keys.name === undefined || labels.some((words) => !words.includes(word));
  const stem = keys.name ?? (goal === "bounds" ? `bound:${method}` : method);
  return contenders.map((contender, k) => ({
    ...contender,
    name: [stem, ...labels[k].filter(telling)].join(" "),
  }));
}

function belongs(pair: string, shape: Shape): boolean {
  return Object.hasOwn(shape, fieldNamed(shape, pair.split("=")[0]));
}
