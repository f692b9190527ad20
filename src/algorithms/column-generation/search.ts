import { Variable } from "../../model/expression.js";
import type { Run } from "../../runtime/run.js";
import { fractionality, integralityTolerance, optimalityTolerance } from "../../runtime/tolerances.js";
import { wholeValues } from "../../solvers/integers.js";
import type { ColumnGenerator } from "./column-generation.js";
import type { Combination, Decision, Decomposition } from "./decomposition.js";

export interface PriceNode<Data, Branch> {
  readonly decisions: readonly Branch[];
  /** The driver's own decisions, on the master's integer variables. */
  readonly ranges: readonly Decision<Data>[];
}

/** How solutions pass between a search and its caller. */
interface Caller<Data> {
  readonly cutoff?: () => number;
  readonly onSolution?: (solution: Combination<Data>) => void;
}

/** What the tree and the heuristics of branch-and-price share. Every solution passes through here. */
export class PriceSearch<Data, Branch extends Decision<Data>> {
  readonly problem: Decomposition<Data, Branch>;
  readonly run: Run<unknown>;
  readonly generator: ColumnGenerator<Data, Branch>;
  /** The best of its own solutions. The run's best may be the caller's cutoff instead. */
  best: Combination<Data> | null = null;
  private readonly caller: Caller<Data>;

  constructor(
    problem: Decomposition<Data, Branch>,
    { run, generator }: { run: Run<unknown>; generator: ColumnGenerator<Data, Branch> },
    caller: Caller<Data>,
  ) {
    this.problem = problem;
    this.run = run;
    this.generator = generator;
    this.caller = caller;
  }

  readCutoff(): void {
    const { run, caller } = this;
    if (caller.cutoff) run.record("a solution found elsewhere", caller.cutoff());
  }

  /** Whether more columns could raise a bound by only a hair, or not past the next possible objective. */
  hasTailedOff(bound: number, masterValue: number): boolean {
    const { direction, objectiveStep: step } = this.run;
    const rounded = step > 0 ? Math.ceil((direction * bound) / step) * step : direction * bound;
    return direction * masterValue - rounded <= optimalityTolerance * Math.abs(masterValue);
  }

  /** Whether a solution of the master, once rounded, solves the integer problem. */
  isWhole(solution: Combination<Data>): boolean {
    if (this.problem.isIntegral) return this.problem.isIntegral(solution);
    return this.isNearlyWhole(solution) && this.generator.master.meetsRows(this.rounded(solution));
  }

  offerIfWhole(solution: Combination<Data>): void {
    if (!this.isWhole(solution)) return;
    const whole = this.problem.isIntegral ? solution : this.rounded(solution);
    if (!this.run.record(whole, whole.objective)) return;
    this.best = whole;
    this.caller.onSolution?.(whole);
  }

  /** The children of a node whose solution is not whole, the most promising first. Gives nothing if no rule splits it. */
  split(node: PriceNode<Data, Branch>, solution: Combination<Data>): PriceNode<Data, Branch>[] | undefined {
    const { problem } = this;
    // Under a big-M, a value within the tolerance of a whole number can still carry a row.
    const failsRounding = !problem.isIntegral && this.isNearlyWhole(solution);
    const own = failsRounding ? undefined : problem.branch?.(solution, node.decisions);
    if (own) return own.map((decision) => ({ ...node, decisions: [...node.decisions, decision] }));
    const sides = this.splitVariable(solution, failsRounding ? 0 : integralityTolerance);
    return sides?.map((range) => ({ ...node, ranges: [...node.ranges, range] }));
  }

  private rounded(solution: Combination<Data>): Combination<Data> {
    const { master } = this.generator;
    const columns = solution.columns
      .map(({ column, value }) => ({ column, value: Math.round(value) }))
      .filter(({ value }) => value > 0);
    return master.combine(columns, wholeValues(master.sparse, solution.variables.columns));
  }

  private isNearlyWhole(solution: Combination<Data>): boolean {
    return (
      solution.columns.every(({ value }) => fractionality(value) <= integralityTolerance) &&
      this.splitVariable(solution, integralityTolerance) === undefined
    );
  }

  /** Rounds the master's most fractional integer variable, to the nearer side first. */
  private splitVariable({ variables }: Combination<Data>, tolerance: number): Decision<Data>[] | undefined {
    const { sparse, lower, upper } = this.generator.master;
    // A value that passes a bound by the solver's tolerance would do so in a child too.
    const values = variables.columns.map((value, j) => Math.max(lower[j], Math.min(upper[j], value)));
    let [column, widest] = [-1, tolerance];
    for (let j = 0; j < values.length; j++) {
      if (sparse.integer?.[j] && fractionality(values[j]) > widest)
        [column, widest] = [j, fractionality(values[j])];
    }
    if (column < 0) return undefined;
    const variable = new Variable(this.problem.master.owner, column);
    const floor = Math.floor(values[column]);
    const sides: Decision<Data>[] = [
      { bounds: [[variable, -Infinity, floor]] },
      { bounds: [[variable, floor + 1, Infinity]] },
    ];
    return values[column] - floor < 0.5 ? sides : sides.reverse();
  }
}
