import { InputError } from "../run/errors.js";
import { MatrixBuilder } from "./buffers.js";
import { type Operand, type Owner, Terms } from "./expression.js";
import { columnName } from "./names.js";
import type { QuadraticForm } from "./sparse.js";

/** Names the objective or row that is being built. It is called only to report a mistake. */
export type Subject = () => string;

/** An expression as linear terms with finite coefficients, and a quadratic form if it has one. */
export interface Flattened {
  readonly terms: Terms;
  readonly form?: QuadraticForm;
}

/** Flattens an expression over the variables of `owner`, and checks every number in it. */
export function flatten(expression: Operand, owner: Owner, subject: Subject): Flattened {
  const terms = new Terms(owner).add(expression);
  const form = terms.products.length > 0 ? collectForm(terms, owner, subject) : undefined;
  checkFinite(terms, owner, subject);
  return { terms, form };
}

/** Like `flatten`, where only a linear expression will do. */
export function flattenLinear(expression: Operand, owner: Owner, subject: Subject): Terms {
  const { terms, form } = flatten(expression, owner, subject);
  if (form)
    throw new InputError(`${subject()} has a quadratic expression where only a linear one can stand.`);
  return terms;
}

/** Adds the linear terms to the open vector of a matrix, and closes it. */
export function appendTerms(matrix: MatrixBuilder, { columns, coefficients }: Terms): void {
  for (let k = 0; k < columns.length; k++) matrix.add(columns[k], coefficients[k]);
  matrix.close();
}

function checkFinite({ columns, coefficients, constant }: Terms, owner: Owner, subject: Subject): void {
  for (let k = 0; k < columns.length; k++) {
    if (!Number.isFinite(coefficients[k])) {
      throw badNumber(subject, coefficients[k], `coefficient on "${columnName(owner, columns[k])}"`);
    }
  }
  if (!Number.isFinite(constant)) throw badNumber(subject, constant, "constant");
}

/** `Row "load[4]" has a NaN coefficient on …` */
export function badNumber(subject: Subject, value: number, role: string): InputError {
  const infinite = value === Infinity || value === -Infinity;
  const remedy = infinite ? "Check the data for a division by zero." : "Check the data for missing values.";
  return new InputError(`${subject()} has ${infinite ? "an infinite" : "a NaN"} ${role}. ${remedy}`);
}

/** Gathers the products in `terms`. Their linear parts go back into `terms`. */
function collectForm(terms: Terms, owner: Owner, subject: Subject): QuadraticForm | undefined {
  const squares = new MatrixBuilder();
  const constants: number[] = [];
  const weights: number[] = [];
  const first: number[] = [];
  const second: number[] = [];
  const values: number[] = [];
  // The list grows while it is read, where a factor turns out to be a constant.
  for (const { left, right, weight } of terms.products) {
    const a = new Terms(owner).add(left);
    const b = left === right ? a : new Terms(owner).add(right);
    checkFinite(a, owner, subject);
    checkFinite(b, owner, subject);
    if (isConstant(a) || isConstant(b)) {
      terms.add(isConstant(a) ? b : a, weight * (isConstant(a) ? a : b).constant);
    } else if (a.products.length + b.products.length > 0) {
      throw new InputError(
        `${subject()} has a product of more than two variables. At most quadratic is allowed.`,
      );
    } else if (!Number.isFinite(weight)) {
      throw badNumber(subject, weight, `coefficient on a product with "${columnName(owner, a.columns[0])}"`);
    } else if (weight !== 0 && a === b) {
      appendTerms(squares, a);
      constants.push(a.constant);
      weights.push(weight);
    } else if (weight !== 0) {
      for (const [k, column] of a.columns.entries()) {
        for (const [l, other] of b.columns.entries()) {
          first.push(column);
          second.push(other);
          values.push(weight * a.coefficients[k] * b.coefficients[l]);
        }
      }
      terms.add(a, weight * b.constant).add(b, weight * a.constant);
      terms.constant -= weight * a.constant * b.constant;
    }
  }
  if (weights.length + values.length === 0) return undefined;
  return {
    squares: squares.build(),
    constants: Float64Array.from(constants),
    weights: Float64Array.from(weights),
    products:
      values.length === 0
        ? undefined
        : {
            first: Int32Array.from(first),
            second: Int32Array.from(second),
            values: Float64Array.from(values),
          },
  };
}

function isConstant(terms: Terms): boolean {
  return terms.columns.length + terms.products.length === 0;
}
