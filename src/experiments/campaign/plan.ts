import { basename, dirname, extname, isAbsolute } from "node:path";
import { z } from "zod";
import { splitReference } from "../../framework/module-reference.js";
import { grouped } from "../../io/limits.js";
import { readSource } from "../../io/node-files.js";
import { loadProblem } from "../../problems/catalogue.js";
import { InputError } from "../../runtime/errors.js";
import { parseValue } from "../../runtime/options.js";
import { defaultSolver } from "../solvers.js";
import {
  type Choice,
  type Configuration,
  defined,
  fingerprint,
  type Job,
  type PlannedInstance,
  type Settings,
  settings,
} from "./job.js";
import type { PlanInput, PlanOverrides } from "./plan-input.js";
import { findFile, readInstances } from "./plan-instances.js";
import { readConfigurations } from "./plan-methods.js";
import { readChoice } from "./plan-modules.js";
import { PlanNode } from "./plan-node.js";

/** A checked plan, spelt out as runs. */
export interface Plan {
  readonly title: string;
  readonly problem: string;
  readonly jobs: readonly Job[];
  /** The plan's own file of best-known values. */
  readonly bestKnown?: string;
  /** The shift of the geometric mean of times, in seconds. */
  readonly shift: number;
  readonly slurm: z.output<typeof slurmKeys>;
}

/** Every command and every Slurm task spells a plan out, which at this size takes seconds and hundreds of megabytes. */
const maxRuns = 250_000;

const planKeys = settings
  .extend({
    title: z.string(),
    problem: z.unknown(),
    instances: z.unknown(),
    options: z.unknown(),
    methods: z.unknown(),
    solver: z.unknown(),
    seeds: z.array(z.int()).min(1),
    bestKnown: z.string(),
    shift: z.number().nonnegative(),
    slurm: z.unknown(),
  })
  .partial();

const limits = settings.omit({ solver: true });

const slurmKeys = z
  .object({ tasks: z.int().positive(), options: z.array(z.string().startsWith("-")) })
  .partial();

/** Reads a plan and checks all that can be checked without running it. `data` is the folder of benchmark files. */
export async function readPlan(
  plan: string | PlanInput,
  data: string,
  overrides: PlanOverrides = {},
): Promise<Plan> {
  const file = typeof plan === "string" ? plan : undefined;
  const root: PlanNode = file === undefined ? PlanNode.of(plan) : PlanNode.parse(await readSource(file));
  const keys = root.fields(planKeys, "key of a plan");
  for (const key of ["problem", "instances"] as const) {
    if (keys[key] === undefined) root.fail(`The plan has no "${key}" entry.`);
  }
  const folders = { plan: dirname(file ?? "."), data };
  const choice = await readChoice(root.get("problem"), folders.plan, "problem");
  const { name } = choice;
  const problem = await root.get("problem").blameAsync(() => loadProblem(choice.reference));
  for (const key of ["only", "methods", "solvers"] as const) {
    if (overrides[key] !== undefined && !Array.isArray(overrides[key]))
      throw new InputError(`Option "${key}" takes a list, such as [${JSON.stringify(overrides[key])}].`);
  }
  const forced = defined(parseValue(limits, overrides, "flag"));
  const seeds =
    overrides.seed === undefined
      ? [...new Set(keys.seeds ?? [1])]
      : [parseValue(z.int(), overrides.seed, "seed")];
  const methods = await readConfigurations(root.get("methods"), {
    folders,
    name,
    problem,
    overrides,
    solver: root.get("solver"),
  });
  const instances = readInstances(root, { name, problem, folders, wanted: matcher(overrides.only) });
  root.blame(() => requireFewEnough(instances.size, methods.size, seeds.length));

  const configurations = methods.expand();
  const common = limits.parse(keys);
  const jobs = (await instances.expand()).flatMap((instance) =>
    configurations.flatMap((configuration) => {
      const inForce = { ...common, ...instance.settings, ...configuration.settings, ...forced };
      return seeds.map((seed): Job => {
        const id = runId(choice, instance, configuration, inForce, seed);
        return { id, problem: choice, instance, configuration, seed, settings: inForce };
      });
    }),
  );
  const missing = (): never => root.get("bestKnown").fail(`There is no file "${keys.bestKnown}".`);
  return {
    title: keys.title ?? (file === undefined ? "plan" : basename(file, extname(file))),
    problem: name,
    jobs,
    bestKnown: keys.bestKnown && (findFile(keys.bestKnown, [folders.plan, data]) ?? missing()),
    shift: keys.shift ?? 1,
    slurm: keys.slurm === undefined ? {} : root.get("slurm").fields(slurmKeys, 'key of "slurm"'),
  };
}

/** The files that a plan names. Reading it has made each of their paths absolute. */
export function filesOf({ jobs, bestKnown }: Plan): string[] {
  const named = new Set<unknown>([bestKnown, jobs[0]?.problem.origin?.reference]);
  for (const { source, options } of new Set(jobs.map(({ instance }) => instance)))
    for (const value of ["path" in source && source.path, ...Object.values(options)]) named.add(value);
  for (const { method, formulation, parameters } of new Set(jobs.map(({ configuration }) => configuration)))
    named.add(method.origin?.reference).add(formulation?.origin?.reference).add(parameters.decomposition);
  return [...named].flatMap((value) =>
    typeof value === "string" && isAbsolute(value) ? splitReference(value).file : [],
  );
}

function requireFewEnough(instances: number, methods: number, seeds: number): void {
  const runs = instances * methods * seeds;
  if (runs <= maxRuns) return;
  throw new InputError(
    `The plan has ${grouped(runs)} runs (instances × methods × seeds = ${[instances, methods, seeds].map(grouped).join(" × ")}), ` +
      `and the limit is ${grouped(maxRuns)}. Shorten its lists, or split it into several plans.`,
  );
}

/** Stored logs are keyed by this, so the id of a run that an earlier version could make must never change, unless it missed an input. */
function runId(
  problem: Choice,
  instance: PlannedInstance,
  { goal, method, formulation, parameterIdentity }: Configuration,
  { solver, ...inForce }: Settings,
  seed: number,
): string {
  // A model may be read with a solver of its own, which is then the one that goes without saying.
  const implied = solver === (instance.options.solver ?? defaultSolver);
  return fingerprint([
    ...[
      problem.identity,
      instance.fingerprint,
      goal,
      method.identity,
      formulation?.identity,
      parameterIdentity,
    ],
    { ...inForce, solver: implied ? undefined : solver },
    seed,
  ]);
}

function matcher(patterns: readonly string[] = [""]): (name: string) => boolean {
  try {
    const expressions = patterns.map((pattern) => new RegExp(pattern));
    return (name) => expressions.some((expression) => expression.test(name));
  } catch (error) {
    throw new InputError(`--only takes a regular expression. ${(error as Error).message}.`);
  }
}
