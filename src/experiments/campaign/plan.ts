import { basename, dirname, extname } from "node:path";
import { z } from "zod";
import { readSource } from "../../io/node-files.js";
import { loadProblem, type ProblemName, problemNames } from "../../problems/catalogue.js";
import { InputError } from "../../runtime/errors.js";
import { parseValue, suggest } from "../../runtime/options.js";
import { defined, fingerprint, type Job, type Settings, settings } from "./job.js";
import { findFile, readCases } from "./plan-instances.js";
import { readContenders } from "./plan-methods.js";
import { PlanNode } from "./plan-node.js";

/** A checked plan, spelt out as runs. */
export interface Plan {
  readonly title: string;
  readonly problem: ProblemName;
  readonly jobs: readonly Job[];
  /** The plan's own file of best-known values. */
  readonly bestKnown?: string;
  /** The shift of the geometric mean of times, in seconds. */
  readonly shift: number;
  readonly slurm: z.output<typeof slurmKeys>;
}

/** What the command line changes in a plan. */
export interface Overrides extends Settings {
  readonly seed?: number;
  /** Patterns, of which an instance's name must match one. */
  readonly only?: readonly string[];
  readonly method?: readonly string[];
  readonly param?: readonly string[];
}

const planKeys = settings
  .extend({
    title: z.string(),
    problem: z.string(),
    instances: z.unknown(),
    options: z.unknown(),
    methods: z.unknown(),
    seeds: z.array(z.int()).min(1),
    bestKnown: z.string(),
    shift: z.number().nonnegative(),
    slurm: z.unknown(),
  })
  .partial();

const slurmKeys = z
  .object({ tasks: z.int().positive(), options: z.array(z.string().startsWith("-")) })
  .partial();

/** Reads a plan and checks all that can be checked without running it. `data` is the folder of benchmark files. */
export async function readPlan(file: string, data: string, overrides: Overrides = {}): Promise<Plan> {
  const root: PlanNode = PlanNode.parse(await readSource(file));
  const keys = root.fields(planKeys, "key of a plan");
  for (const key of ["problem", "instances"] as const) {
    if (keys[key] === undefined) root.fail(`The plan has no "${key}" entry.`);
  }
  const name = keys.problem as ProblemName;
  if (!problemNames.includes(name))
    root.get("problem").fail(`"${name}" is not a problem. ${suggest(name, problemNames)}`);
  const problem = await loadProblem(name);
  const folders = { plan: dirname(file), data };
  const forced = defined(parseValue(settings, overrides, "flag"));
  const seeds =
    overrides.seed === undefined ? (keys.seeds ?? [1]) : [parseValue(z.int(), overrides.seed, "seed")];
  const contenders = readContenders(root.get("methods"), { name, problem, overrides });
  const cases = await readCases(root, { name, problem, folders, wanted: matcher(overrides.only) });

  const jobs = cases.flatMap((instance) =>
    contenders.flatMap((contender) => {
      const inForce = { ...settings.parse(keys), ...instance.settings, ...contender.settings, ...forced };
      const { goal, method, formulation, parameters } = contender;
      return [...new Set(seeds)].map((seed): Job => {
        const id = fingerprint([
          name,
          instance.fingerprint,
          goal,
          method,
          formulation,
          parameters,
          inForce,
          seed,
        ]);
        return { id, problem: name, instance, contender, seed, settings: inForce };
      });
    }),
  );
  const missing = (): never => root.get("bestKnown").fail(`There is no file "${keys.bestKnown}".`);
  return {
    title: keys.title ?? basename(file, extname(file)),
    problem: name,
    jobs,
    bestKnown: keys.bestKnown && (findFile(keys.bestKnown, [folders.plan, data]) ?? missing()),
    shift: keys.shift ?? 1,
    slurm: keys.slurm === undefined ? {} : root.get("slurm").fields(slurmKeys, 'key of "slurm"'),
  };
}

function matcher(patterns: readonly string[] = [""]): (name: string) => boolean {
  try {
    const expressions = patterns.map((pattern) => new RegExp(pattern));
    return (name) => expressions.some((expression) => expression.test(name));
  } catch (error) {
    throw new InputError(`--only takes a regular expression. ${(error as Error).message}.`);
  }
}
