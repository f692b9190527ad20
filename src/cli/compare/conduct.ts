import { basename } from "node:path";
import { z } from "zod";
import { type Failure, runIsolated } from "../../experiments/child-process.js";
import { findingsOf } from "../../experiments/compare/findings.js";
import { checkFormulationName, isModulePath } from "../../experiments/compare/formulations.js";
import { judge } from "../../experiments/compare/judge.js";
import { blankTrial, type Trial, type TrialRequest } from "../../experiments/compare/trial.js";
import { inParallel } from "../../experiments/parallel.js";
import type { Instance } from "../../problems/instance.js";
import { countOf, formatSeconds, formatValue } from "../../report/format.js";
import { InputError } from "../../runtime/errors.js";
import { Limits, now } from "../../runtime/limits.js";
import { parseValue } from "../../runtime/options.js";
import { relativeGap } from "../../runtime/result.js";
import { exitCodes, type ProblemCall } from "../command.js";
import type { LimitFlags } from "../flags.js";
import { openInstance, openStart } from "../input-files.js";
import { interruptibly } from "../interrupt.js";
import { ProgressDisplay } from "../progress.js";
import { inlineFacts } from "../summary.js";
import { prepareTableOutputs, showFindings, type TableFlags } from "../table-output.js";
import type { Terminal } from "../terminal.js";

export interface CompareFlags extends LimitFlags, TableFlags {
  readonly formulation?: readonly string[];
  readonly lpOnly?: boolean;
  readonly threads?: number;
  readonly start?: string;
}

/** A request, with the instance's name in the table. */
type Errand = TrialRequest & { readonly instance: string };

/** The command `compare`: tries each formulation on each file, and holds the outcomes against each other. */
export async function conduct(call: ProblemCall<CompareFlags>): Promise<number> {
  const { name, problem, flags, terminal } = call;
  const files = [...new Set(call.operands)];
  const formulations = chooseFormulations(call);
  const parallel = parseValue(z.int().positive(), flags.threads ?? 1, "value for --threads");
  const { iterations } = new Limits(flags);
  prepareTableOutputs(flags, [...files, ...formulations, flags.start]);
  const distinct = new Set(files.map((file) => basename(file))).size === files.length;
  const cases: { label: string; instance: Instance; start: unknown }[] = [];
  for (const file of files) {
    const instance = await openInstance(call, file);
    cases.push({
      label: distinct ? basename(file) : file,
      instance,
      start: await openStart(call, instance, flags.start),
    });
  }
  if (cases.length === 1) terminal.note(`Settings: ${inlineFacts(cases[0].instance.facts)}`);
  const errands = cases.flatMap(({ label, instance: { data }, start }) =>
    formulations.map(
      (formulation): Errand => ({
        ...{ instance: label, problem: name, data, formulation, start, gap: flags.gap, seed: flags.seed },
        depth: flags.lpOnly ? "relaxation" : "solve",
        timeLimit: flags.timeLimit ?? (iterations < Infinity ? Infinity : problem.defaultTimeLimit(data)),
        nodeLimit: iterations < Infinity ? Math.max(1, iterations) : undefined,
      }),
    ),
  );

  const outcomes = await interruptibly(async (signal) => {
    await rehearseModules(errands.slice(0, formulations.length), terminal, signal);
    return runTrials(errands, { parallel, terminal, signal });
  });
  const judged = cases.map(({ label, instance }) =>
    judge(
      outcomes.flatMap(({ trial }) => (trial.instance === label ? [trial] : [])),
      problem.sense?.(instance.data) ?? "minimize",
    ),
  );
  const trials = judged.flatMap((each) => each.trials);
  const disagreements = judged.flatMap((each) => each.disagreements);
  await showFindings(
    findingsOf({ problem: name, conditions: conditionsOf(errands), trials, disagreements }),
    flags,
    terminal,
  );

  for (const { instance, formulation, status, message } of trials) {
    if (status === "failed" || message) terminal.warn(`${instance}, ${formulation}: ${message}`);
  }
  if (disagreements.length > 0) {
    const [{ instance, formulation, message }] = disagreements;
    const more =
      disagreements.length > 1 ? ` There are ${countOf(disagreements.length, "finding")} in all.` : "";
    terminal.error(`Formulation "${formulation}" is wrong on ${instance}. ${message}${more}`);
    return exitCodes.negative;
  }
  const refused = outcomes.filter(({ failure }) => failure?.cause === "input");
  if (refused.some(({ trial }) => isModulePath(trial.formulation) || refused.length === trials.length))
    return exitCodes.badInput;
  if (
    trials.some(
      ({ value, bound, lpBound, status }) => status !== "infeasible" && (value ?? bound ?? lpBound) !== null,
    )
  )
    return exitCodes.success;
  return trials.some(({ status }) => status === "infeasible" || status === "unbounded")
    ? exitCodes.negative
    : exitCodes.nothingFound;
}

function chooseFormulations({ name, problem, flags }: ProblemCall<CompareFlags>): string[] {
  const whole = Object.entries(problem.formulations ?? {}).flatMap(([key, { kind }]) =>
    kind === "restriction" ? [] : key,
  );
  const given = flags.formulation?.flatMap((list) => list.split(",").map((each) => each.trim()));
  const chosen = [...new Set(given ?? whole)];
  if (chosen.length === 0)
    throw new InputError(
      `There is no built-in formulation of ${name}. Give modules of your own with --formulation.`,
    );
  for (const formulation of chosen) checkFormulationName(problem, name, formulation);
  return chosen;
}

/** Builds each user's model once, so that a slip in a module does not turn up after an hour of solving. */
async function rehearseModules(
  errands: readonly Errand[],
  terminal: Terminal,
  signal: AbortSignal,
): Promise<void> {
  for (const errand of errands.filter(({ formulation }) => isModulePath(formulation))) {
    const { failure } = await runTrial({ ...errand, depth: "build" }, { terminal, signal, live: true });
    if (failure === undefined || failure.cause === "interrupted") continue;
    throw new InputError(
      failure.message,
      failure.cause === "input" ? undefined : { file: errand.formulation },
    );
  }
}

interface Outcome {
  readonly trial: Trial;
  readonly failure?: Failure;
}

interface Setting {
  readonly terminal: Terminal;
  readonly signal: AbortSignal;
}

async function runTrials(
  errands: readonly Errand[],
  { parallel, terminal, signal }: Setting & { parallel: number },
): Promise<Outcome[]> {
  const outcomes = new Map<Errand, Outcome>();
  await inParallel(errands, parallel, async (errand) => {
    if (signal.aborted) return;
    const outcome = await runTrial(errand, { terminal, signal, live: parallel === 1 });
    outcomes.set(errand, outcome);
    terminal.note(`[${outcomes.size}/${errands.length}] ${describeTrial(outcome.trial)}`);
  });
  return errands.flatMap((errand) => outcomes.get(errand) ?? []);
}

async function runTrial(
  errand: Errand,
  { terminal, signal, live }: Setting & { live: boolean },
): Promise<Outcome> {
  let trial = blankTrial(errand.instance, errand.formulation);
  let solvingSince: number | undefined;
  const display =
    live && terminal.live ? new ProgressDisplay(terminal, now(), errand.formulation) : undefined;
  const failure = await runIsolated<TrialRequest, Partial<Trial>>({
    entry: "compare/child.js",
    request: errand,
    deadline: 2.2 * errand.timeLimit + 60,
    signal,
    onOutput: (text) => errand.depth === "build" && terminal.note(text.trimEnd()),
    onUpdate(update): void {
      trial = { ...trial, ...update };
      if ("lpSeconds" in update) solvingSince = now();
      const bound = trial.bound ?? trial.lpBound;
      display?.update({ objective: trial.value, bound, gap: relativeGap(trial.value, bound) });
    },
  }).finally(() => display?.stop());
  if (failure === undefined) return { trial };
  // What was found before the end still stands.
  const seconds = solvingSince === undefined ? null : now() - solvingSince;
  const ending: Partial<Trial> =
    failure.cause === "interrupted"
      ? { status: trial.modelValue === null ? "unknown" : "feasible", stoppedBy: "interrupted" }
      : { status: "failed", message: failure.message };
  return { trial: { ...trial, seconds, ...ending }, failure };
}

function describeTrial({
  instance,
  formulation,
  status,
  value,
  bound,
  lpBound,
  seconds,
  lpSeconds,
}: Trial): string {
  const time = seconds ?? lpSeconds;
  const figures = [
    (seconds !== null || status !== "unknown") && status,
    value !== null && `value ${formatValue(value)}`,
    (bound ?? lpBound) !== null && `bound ${formatValue(bound ?? lpBound)}`,
    time !== null && `${formatSeconds(time)} s`,
  ];
  return `${instance}, ${formulation}: ${figures.filter(Boolean).join(", ")}`;
}

function conditionsOf(errands: readonly Errand[]): string {
  const [{ nodeLimit, gap, seed = 1 }] = errands;
  const limits = [...new Set(errands.map(({ timeLimit }) => Number(timeLimit.toPrecision(3))))].sort(
    (a, b) => a - b,
  );
  const range = limits.length > 1 ? `${limits[0]} to ${limits.at(-1)}` : limits[0];
  return inlineFacts({ timeLimit: limits[0] < Infinity ? `${range} s` : undefined, nodeLimit, gap, seed });
}
