import { type BoundTrial, boundTitles } from "../experiments/compare/bound-trial.js";
import { compareFormulations } from "../experiments/compare/compare.js";
import type { Comparison } from "../experiments/compare/comparison.js";
import { comparisonFindings } from "../experiments/compare/findings.js";
import type { CompareOptions } from "../experiments/compare/options.js";
import { labeller, type Trial } from "../experiments/compare/trial.js";
import { readSolvers } from "../experiments/solvers.js";
import type { Instance } from "../framework/instance.js";
import { isModulePath } from "../framework/module-reference.js";
import type { ProblemName, SolutionOf } from "../framework/problem-types.js";
import { counted } from "../io/wording.js";
import { formatSeconds, formatValue } from "../report/format.js";
import { now } from "../runtime/limits.js";
import { exitCodes, type ProblemCall } from "./command.js";
import { parametersOf } from "./experiment-flags.js";
import type { LimitFlags } from "./flags.js";
import { openInstance, openStart } from "./input-files.js";
import { interruptibly } from "./interrupt.js";
import { ProgressDisplay } from "./progress.js";
import { inlineFacts } from "./summary.js";
import { prepareTableOutputs, showFindings, type TableFlags } from "./table-output.js";
import type { Terminal } from "./terminal.js";

export interface CompareFlags extends LimitFlags, TableFlags, Pick<CompareOptions, "bounds" | "lpOnly"> {
  readonly formulation?: readonly string[];
  readonly solver?: CompareOptions["solvers"];
  readonly param?: readonly string[];
  readonly decomposition?: string;
  readonly threads?: number;
  readonly start?: string;
  readonly solverLog?: boolean;
}

/** The command `compare`: tries each formulation on each file, and holds the outcomes against each other. */
export async function runCompare(call: ProblemCall<CompareFlags>): Promise<number> {
  const { name, flags, terminal } = call;
  const {
    formulation: formulations,
    solver: solvers,
    bounds,
    lpOnly,
    timeLimit,
    iterations,
    gap,
    seed,
  } = flags;
  const files = [...new Set(call.operands)];
  const parameters = { decomposition: flags.decomposition, ...parametersOf(flags.param) };
  prepareTableOutputs(flags, [
    name,
    ...files,
    ...(formulations ?? []),
    flags.start,
    parameters.decomposition,
    ...Object.values(call.problemFlags),
  ]);
  const instances: Instance[] = [];
  for (const file of files) instances.push(await openInstance(call, file));
  const start = await openStart(call, instances[0], flags.start);
  // A model counts its solver among its facts, and the flag replaces that one.
  const facts = {
    ...instances[0].facts,
    ...(solvers && "solver" in instances[0].facts && { solver: solvers.join(" and ") }),
  };
  if (instances.length === 1) terminal.note(`Settings: ${inlineFacts(facts)}`);

  const comparison = await compareWithProgress(instances, terminal, {
    ...{ formulations, solvers, bounds, parameters, lpOnly, start },
    ...{ timeLimit, iterations, gap, seed, jobs: flags.threads },
    onLog: flags.solverLog ? (line) => terminal.log(line) : undefined,
  });
  await showFindings(comparisonFindings(comparison), flags, terminal);
  showComplaints(comparison, terminal);
  return exitCodeOf(comparison);
}

function compareWithProgress(
  instances: readonly Instance[],
  terminal: Terminal,
  options: CompareOptions<SolutionOf<ProblemName>>,
): Promise<Comparison> {
  const label = labeller((options.solvers ? readSolvers(options.solvers) : []).map((solver) => ({ solver })));
  let display: ProgressDisplay | undefined;
  return interruptibly((signal) =>
    compareFormulations(instances, {
      ...options,
      signal,
      onOutput: (text) => terminal.note(text.trimEnd()),
      onTrialStart(subject): void {
        if (terminal.live && (options.jobs ?? 1) === 1)
          display = new ProgressDisplay(terminal, now(), label(subject));
      },
      onProgress: (progress) => display?.update(progress),
      onTrialEnd(outcome, { finished, planned }): void {
        display?.stop();
        const found = "method" in outcome ? describeBound(outcome) : describeTrial(outcome);
        terminal.note(`[${finished}/${planned}] ${outcome.instance}, ${label(outcome)}: ${found}`);
      },
    }),
  ).finally(() => display?.stop());
}

function describeTrial({ status, value, bound, lpBound, seconds, lpSeconds }: Trial): string {
  const time = seconds ?? lpSeconds;
  const parts = [
    (seconds !== null || status !== "unknown") && status,
    value !== null && `value ${formatValue(value)}`,
    (bound ?? lpBound) !== null && `bound ${formatValue(bound ?? lpBound)}`,
    time !== null && `${formatSeconds(time)} s`,
  ];
  return parts.filter(Boolean).join(", ");
}

function describeBound({ method, status, bound, seconds }: BoundTrial): string {
  const title = boundTitles[method];
  const parts = [
    bound === null ? `no ${title} bound` : `${title} bound ${formatValue(bound)}`,
    status !== "finished" && status,
  ];
  return [...parts, seconds !== null && `${formatSeconds(seconds)} s`].filter(Boolean).join(", ");
}

function showComplaints({ trials, bounds, disagreements }: Comparison, terminal: Terminal): void {
  const label = labeller(trials);
  const messages = [...trials, ...bounds].flatMap((each) =>
    each.message ? `${each.instance}, ${label(each)}: ${each.message}` : [],
  );
  for (const message of new Set(messages)) terminal.warn(message);
  if (disagreements.length === 0) return;
  const [first] = disagreements;
  const more =
    disagreements.length > 1 ? ` There are ${counted(disagreements.length, "finding")} in all.` : "";
  terminal.error(`Formulation "${label(first)}" is wrong on ${first.instance}. ${first.message}${more}`);
}

function exitCodeOf({ problem, agree, trials }: Comparison): number {
  if (!agree) return exitCodes.negative;
  const refused = trials.filter((trial) => trial.refused);
  // A built-in formulation may decline an instance, as long as another one takes it.
  const refusedOwn = refused.some(({ formulation }) => [problem, formulation].some(isModulePath));
  if (refusedOwn || (refused.length > 0 && refused.length === trials.length)) return exitCodes.badInput;
  const solvable = trials.filter(({ status }) => status !== "infeasible" && status !== "unbounded");
  if (solvable.some(({ value, bound, lpBound }) => (value ?? bound ?? lpBound) !== null))
    return exitCodes.success;
  return solvable.length < trials.length ? exitCodes.negative : exitCodes.nothingFound;
}
