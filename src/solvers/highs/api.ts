import type { SparseMatrix, SparseModel } from "../../model/sparse.js";
import type { Basis, Ranging } from "../solver.js";

// The part of HiGHS's C interface that sessions use. The WebAssembly build and the native library both provide it.

export type OptionValue = number | string | boolean;

/** A linear program to be minimised. */
export type LinearData = Pick<SparseModel, "cost" | "lower" | "upper" | "rowLower" | "rowUpper" | "rows">;

/** What a run reports and asks. A hook that is missing costs nothing. None may throw. */
export interface RunHooks {
  log?(text: string): void;
  solution?(values: Float64Array): void;
  improvement?(values: Float64Array): void;
  /** Whether the tree should stop, given its bound. */
  stopTree?(bound: number): boolean;
  /** Whether the simplex or interior point method should stop. */
  stopLinear?(): boolean;
  offer?(): Float64Array | undefined;
}

/** One `Highs` object. Indices come in rising order. What HiGHS refuses throws an error that `isRefusal` knows. */
export interface HighsInstance {
  setModel(model: LinearData): void;
  getModel(): LinearData;
  addColumns(cost: Float64Array, lower: Float64Array, upper: Float64Array, entries: SparseMatrix): void;
  addRows(lower: Float64Array, upper: Float64Array, entries: SparseMatrix): void;
  deleteColumns(columns: Int32Array): void;
  deleteRows(rows: Int32Array): void;
  setBounds(columns: Int32Array, lower: Float64Array, upper: Float64Array): void;
  setRowBounds(rows: Int32Array, lower: Float64Array, upper: Float64Array): void;
  setCosts(columns: Int32Array, costs: Float64Array): void;
  setOffset(offset: number): void;
  /** A mark for every column, or none to make all continuous. */
  setIntegrality(integer: Int32Array | undefined): void;
  getBasis(): Basis;
  setBasis(basis: Basis): void;
  /** An infeasible start is ignored. */
  setStart(values: Float64Array): void;
  getOption(name: string): OptionValue;
  setOption(name: string, value: OptionValue): void;
  /** A figure of the last run, unless the model has changed since. */
  getInfo(name: string): number | undefined;
  zeroClocks(): void;
  /** Gives a `modelStatus`. */
  run(hooks?: RunHooks): number;
  getSolution(): { values: Float64Array; reducedCosts: Float64Array; duals: Float64Array };
  getDualRay(): Float64Array | undefined;
  getPrimalRay(): Float64Array | undefined;
  getRanging(): Ranging | undefined;
  /** Forgets the basis and the solution. */
  clearSolver(): void;
  /** Forgets the model and the options too. */
  clear(): void;
  dispose(): void;
}

export const modelStatus = {
  solveError: 4,
  empty: 6,
  optimal: 7,
  infeasible: 8,
  unboundedOrInfeasible: 9,
  unbounded: 10,
  objectiveBound: 11,
  objectiveTarget: 12,
  timeLimit: 13,
  iterationLimit: 14,
  unknown: 15,
  solutionLimit: 16,
  interrupted: 17,
} as const;

export const callbackType = {
  logging: 0,
  simplexInterrupt: 1,
  ipmInterrupt: 2,
  mipSolution: 3,
  mipImprovingSolution: 4,
  mipInterrupt: 6,
  mipUserSolution: 9,
} as const;

/** Whether HiGHS turned a call down, as opposed to crashing. */
export function isRefusal(error: unknown): error is Error {
  return error instanceof Error && error.name.startsWith("Highs");
}
