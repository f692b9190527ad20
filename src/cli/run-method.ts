import type { Command } from "commander";
import { boundInstance, solveInstance } from "../problems/solve.js";
import { chooseMethod, type Task } from "../problems/task.js";
import type { Report } from "../report/html.js";
import { InputError } from "../runtime/errors.js";
import { exitCodes, type ProblemCall } from "./command.js";
import { addLimitFlags, type LimitFlags, numberOption, repeatedOption } from "./flags.js";
import { openInstance, openStart } from "./input-files.js";
import { interruptibly } from "./interrupt.js";
import { prepareOutputs } from "./output-files.js";
import { ProgressDisplay } from "./progress.js";
import { addReportFlags, type ReportFlags, reportPaths, saveReport } from "./report-files.js";
import { chooseResultFormat, ResultSaver } from "./result-saver.js";
import { factLines, formatLines, instanceLines, type Line, methodLines, outcomeLines } from "./summary.js";

/** The flags that `solve` and `bound` share. */
export interface RunFlags extends LimitFlags, ReportFlags {
  readonly method?: string;
  readonly formulation?: string;
  readonly param?: readonly string[];
  readonly threads?: number;
  readonly start?: string;
  readonly out?: string;
}

export function addRunFlags(command: Command, outHelp: string): void {
  command
    .option("--method <name>", "one of those in `matheur list <problem>` (default: auto)")
    .option("--formulation <name>", "the model that the method builds, if it builds one")
    .addOption(repeatedOption("--param <name=value>", "a parameter of the method; may be repeated"));
  addLimitFlags(command, "wall time for the whole command (default: to suit the instance)")
    .addOption(numberOption("--threads <count>", "threads to use (default: one for each core)"))
    .option("--start <result>", "go on from the solution in a result file")
    .option("--out <file>", outHelp);
  addReportFlags(command);
}

/** Runs one method on one file, showing its progress and saving what it finds. */
export async function runMethod(goal: Task["goal"], call: ProblemCall<RunFlags>): Promise<number> {
  const { name, problem, flags, terminal, startedAt } = call;
  const { method = "auto", formulation, timeLimit, iterations, gap, seed, threads, out } = flags;
  const [file] = call.operands;
  if (formulation !== undefined && /[\\/.]/.test(formulation)) {
    throw new InputError(
      `A formulation of your own is for "compare" and "export": matheur compare ${name} <file> --formulation ${formulation}`,
    );
  }
  const { parseParameters } = await import("../framework/schema-fields.js");
  const { shape } = chooseMethod(problem, { problem: name, goal, method }).parameters;
  const parameters = parseParameters(flags.param ?? [], shape, `parameter of ${method}`);
  const format = out === undefined ? undefined : chooseResultFormat(out, problem, goal);
  prepareOutputs([out, ...reportPaths(flags)], [file, ...Object.values(call.problemFlags)]);
  const instance = await openInstance(call, file);
  const start = await openStart(call, instance, flags.start);

  const saver = format && new ResultSaver(format, instance, terminal);
  const display = new ProgressDisplay(terminal, startedAt);
  return interruptibly(async (signal) => {
    const result = await (goal === "methods" ? solveInstance : boundInstance)(instance, {
      ...{
        method,
        formulation,
        parameters,
        timeLimit,
        iterations,
        gap,
        seed,
        threads,
        start,
        startedAt,
        signal,
      },
      onProgress: (progress) => display.update(progress),
      onSolution: (resultSoFar) => saver?.refresh(resultSoFar),
    }).finally(() => {
      display.stop();
      saver?.stop();
    });
    const saved: string[] = [];
    let unsaved = false;
    try {
      if (format && saver?.save(result)) saved.push(format.path);
      else if (format) terminal.warn(`There is no solution to write to ${format.path}.`);
      const report = async (): Promise<Report> =>
        (await import("../report/run-report.js")).runReport(instance, result);
      saved.push(...(await saveReport(flags, report)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A result that cannot be saved is still shown.
      terminal.error(error.message);
      unsaved = true;
    }
    const wanted = goal === "methods" ? "objective" : "bound";
    terminal.answer(result, (style) => {
      const facts = result.solution === null ? {} : problem.summarize?.(instance.data, result.solution);
      const groups = [
        [...instanceLines(problem.title, file, instance.facts), ...methodLines(result)],
        outcomeLines(result, wanted, style.paint),
        [...factLines(facts), ...saved.map((path): Line => ["Saved", path])],
      ];
      return formatLines(groups, style);
    });
    if (unsaved) return exitCodes.badInput;
    if (result.status === "infeasible" || result.status === "unbounded") return exitCodes.negative;
    return result[wanted] === null ? exitCodes.nothingFound : exitCodes.success;
  });
}
