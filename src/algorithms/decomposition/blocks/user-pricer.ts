import { Variable } from "../../../model/expression.js";
import type { Model } from "../../../model/model.js";
import { columnName, rowName } from "../../../model/names.js";
import { directionOf, type SparseModel } from "../../../model/sparse.js";
import { findViolations } from "../../../model/violations.js";
import { InputError } from "../../../runtime/errors.js";
import type { Group } from "../structure/groups.js";
import { type FirstTry, noSolution, pointWithin } from "./block-solver.js";
import { costOf } from "./routine.js";

/** One block at some prices: optimise costs · x, in the model's sense, under the block's rows and these bounds. */
export interface BlockProblem {
  /** Its place in the structure's `blocks`. Of identical blocks, only the first is asked about. */
  readonly block: number;
  /** The block's variables. The arrays here and the answer's values follow their order. */
  readonly variables: readonly Variable[];
  /** Each variable's cost, less what the linking rows pay for it. */
  readonly costs: Float64Array;
  /** The lower bounds, which branching raises. */
  readonly lower: Float64Array;
  /** The upper bounds, which branching lowers. */
  readonly upper: Float64Array;
}

/** What a pricer finds for one block. */
export interface BlockSolution {
  /** A solution of the block, or `null` if it found none. */
  readonly values: ArrayLike<number> | null;
  /** Whether `values` is optimal, or is `null` because there is no solution. */
  readonly exact: boolean;
  /** For an answer that is not exact: a bound on the block's optimum, if one is known. */
  readonly bound?: number;
}

/** Solves a block in the user's own way, or gives nothing to leave it to the built-in methods. */
export type BlockPricer = (
  problem: BlockProblem,
) => BlockSolution | undefined | Promise<BlockSolution | undefined>;

/** The user's pricer for one group of blocks, with its answers checked. `rows` are those of the group's first block. */
export function askUser(
  pricer: BlockPricer,
  source: { readonly model: Model; readonly compiled: SparseModel; readonly rows: Int32Array },
  group: Group,
): FirstTry {
  const { model, compiled, rows } = source;
  const direction = directionOf(compiled);
  const [[block], [columns]] = [group.blocks, group.copies];
  const variables = Array.from(columns, (column) => new Variable(model.owner, column));
  const named = {
    ...group.model,
    columnNames: [
      { first: 0, count: columns.length, list: Array.from(columns, (j) => columnName(compiled, j)) },
    ],
    rowNames: [{ first: 0, count: rows.length, list: Array.from(rows, (row) => rowName(compiled, row)) }],
  };
  const refuse = (fault: string): InputError =>
    new InputError(`The pricer's answer for block ${block} ${fault}`);
  return async (cost, box) => {
    const costs = cost.map((each) => direction * each + 0);
    const answer = await pricer({
      block,
      variables,
      costs,
      lower: box.lower.slice(),
      upper: box.upper.slice(),
    });
    if (answer === undefined) return undefined;
    if (typeof answer?.exact !== "boolean" || answer.values === undefined || Number.isNaN(answer.bound))
      throw refuse("must be { values, exact }, with exact true or false, and any bound a number.");
    const { values, exact } = answer;
    const bound = direction * (answer.bound ?? -direction * Infinity);
    if (values === null) return exact ? noSolution : { bound, exact };
    if (values.length !== columns.length)
      throw refuse(`has ${values.length} values for ${columns.length} variables.`);
    const [violation] = findViolations({ ...named, ...box }, values);
    if (violation) throw refuse(`is not a solution within \`lower\` and \`upper\`. ${violation.message}`);
    const point = pointWithin(
      Array.from(values, (value, j) => (named.integer[j] ? Math.round(value) : value)),
      box,
    );
    return { bound: exact ? costOf(point, cost) : Math.min(bound, costOf(point, cost)), exact, point };
  };
}
