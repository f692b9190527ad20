import type { ProblemName, SolutionOf } from "../../framework/problem-types.js";
import type { StoredResult } from "../../io/result-file.js";
import { checkSolution } from "../../problems/instance.js";
import { formatValue, withoutControls } from "../../report/format.js";
import { InputError } from "../../runtime/errors.js";
import { parseValue } from "../../runtime/options.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { exitCodes, type ProblemCall, type ProblemCommand } from "../command.js";
import { openInstance, openResult } from "../input-files.js";
import { factLines, formatLines, instanceLines, type Line } from "../summary.js";

export const command: ProblemCommand<unknown> = {
  define: (parser) =>
    parser.addHelpText(
      "after",
      "\nThe file is read with the options stored in the result, unless flags say otherwise.",
    ),
  problemFlags: (problem) => problem.options.shape,
  examples: ["check cpmp SJC1.dat result.json", "check cpmp shops.csv result.json --capacity 450 --json"],
  run,
};

const mostViolationsShown = 20;

async function run(call: ProblemCall<unknown>): Promise<number> {
  const { name, problem, terminal } = call;
  const [file, resultFile] = call.operands;
  const place = { file: resultFile };
  const stored = await openResult(resultFile, name);
  if (stored.solution === null) throw new InputError("This result holds no solution to check.", place);
  const solution = parseValue(problem.solution, stored.solution, `${name} solution`, place);
  const instance = await openInstance(call, file, stored.instance?.options);
  if (stored.instance?.sha256 !== undefined && stored.instance.sha256 !== instance.file?.sha256) {
    terminal.warn(`${file} differs from the file that the result was computed from.`);
  }

  const module = Object(Object(stored.modules).problem);
  if (instance.origin && module.sha256 !== undefined && module.sha256 !== instance.origin.sha256) {
    terminal.warn(`${name} has changed since the result was computed.`);
  }

  const verdict = await checkSolution(instance, solution as SolutionOf<ProblemName>);
  const feasible = verdict.violations.length === 0;
  const direction = problem.sense?.(instance.data) === "maximize" ? -1 : 1;
  const claims = feasible ? falseClaims(stored, verdict.objective, direction) : [];
  const violations = [...verdict.violations, ...claims];
  const valid = violations.length === 0;
  const { objective } = verdict;
  const statedObjective = stored.objective ?? null;
  terminal.answer({ problem: name, valid, feasible, objective, statedObjective, violations }, (style) => {
    const { paint } = style;
    const finding = feasible ? "feasible, but the result misstates it" : "not feasible";
    const lines: Line[] = [
      ["Check", valid ? `${paint("green", "passed")}: feasible` : `${paint("red", "failed")}: ${finding}`],
      ["Objective", formatValue(objective)],
      ...violations.slice(0, mostViolationsShown).map((text): Line => ["Violation", withoutControls(text)]),
    ];
    const hidden = violations.length - mostViolationsShown;
    if (hidden > 0) lines.push(["", `and ${hidden} more; --json lists them all`]);
    const facts = feasible ? factLines(problem.summarize?.(instance.data, solution)) : [];
    return formatLines([instanceLines(problem.title, file, instance.facts), lines, facts], style);
  });
  return valid ? exitCodes.success : exitCodes.negative;
}

/** What the result says that its own solution disproves. */
function falseClaims(
  { objective: stated, bound }: StoredResult,
  objective: number,
  direction: 1 | -1,
): string[] {
  const tolerance = optimalityTolerance * Math.abs(objective) + Number.EPSILON ** 2;
  const claims: string[] = [];
  if (typeof stated === "number" && !(Math.abs(stated - objective) <= tolerance)) {
    claims.push(`The stated objective is ${stated}, but the solution's is ${objective}.`);
  }
  if (typeof bound === "number" && direction * (bound - objective) > tolerance) {
    claims.push(`The stated bound ${bound} is not valid, since the solution's objective is ${objective}.`);
  }
  return claims;
}
