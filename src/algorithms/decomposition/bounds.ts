import type { Model } from "../../model/model.js";
import { Run } from "../../runtime/run.js";
import { warnOfUnknownOptions } from "../../runtime/warnings.js";
import { generateColumns } from "../column-generation/column-generation.js";
import {
  compileForDecomposition,
  type DecompositionOptions,
  type DecompositionResult,
  type DecompositionRun,
  decompositionOptionNames,
  nestedOptions,
  solveWhole,
  tighten,
  withDecomposition,
} from "./decomposition-run.js";
import { ascendDual } from "./dual-search.js";
import { firstPrices } from "./linear-relaxation.js";
import { reformulateBlocks } from "./reformulation.js";

/** Bounds a model by pricing its linking rows, with the volume algorithm. An iteration is one solve of every block. */
export function lagrangeanBound(
  model: Model,
  options: DecompositionOptions = {},
): Promise<DecompositionResult> {
  return boundBy("lagrangeanBound", { model, options }, async (decomposition) => {
    const { run, relaxation } = decomposition;
    const start = firstPrices(decomposition);
    if (run.stopped) return;
    const { iterations } = run.limits;
    const ascent = await ascendDual(relaxation, { ...nestedOptions(run), start, iterations });
    tighten(run, ascent.bound);
    run.details.iterations = ascent.iterations;
    if (ascent.iterations >= iterations) run.note("iterations");
    if (ascent.hasBounds || run.stopped) return;
    run.note(
      "finished",
      "The blocks or the multipliers are unbounded, so the dual was solved by cutting planes.",
    );
    await solveMaster(decomposition, ascent.prices);
  });
}

/** Bounds a model by the convex hulls of its blocks, with column generation. An iteration is one solve of the master. */
export function dantzigWolfeBound(
  model: Model,
  options: DecompositionOptions = {},
): Promise<DecompositionResult> {
  return boundBy("dantzigWolfeBound", { model, options }, (decomposition) =>
    solveMaster(decomposition, firstPrices(decomposition)),
  );
}

async function boundBy(
  caller: string,
  { model, options }: { readonly model: Model; readonly options: DecompositionOptions },
  method: (decomposition: DecompositionRun) => Promise<void>,
): Promise<DecompositionResult> {
  warnOfUnknownOptions(caller, options, decompositionOptionNames);
  const run = new Run<never>(options, { sense: model?.owner?.sense });
  const compiled = compileForDecomposition(model);
  const structure = await withDecomposition({ model, compiled, run, options }, async (decomposition) =>
    decomposition.structure.blocks.length > 0 ? method(decomposition) : solveLinearRelaxation(decomposition),
  );
  return { ...run.result(), structure };
}

async function solveMaster(decomposition: DecompositionRun, start: Float64Array): Promise<void> {
  const { run, solver } = decomposition;
  if (run.stopped) return;
  const { problem } = await reformulateBlocks(decomposition, start);
  if (run.stopped) return;
  const { gap, limits } = run;
  const result = await generateColumns(problem, {
    ...nestedOptions(run),
    iterations: limits.iterations,
    gap,
    solver,
  });
  const { status, objective, stoppedBy, details, message } = result;
  Object.assign(run.details, details, objective === null ? {} : { master: run.direction * objective + 0 });
  if (status === "infeasible") tighten(run, Infinity);
  else run.note(stoppedBy, status === "unbounded" ? noBound : message);
}

const noBound = "The relaxation is unbounded, so it gives no bound.";

function solveLinearRelaxation(decomposition: DecompositionRun): void {
  const { run, structure } = decomposition;
  const { status, bound, stoppedBy, message } = solveWhole(decomposition, { relax: true, confirm: true });
  if (status === "infeasible") run.prove(status, "The linear relaxation has no solution.");
  else tighten(run, bound);
  const finding =
    status === "unbounded" ? noBound : (message ?? "The bound is that of the linear relaxation.");
  run.note(stoppedBy, `${structure.description} ${finding}`);
}
