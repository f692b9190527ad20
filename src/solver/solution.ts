import { type Operand, type Owner, Terms, type Variable } from "../model/expression.js";
import type { Constraint } from "../model/family.js";
import { columnName } from "../model/names.js";
import { InputError } from "../run/errors.js";
import type { Outcome } from "./solver.js";

/** A solution as plain arrays. */
export type Point = { readonly values: Float64Array } & Partial<Pick<Outcome, "duals" | "reducedCosts">>;

/** A solution of a model, to be read by variable, expression or constraint. */
export class ModelSolution {
  /** A value for each column. */
  readonly columns: Float64Array;
  private readonly owner: Owner;
  private readonly point: Point;

  /** @internal */
  constructor(owner: Owner, point: Point) {
    this.owner = owner;
    this.point = point;
    this.columns = point.values;
  }

  /** The value of a variable or of any expression. */
  value(expression: Operand): number {
    const { constant, columns, coefficients, products } = new Terms(this.owner).add(expression);
    let total = constant;
    for (const [k, column] of columns.entries()) total += coefficients[k] * this.entry(this.columns, column);
    for (const { left, right, weight } of products) total += weight * this.value(left) * this.value(right);
    return total;
  }

  /** Every variable's value by its name. */
  get values(): Record<string, number> {
    return Object.fromEntries(Array.from(this.columns, (value, j) => [columnName(this.owner, j), value]));
  }

  /** The rate at which the objective changes with the constraint's right-hand side. */
  dual({ row, name }: Constraint): number {
    const duals = this.point.duals ?? refuseSensitivity();
    if (row >= duals.length) throw new InputError(`"${name}" was added after this solve. Solve again.`);
    return duals[row];
  }

  /** The rate at which the objective changes as the variable is forced off its bound. */
  reducedCost(variable: Variable): number {
    const [column] = new Terms(this.owner).add(variable).columns;
    return this.entry(this.point.reducedCosts ?? refuseSensitivity(), column);
  }

  toJSON(): { values: Record<string, number> } {
    return { values: this.values };
  }

  private entry(array: Float64Array, column: number): number {
    if (column < array.length) return array[column];
    throw new InputError(`"${columnName(this.owner, column)}" was added after this solve. Solve again.`);
  }
}

function refuseSensitivity(): never {
  throw new InputError(
    "Only a continuous model solved to optimality has duals and reduced costs. " +
      "Solve with { relax: true }, or fix the integer variables and relax them.",
  );
}
