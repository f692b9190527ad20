import type { Command } from "commander";
import { z } from "zod";
import { type Goal, loadMethod } from "../framework/choose-method.js";
import type { Instance } from "../framework/instance.js";
import type { InstanceResult } from "../framework/instance-result.js";
import type { Facts } from "../framework/problem.js";
import { coerce, parseParameters } from "../framework/schema-fields.js";
import { boundInstance, solveInstance } from "../problems/solve.js";
import type { Report } from "../report/html.js";
import { InputError } from "../runtime/errors.js";
import { type SolverName, solverNames } from "../solvers/load.js";
import { exitCodes, type ProblemCall } from "./command.js";
import { addLimitFlags, type LimitFlags, numberOption, repeatedOption } from "./flags.js";
import { openInstance, openStart } from "./input-files.js";
import { interruptibly } from "./interrupt.js";
import { prepareOutputs } from "./output-files.js";
import { ProgressDisplay } from "./progress.js";
import { addReportFlags, type ReportFlags, reportPaths, saveReport } from "./report-files.js";
import { chooseResultFormat, ResultSaver } from "./result-saver.js";
import {
  detailLines,
  factLines,
  formatLines,
  instanceLines,
  type Line,
  methodLines,
  outcomeLines,
} from "./summary.js";

/** The flags that `solve` and `bound` share. */
export interface RunFlags extends LimitFlags, ReportFlags {
  readonly method?: string;
  readonly formulation?: string;
  readonly param?: readonly string[];
  readonly decomposition?: string;
  readonly solver?: SolverName;
  readonly solverLog?: boolean;
  readonly threads?: number;
  readonly start?: string;
  readonly out?: string;
}

export function addRunFlags(command: Command, outHelp: string): void {
  command
    .option(
      "--method <name>",
      "one of those in `matheur list <problem>`, or a module of your own (default: auto)",
    )
    .option("--formulation <name>", "the model that the method builds, if it builds one: a name or a module")
    .addOption(repeatedOption("--param <name=value>", "a parameter of the method; may be repeated"))
    .option("--decomposition <file>", "a GCG .dec or .blk file, for a method that decomposes the model")
    .option("--solver <name>", `${solverNames.join(", ")} (default: highs)`, (name) =>
      coerce(name, z.enum(solverNames), "--solver"),
    )
    .option("--solver-log", "show the solver's own log");
  addLimitFlags(command, "wall time for the whole command (default: to suit the instance)")
    .addOption(numberOption("--threads <count>", "threads to use (default: one for each core)"))
    .option("--start <result>", "go on from the solution in a result file")
    .option("--out <file>", outHelp);
  addReportFlags(command);
}

/** Runs one method on one file, showing its progress and saving what it finds. */
export async function runMethod(goal: Goal, call: ProblemCall<RunFlags>): Promise<number> {
  const { name, problem, flags, terminal, startedAt } = call;
  const { method = "auto", formulation, timeLimit, iterations, gap, seed, solver, threads, out } = flags;
  const [file] = call.operands;
  const parameters = await readParameters(goal, call);
  const format = out === undefined ? undefined : chooseResultFormat(out, problem, goal);
  const values = [...Object.values(call.problemFlags), ...Object.values(parameters)];
  prepareOutputs([out, ...reportPaths(flags)], [file, name, method, formulation, ...values]);
  // A result may replace the one that it started from, but a report may not.
  prepareOutputs([flags.report], [flags.start]);
  // A model is read with its solver, which is then among its settings.
  const instance = await openInstance(call, file, problem.solver && solver ? { solver } : {});
  const start = await openStart(call, instance, flags.start);

  // This builds a user's model. Ctrl-C can end an endless loop there only while no handler is installed.
  problem.sense?.(instance.data);

  const saver = format && new ResultSaver(format, instance, terminal);
  const display = new ProgressDisplay(terminal, startedAt);
  return interruptibly(async (signal) => {
    const result = await (goal === "methods" ? solveInstance : boundInstance)(instance, {
      ...{ method, formulation, parameters, solver, start },
      ...{ timeLimit, iterations, gap, seed, threads, startedAt, signal },
      onProgress: (progress) => display.update(progress),
      onLog: flags.solverLog ? (line) => terminal.log(line) : undefined,
      onWarning: (message) => terminal.warn(message),
      onSolution: (resultSoFar) => saver?.refresh(resultSoFar),
    })
      .catch((error) => {
        // What a method found before its mistake is kept.
        saver?.saveDraft();
        throw error;
      })
      .finally(() => {
        display.stop();
        saver?.stop();
      });
    return conclude(goal, call, instance, result, saver);
  });
}

/** Saves and shows a result, and gives the exit code. */
async function conclude(
  goal: Goal,
  { problem, operands, flags, terminal }: ProblemCall<RunFlags>,
  instance: Instance,
  result: InstanceResult,
  saver: ResultSaver | undefined,
): Promise<number> {
  const saved: string[] = [];
  let facts: Facts | undefined;
  let unsaved = false;
  try {
    if (saver?.save(result)) saved.push(saver.path);
    else if (saver) terminal.warn(`There is no solution to write to ${saver.path}.`);
    const report = async (): Promise<Report> =>
      (await import("../report/run-report.js")).runReport(instance, result);
    saved.push(...(await saveReport(flags, report)));
    if (result.solution !== null && !terminal.json)
      facts = problem.summarize?.(instance.data, result.solution);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A result that cannot be saved or summed up is still shown.
    terminal.error(error.message);
    unsaved = true;
  }
  const wanted = goal === "methods" ? "objective" : "bound";
  terminal.answer(result, (style) => {
    const groups = [
      [...instanceLines(problem.title, operands[0], instance.facts), ...methodLines(result)],
      outcomeLines(result, wanted, style.paint),
      [...detailLines(result), ...factLines(facts), ...saved.map((path): Line => ["Saved", path])],
    ];
    return formatLines(groups, style);
  });
  if (unsaved) return exitCodes.badInput;
  if (result.status === "infeasible" || result.status === "unbounded") return exitCodes.negative;
  return result[wanted] === null ? exitCodes.nothingFound : exitCodes.success;
}

/** The `--param`s, read against the method's schema. `--decomposition` is one of them. */
async function readParameters(
  goal: Goal,
  { name, problem, flags }: ProblemCall<RunFlags>,
): Promise<Record<string, unknown>> {
  const { method = "auto", formulation, decomposition } = flags;
  const pairs = [
    ...(flags.param ?? []),
    ...(decomposition === undefined ? [] : [`decomposition=${decomposition}`]),
  ];
  const parameters = pairs.map((pair) => pair.split("=")[0]);
  const { shape } = (await loadMethod(problem, name, { goal, method, formulation, parameters })).parameters;
  if (decomposition !== undefined && !Object.hasOwn(shape, "decomposition")) {
    const remedy = goal === "bounds" ? "dantzig-wolfe" : "branch-and-price";
    throw new InputError(
      `Method "${method}" takes no decomposition. Leave it out, or use --method ${remedy}.`,
    );
  }
  return parseParameters(pairs, shape, `parameter of ${method}`);
}
