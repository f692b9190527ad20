import { declaredValues } from "../model/declared.js";
import { type Operand, Terms, type Variable } from "../model/expression.js";
import type { Constraint } from "../model/family.js";
import { columnName } from "../model/names.js";
import { columnOf, toNames } from "../model/points.js";
import { dot, quadraticValue } from "../model/sparse.js";
import type { Store } from "../model/store.js";
import { InputError } from "../runtime/errors.js";
import type { Outcome } from "./solver.js";

/** A solution as plain arrays. */
export interface Point extends Partial<Pick<Outcome, "duals" | "reducedCosts" | "ranging">> {
  readonly values: Float64Array;
  /** Whether it solves only the continuous relaxation. */
  readonly relaxed?: boolean;
}

/** A solution of a model, to be read by variable, expression or constraint. */
export class ModelSolution {
  /** A value for each column: the model's variables in order, and after them any helpers of a reformulation. */
  readonly columns: Float64Array;
  /** How many variables the model had when it was solved. */
  readonly variableCount: number;
  readonly #owner: Store;
  readonly #point: Point;
  readonly #rowCount: number;
  /** The rows' sides as they were solved, since `setBounds` may move them later. */
  readonly #sides: readonly [lower: Float64Array, upper: Float64Array];

  /** @internal */
  constructor(
    owner: Store,
    point: Point,
    counts: { readonly columnCount: number; readonly rowCount: number } = owner.draft,
  ) {
    this.#owner = owner;
    this.#point = point;
    this.#rowCount = counts.rowCount;
    this.#sides = [owner.draft.rowLower.copy(), owner.draft.rowUpper.copy()];
    this.variableCount = counts.columnCount;
    this.columns = point.values;
    if (point.relaxed || !owner.hasDefinedColumns || counts.columnCount !== owner.draft.columnCount) return;
    this.columns = point.values.slice();
    this.columns.set(declaredValues(owner.declared(), point.values));
  }

  /** The value of a variable or of any expression. */
  value(expression: Operand): number {
    const { constant, columns, coefficients, products } = new Terms(this.#owner).add(expression);
    let total = constant;
    for (const [k, column] of columns.entries()) total += coefficients[k] * this.entry(this.columns, column);
    for (const { left, right, weight } of products) total += weight * this.value(left) * this.value(right);
    return total;
  }

  /** Every variable's value by its name. */
  get values(): Record<string, number> {
    return toNames(this.columns.subarray(0, this.variableCount), this.#owner);
  }

  /** The value of a constraint's terms, with all variables on one side and the constant on the other. */
  activity(constraint: Constraint): number {
    const row = this.rowOf(constraint);
    const { rows, quadraticRows } = this.#owner.draft;
    const form = quadraticRows.find((each) => each.row === row)?.form;
    return dot(rows.view(), row, this.columns) + (form ? quadraticValue(form, this.columns) : 0);
  }

  /** How far the activity is from the constraint's nearer side: 0 where it binds, and negative where it fails. */
  slack(constraint: Constraint): number {
    const activity = this.activity(constraint);
    const [lower, upper] = this.#sides;
    return Math.min(activity - lower[constraint.row], upper[constraint.row] - activity);
  }

  /** The rate at which the objective changes with the constraint's right-hand side. */
  dual(constraint: Constraint): number {
    const row = this.plainRowOf(constraint);
    return (this.#point.duals ?? refuseSensitivity())[row];
  }

  /** The rate at which the objective changes as the variable is forced off its bound. */
  reducedCost(variable: Variable): number {
    return this.entry(this.#point.reducedCosts ?? refuseSensitivity(), columnOf(variable, this.#owner));
  }

  /** The least and greatest cost of the variable at which this solution's basis stays optimal. Needs `ranging`. */
  costRange(variable: Variable): [lower: number, upper: number] {
    const { costLower, costUpper } = this.#point.ranging ?? refuseRanging();
    const column = columnOf(variable, this.#owner);
    return [this.entry(costLower, column), costUpper[column]];
  }

  /** The least and greatest right-hand side at which the constraint's dual still holds. Needs `ranging`. */
  rhsRange(constraint: Constraint): [lower: number, upper: number] {
    const { sideLower, sideUpper } = this.#point.ranging ?? refuseRanging();
    const row = this.plainRowOf(constraint);
    return [sideLower[row], sideUpper[row]];
  }

  /** The values by name, for `JSON.stringify`. */
  toJSON(): { values: Record<string, number> } {
    return { values: this.values };
  }

  private rowOf(constraint: Constraint): number {
    const row = this.#owner.rowOf(constraint);
    if (row >= this.#rowCount) throw addedLater(constraint.name);
    return row;
  }

  private plainRowOf(constraint: Constraint): number {
    const row = this.rowOf(constraint);
    if (this.#owner.isIndicator(row)) {
      throw new InputError(`"${constraint.name}" is an indicator constraint, and so has no dual.`);
    }
    return row;
  }

  private entry(array: Float64Array, column: number): number {
    if (column >= this.variableCount) throw addedLater(columnName(this.#owner, column));
    return array[column];
  }
}

function addedLater(name: string): InputError {
  return new InputError(`"${name}" was added after this solve. Solve again.`);
}

function refuseRanging(): never {
  throw new InputError(
    "Only a linear program that HiGHS solved to optimality has ranges. " +
      "Solve with { ranging: true }, and with { relax: true } if the model has integer variables.",
  );
}

function refuseSensitivity(): never {
  throw new InputError(
    "Only a continuous model that was solved to optimality has duals and reduced costs. " +
      "Solve with { relax: true }, after fixing the integer variables if you want the duals of a solution.",
  );
}
