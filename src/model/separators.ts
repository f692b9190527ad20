import { InputError } from "../runtime/errors.js";
import { type DeclaredModel, declaredValues } from "./declared.js";
import { type Operand, type Owner, Relation, Terms, Variable } from "./expression.js";
import { badNumber, flatten, type Subject } from "./flatten.js";
import { MatrixBuilder } from "./matrix-builder.js";
import { columnName } from "./names.js";
import { dot, type SparseMatrix } from "./sparse.js";
import { checkTolerance, outside, type Violation } from "./violations.js";

/** The point at which lazy rows or cuts are asked for. */
export interface SeparationPoint {
  /** The value of a variable or of any expression. */
  value(expression: Operand): number;
  /** A value for each variable, in the model's order. `family.within(point.columns)` reads a family at once. */
  readonly columns: Float64Array;
}

/** An item, or anything that `condition && item` gives in its place. */
type Optional<Item> = Item | undefined | null | false;

/** Gives linear relations that the point may violate. It is accepted if it violates none of them. */
export type SeparationRule = (point: SeparationPoint) => Optional<Relation | Iterable<Optional<Relation>>>;

/** Rows as a session takes them. */
export interface SparseRows {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly entries: SparseMatrix;
}

/** A family of rows that are found as they are needed. Every row must hold for the whole problem. */
export interface Separator {
  readonly name: string;
  /** A lazy family is part of the model, and is shown only integer points. Cuts are shown any point. */
  readonly kind: "lazy" | "cuts";
  /** Rows that `values` violates; none accepts it. The values start with those of the model's own columns. */
  separate(values: Float64Array, tolerance?: number): SparseRows;
}

/** What a separator needs of its model. */
interface Host extends Owner {
  readonly draft: { readonly columnCount: number; readonly rowCount: number };
  readonly hasDefinedColumns: boolean;
  declared(): DeclaredModel;
}

/** How far `x` is outside row `k`, or 0 if it is within the tolerance by which `findViolations` judges a row. */
export function excessOf(
  { lower, upper, entries }: SparseRows,
  k: number,
  x: ArrayLike<number>,
  tolerance = checkTolerance,
): number {
  const { starts, indices, values } = entries;
  let activity = 0;
  let size = 0;
  for (let at = starts[k]; at < starts[k + 1]; at++) {
    const term = values[at] * x[indices[at]];
    activity += term;
    size = Math.max(size, Math.abs(term), Math.min(1, Math.abs(values[at])));
  }
  const excess = Math.max(lower[k] - activity, activity - upper[k]);
  return excess > tolerance * size ? excess : 0;
}

/** The rows that `x` violates. */
export function violatedRows(rows: SparseRows, x: ArrayLike<number>, tolerance?: number): SparseRows {
  const kept = Array.from(rows.lower.keys()).filter((k) => excessOf(rows, k, x, tolerance) > 0);
  if (kept.length === rows.lower.length) return rows;
  const entries = new MatrixBuilder();
  for (const k of kept) {
    entries.addVector(rows.entries, k);
    entries.close();
  }
  const pick = (sides: Float64Array): Float64Array => Float64Array.from(kept, (k) => sides[k]);
  return { lower: pick(rows.lower), upper: pick(rows.upper), entries: entries.build() };
}

/** `lazy family "subtours"` */
export function familyLabel({ kind, name }: Pick<Separator, "kind" | "name">): string {
  return `${kind === "lazy" ? "lazy" : "cut"} family "${name}"`;
}

/**
 * The lazy rows that a point violates. Ask only about a point that satisfies the rest of the model, since a rule may
 * count on that: one that follows a tour need never end otherwise.
 */
export function lazyViolations(
  separators: readonly Separator[],
  values: Float64Array,
  tolerance?: number,
): Violation[] {
  return separators.flatMap(({ name, kind }, family) => {
    if (kind !== "lazy") return [];
    const rows = violatedRows(separators[family].separate(values, tolerance), values, tolerance);
    return Array.from(rows.lower, (lower, k): Violation => {
      const fault = outside(dot(rows.entries, k, values), lower, rows.upper[k]);
      const message = `A row of the lazy family "${name}" ${fault}.`;
      return { kind: "constraint", name, amount: excessOf(rows, k, values, 0), message };
    });
  });
}

/** A user's rule as a separator. */
export class RuleSeparator implements Separator {
  readonly name: string;
  readonly kind: Separator["kind"];
  private readonly host: Host;
  private readonly rule: SeparationRule;
  private readonly label: string;

  constructor(host: Host, kind: Separator["kind"], name: string, rule: SeparationRule) {
    if (typeof name !== "string" || name === "" || typeof rule !== "function") {
      throw new InputError(`Give a name and a function, as in model.${kind}("name", (point) => relations).`);
    }
    this.host = host;
    this.kind = kind;
    this.name = name;
    this.rule = rule;
    this.label = familyLabel(this);
  }

  separate(values: Float64Array, tolerance?: number): SparseRows {
    const { host } = this;
    if (!host.hasDefinedColumns) return violatedRows(this.rowsAt(values), values, tolerance);
    // A solver may leave slack in an abs, max or min, and the rule must see the true value.
    const settled = declaredValues(host.declared(), values);
    const rows = violatedRows(this.rowsAt(settled), settled, tolerance);
    const cutting = violatedRows(rows, values, 0);
    if (this.kind === "lazy" && rows.lower.length > 0 && cutting.lower.length === 0) {
      const column = rows.entries.indices.find((j) => settled[j] !== values[j]) ?? 0;
      throw new InputError(
        `The ${this.label} uses "${columnName(host, column)}" where it is not convex. ` +
          "Use it that way in an ordinary constraint too, even a loose one, so that it gets its binaries.",
      );
    }
    return cutting;
  }

  private rowsAt(values: Float64Array): SparseRows {
    const subject = (): string => `A row of the ${this.label}`;
    const relations = this.ask(values);
    const entries = new MatrixBuilder();
    const lower = new Float64Array(relations.length);
    const upper = new Float64Array(relations.length);
    for (const [k, relation] of relations.entries()) {
      requirePlain(relation, subject);
      const { constant, form } = flatten(relation.expression, this.host, subject, entries);
      if (form) throw new InputError(`${subject()} is quadratic. Give a tangent to it instead.`);
      entries.close();
      lower[k] = relation.lower - constant;
      upper[k] = relation.upper - constant;
    }
    return { lower, upper, entries: entries.view() };
  }

  private ask(values: Float64Array): unknown[] {
    const { host, label } = this;
    const { columnCount, rowCount } = host.draft;
    const columns = values.slice(0, columnCount);
    let answer: unknown;
    let items: unknown[];
    try {
      answer = this.rule(pointOf(host, columns));
      items = Symbol.iterator in Object(answer) ? [...(answer as Iterable<unknown>)] : [answer];
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw Object.assign(new InputError(`The ${label} failed: ${reason}`), { cause });
    }
    if (answer instanceof Promise) {
      answer.catch(() => {});
      throw new InputError(
        `The ${label} gave a promise. It is asked inside the search, so it cannot be async.`,
      );
    }
    if (host.draft.columnCount !== columnCount || host.draft.rowCount !== rowCount)
      throw new InputError(`The ${label} added to the model. It must return its relations instead.`);
    return items.filter((item) => item !== undefined && item !== null && item !== false);
  }
}

function requirePlain(relation: unknown, subject: Subject): asserts relation is Relation {
  if (!(relation instanceof Relation))
    throw new InputError(`${subject()} is not a relation. End the expression with .le(), .ge() or .eq().`);
  if (relation.condition)
    throw new InputError(`${subject()} has an .onlyIf(). Write it as a linear row, with a big-M.`);
  if (!(relation.lower < Infinity)) throw badNumber(subject, relation.lower, "lower bound");
  if (!(relation.upper > -Infinity)) throw badNumber(subject, relation.upper, "upper bound");
}

/** A value for each variable of `owner`, as a callback sees them. */
export function pointOf(owner: Owner, columns: Float64Array): SeparationPoint {
  return { columns, value: (expression) => valueAt(expression, owner, columns) };
}

/** The value of an expression over the variables of `owner`. */
function valueAt(expression: Operand, owner: Owner, x: Float64Array): number {
  if (expression instanceof Variable && expression.owner === owner) return x[expression.column];
  const { constant, columns, coefficients, products } = new Terms(owner).add(expression);
  let total = constant;
  for (let k = 0; k < columns.length; k++) total += coefficients[k] * x[columns[k]];
  for (const { left, right, weight } of products)
    total += weight * valueAt(left, owner, x) * valueAt(right, owner, x);
  return total;
}
