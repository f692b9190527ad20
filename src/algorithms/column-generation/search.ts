import { Variable } from "../../model/expression.js";
import type { Run } from "../../runtime/run.js";
import { fractionality, integralityTolerance, optimalityTolerance } from "../../runtime/tolerances.js";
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

  isWhole(solution: Combination<Data>): boolean {
    if (this.problem.isIntegral) return this.problem.isIntegral(solution);
    if (!solution.columns.every(({ value }) => fractionality(value) <= integralityTolerance)) return false;
    return this.splitVariable(solution) === undefined;
  }

  offerIfWhole(solution: Combination<Data>): void {
    if (!this.isWhole(solution)) return;
    const whole = this.problem.isIntegral ? solution : this.rounded(solution);
    if (!this.run.record(whole, whole.objective)) return;
    this.best = whole;
    this.caller.onSolution?.(whole);
  }

  private rounded(solution: Combination<Data>): Combination<Data> {
    const { master } = this.generator;
    const columns = solution.columns
      .map(({ column, value }) => ({ column, value: Math.round(value) }))
      .filter(({ value }) => value > 0);
    const own = solution.variables.columns.map((value, j) =>
      master.sparse.integer?.[j] ? Math.round(value) + 0 : value,
    );
    return master.combine(columns, own);
  }

  /** Rounds the master's most fractional integer variable, to the nearer side first. */
  splitVariable({ variables }: Combination<Data>): Decision<Data>[] | undefined {
    const { integer } = this.generator.master.sparse;
    const values = variables.columns;
    let [column, widest] = [-1, integralityTolerance];
    for (let j = 0; j < values.length; j++) {
      if (integer?.[j] && fractionality(values[j]) > widest) [column, widest] = [j, fractionality(values[j])];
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
