import { constantColumn } from "../../model/files/file-names.js";
import { writeMps } from "../../model/files/write-mps.js";
import { isQuadratic, type SparseModel } from "../../model/sparse.js";
import { defineSolver } from "../define-solver.js";
import type { SolverAnswer, SolverRequest } from "../definition.js";
import { loadProgram } from "../load-program.js";
import { asCount, asSeed, preciseTolerance, type Solver } from "../solver.js";
import { lastWords, type ProgramResult } from "./program.js";

/** SCIP's infinity. */
const huge = 1e20;
/** SCIP turns a quadratic objective into a row, so its tolerance for rows is also the error of the objective. */
const quadraticTolerance = 100 * preciseTolerance;

/** What SCIP's status line says in brackets. */
const statuses: readonly [RegExp, SolverAnswer["status"]][] = [
  [/^optimal/, "optimal"],
  [/unbounded/, "unbounded"],
  [/^infeasible/, "infeasible"],
  [/^time limit/, "time-limit"],
  [/^gap limit/, "gap"],
  [/^memory limit/, "memory"],
  [/interrupt|termination signal/, "interrupted"],
  [/limit reached/, "iterations"],
];

/** SCIP, through its executable. It takes quadratic models and ordered sets itself. */
export async function loadScip(): Promise<Solver> {
  const scip = await loadProgram(
    "scip",
    'Install it with "conda install -c conda-forge scip" or "brew install scip", or from scipopt.org.',
  );
  return defineSolver({
    name: "scip",
    quadratic: true,
    sets: true,
    solve(model, request) {
      const start = Array.from(
        request.start ?? [],
        (value, j) => `x${j} ${Number.isFinite(value) ? value : "unknown"}\n`,
      );
      // The file gives a constant a column of its own.
      if (start.length > 0 && model.offset) start.push(`${constantColumn} 1\n`);
      const commands = [
        ...settings(model, request),
        "read model.mps",
        ...(request.cutoff === undefined ? [] : [`set limits objective ${request.cutoff}`]),
        ...(start.length > 0 ? ["read start.sol"] : []),
        "optimize",
        "write solution solution.sol",
        "quit",
      ];
      const result = scip.run({
        ...request,
        inputs: { "model.mps": writeMps(model), "start.sol": start.join("") },
        arguments: commands.flatMap((command) => ["-c", command]),
        outputs: ["solution.sol"],
      });
      return readAnswer(result, model);
    },
  });
}

function settings(model: SparseModel, request: SolverRequest): string[] {
  const { timeLimit, gap, seed, nodeLimit, solutionLimit, tuning = {} } = request;
  const values = {
    "presolving emphasis": tuning.presolve === false ? "off" : undefined,
    "heuristics emphasis": tuning.heuristics === false ? "off" : undefined,
    "lp initalgorithm": tuning.algorithm && { dual: "d", primal: "p", interior: "c" }[tuning.algorithm],
    // SCIP does not see that a singular form is convex, and would branch on unbounded variables for ever.
    "constraints nonlinear advanced assumeconvex": isQuadratic(model) ? "TRUE" : undefined,
    "timing reading": "TRUE",
    "limits time": timeLimit && Math.min(timeLimit, huge),
    "limits gap": gap,
    "limits totalnodes": model.integer || model.sets?.length ? nodeLimit && asCount(nodeLimit) : undefined,
    "limits bestsol": model.integer ? solutionLimit && asCount(solutionLimit) : undefined,
    "randomization randomseedshift": seed && asSeed(seed),
    "numerics feastol": tuning.precise
      ? preciseTolerance
      : isQuadratic(model)
        ? quadraticTolerance
        : undefined,
  };
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [`set ${name} ${value}`],
  );
}

function readAnswer(result: ProgramResult, { cost }: SparseModel): SolverAnswer {
  const { log, files } = result;
  const said = /^SCIP Status\s*:.*?\[(.*)\]/m.exec(log)?.[1] ?? "";
  const status = statuses.find(([pattern]) => pattern.test(said))?.[1];
  if (!status) return { status: "failed", message: `scip gave no answer. ${lastWords(result)}` };
  const nodes = Number(/^Solving Nodes\s*:\s*(\d+)/m.exec(log)?.[1] ?? 0);
  const bound = Number(/^Dual Bound\s*:\s*(\S+)/m.exec(log)?.[1]);
  const text = new TextDecoder().decode(files["solution.sol"]);
  const values = /^objective value:/m.test(text) ? new Float64Array(cost.length) : undefined;
  // The file lists only the columns that are not zero.
  if (values)
    for (const [, column, value] of text.matchAll(/^x(\d+)\s+(\S+)/gm))
      values[Number(column)] = Number(value);
  return { status, values, nodes, bound: status !== "optimal" && Math.abs(bound) < huge ? bound : undefined };
}
