import type { Instance } from "../framework/instance.js";
import type { InstanceResult } from "../framework/instance-result.js";
import type { Problem } from "../framework/problem.js";
import { loadFormulation } from "../framework/user-formulation.js";
import { InputError } from "../runtime/errors.js";
import { blockPattern } from "./block-pattern.js";
import { type MatrixFigure, matrixFigure } from "./figures/matrix.js";

/** The matrix of a run that decomposed a formulation. A result does not hold it, so the structure is found again. */
export async function matrixFigures(
  problem: Problem,
  { data }: Instance,
  result: InstanceResult,
): Promise<MatrixFigure[]> {
  const { formulation = Object.keys(problem.formulations ?? {}).at(0), parameters } = result.options;
  const { dualize, decomposition } = parameters as Partial<Record<string, string>>;
  // A run that had to be ended leaves no details.
  const described = result.details?.structure;
  if (formulation === undefined || (described ?? dualize ?? decomposition) === undefined) return [];
  const { findStructure } = await import("../algorithms/decomposition/index.js");
  try {
    const { model } = (await loadFormulation(problem, data, formulation)).build(data);
    const structure = await findStructure(model, { dualize, decomposition });
    if (structure.blocks.length === 0 || (described ?? structure.description) !== structure.description)
      return [];
    return [matrixFigure("The matrix in block order", blockPattern(model.compile(), structure))];
  } catch (error) {
    // The rest of the report stands without it, as when the file of the decomposition has gone since the run.
    if (error instanceof InputError) return [];
    throw error;
  }
}
