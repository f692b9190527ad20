import { InputError } from "../runtime/errors.js";
import { type Operand, type Owner, Terms } from "./expression.js";
import { MatrixBuilder } from "./matrix-builder.js";
import { columnName } from "./names.js";
import type { QuadraticForm } from "./sparse.js";

/** Names the objective or row that is being built. It is called only to report a mistake. */
export type Subject = () => string;

/** Takes linear terms, in which a column may repeat. */
export interface TermSink {
  add(column: number, coefficient: number): void;
}

/** Terms that are checked and passed on, not kept. */
class Stream extends Terms {
  private readonly sink: TermSink;
  private readonly subject: Subject;

  constructor(owner: Owner, subject: Subject, sink: TermSink) {
    super(owner);
    this.sink = sink;
    this.subject = subject;
  }

  protected override addTerm(column: number, coefficient: number): void {
    if (!Number.isFinite(coefficient))
      throw badCoefficient(this.subject, coefficient, this.owner ?? {}, column);
    this.sink.add(column, coefficient);
  }
}

/** Checks an expression over the variables of `owner`, hands its linear terms to `sink`, and returns the rest. */
export function flatten(
  expression: Operand,
  owner: Owner,
  subject: Subject,
  sink: TermSink,
): { constant: number; form?: QuadraticForm } {
  const terms = new Stream(owner, subject, sink).add(expression);
  const form = terms.products.length > 0 ? collectForm(terms, owner, subject) : undefined;
  if (!Number.isFinite(terms.constant)) throw badNumber(subject, terms.constant, "constant");
  return { constant: terms.constant, form };
}

function badCoefficient(subject: Subject, value: number, owner: Partial<Owner>, column: number): InputError {
  return badNumber(subject, value, `coefficient on "${columnName(owner, column)}"`);
}

function checkFinite({ columns, coefficients, constant }: Terms, owner: Owner, subject: Subject): void {
  for (let k = 0; k < columns.length; k++) {
    if (!Number.isFinite(coefficients[k])) {
      throw badCoefficient(subject, coefficients[k], owner, columns[k]);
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
      for (let k = 0; k < a.columns.length; k++) squares.add(a.columns[k], a.coefficients[k]);
      squares.close();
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
