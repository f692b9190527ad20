import { writeMps } from "../../model/files/write-mps.js";
import { defineSolver } from "../define-solver.js";
import type { SolverAnswer, SolverRequest } from "../definition.js";
import { loadProgram } from "../load-program.js";
import { asCount, asSeed, preciseTolerance, type Solver } from "../solver.js";
import { lastWords, type ProgramResult } from "./program.js";

/** cbc prints its bound to 8 digits, so the true one may be this much weaker. */
const printedError = 1e-7;
/** cbc looks only for solutions that are better by this much. Its own 1e-5 would pass some over. */
const increment = 1e-9;

/** A printed bound of this size is cbc's stand-in for infinity. */
const huge = 1e30;

/** How the first line of the solution file starts. */
const statuses: readonly [RegExp, SolverAnswer["status"]][] = [
  [/^Optimal \(within gap/, "gap"],
  [/^Optimal/, "optimal"],
  [/^(Integer i|I)nfeasible/, "infeasible"],
  [/^Unbounded/, "unbounded"],
  [/^Stopped on time/, "time-limit"],
  [/^Stopped on ctrl-c/, "interrupted"],
  [/^Stopped on (iterations|solutions)/, "iterations"],
];

/** COIN-OR's Cbc, through its executable. */
export async function loadCbc(): Promise<Solver> {
  const cbc = await loadProgram(
    "cbc",
    'Install it with "apt install coinor-cbc", "brew install cbc" or "conda install -c conda-forge coin-or-cbc".',
  );
  return defineSolver({
    name: "cbc",
    solve(model, request) {
      const start = Array.from(request.start ?? [], (value, j) =>
        model.integer?.[j] && Number.isFinite(value) ? `${j} x${j} ${Math.round(value)}\n` : "",
      ).join("");
      const result = cbc.run({
        ...request,
        inputs: { "model.mps": writeMps(model), "start.txt": start },
        arguments: [
          "model.mps",
          ...settings(request),
          ...(start ? ["-mipStart", "start.txt"] : []),
          // The text has the status, but too few digits.
          ...["-solve", "-solution", "solution.txt", "-saveSolution", "solution.bin"],
        ],
        outputs: ["solution.txt", "solution.bin"],
      });
      return readAnswer(result, model.integer !== undefined);
    },
  });
}

function settings({
  timeLimit,
  gap,
  seed,
  nodeLimit,
  solutionLimit,
  cutoff,
  tuning = {},
}: SolverRequest): string[] {
  const tolerance = tuning.precise ? preciseTolerance : undefined;
  const values = {
    timeMode: "elapsed",
    seconds: timeLimit,
    ratioGap: gap,
    increment,
    // A seed of 0 would mean the time of day.
    randomCbcSeed: seed === undefined ? undefined : asSeed(seed) || 1,
    maxNodes: nodeLimit && asCount(nodeLimit),
    maxSolutions: solutionLimit && asCount(solutionLimit),
    cutoff,
    presolve: tuning.presolve === false ? "off" : undefined,
    preprocess: tuning.presolve === false ? "off" : undefined,
    heuristicsOnOff: tuning.heuristics === false ? "off" : undefined,
    integerTolerance: tolerance,
    primalTolerance: tolerance,
  };
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [`-${name}`, `${value}`],
  );
}

function readAnswer(result: ProgramResult, discrete: boolean): SolverAnswer {
  const { log, files } = result;
  const [headline] = new TextDecoder().decode(files["solution.txt"]).split("\n", 1);
  const status = statuses.find(([pattern]) => pattern.test(headline))?.[1];
  const saved = files["solution.bin"];
  if (!status || !saved) return { status: "failed", message: `cbc gave no answer. ${lastWords(result)}` };
  const nodes = Number(/^Enumerated nodes:\s*(\d+)/m.exec(log)?.[1] ?? 0);
  if (status === "infeasible" || status === "unbounded") return { status, nodes };

  // Two 32-bit counts, and then doubles: the objective, the rows' activities and duals, and the columns' values.
  const [rows, columns] = new Int32Array(saved.buffer, 0, 2);
  const numbers = new Float64Array(saved.buffer, 8);
  const duals = numbers.subarray(1 + rows, 1 + 2 * rows);
  const values = numbers.subarray(1 + 2 * rows, 1 + 2 * rows + columns);
  if (status === "optimal") return { status, values, duals, nodes };
  const found = discrete && !headline.includes("no integer solution");
  return { status, values: found ? values : undefined, bound: readBound(log, numbers[0]), nodes };
}

function readBound(log: string, objective: number): number | undefined {
  // The last such line is the main search's; earlier ones may come from its heuristics.
  const last = (pattern: RegExp): number => Number([...log.matchAll(pattern)].at(-1)?.[1]);
  const partial = last(/^Cbc0005I Partial search.*best possible ([^)]+)\)/gm);
  const bound = Number.isNaN(partial)
    ? objective - last(/^Cbc0011I Exiting as integer gap of (\S+)/gm)
    : partial;
  return Math.abs(bound) < huge ? bound - printedError * Math.abs(bound) : undefined;
}
