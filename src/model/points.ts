import { InputError } from "../runtime/errors.js";
import { type Owner, Terms, Variable } from "./expression.js";
import { columnName } from "./names.js";
import type { SparseModel } from "./sparse.js";

/** Values for variables: an earlier solution, [variable, value] pairs, values by name, or one for each column. */
export type Assignment =
  | { readonly columns: Float64Array; readonly variableCount: number }
  | Iterable<readonly [Variable, number]>
  | Readonly<Record<string, number>>
  | ArrayLike<number>;

/** The column of a variable, which must belong to `owner`. */
export function columnOf(variable: Variable, owner: Owner): number {
  if (!(variable instanceof Variable)) throw new InputError("Expected a single variable, such as open(3).");
  return new Terms(owner).add(variable).columns[0];
}

/** A value for each of `count` columns, NaN where the assignment gives none. */
export function toColumns(assignment: Assignment, owner: Owner, count: number): Float64Array {
  const values = new Float64Array(count).fill(NaN);
  if ("columns" in assignment && assignment.columns instanceof Float64Array) {
    values.set(assignment.columns.subarray(0, Math.min(count, assignment.variableCount)));
    return values;
  }
  if (!(Symbol.iterator in assignment)) return fromNames(assignment as Record<string, number>, owner, count);
  const items = [...(assignment as Iterable<readonly [Variable, number] | number>)];
  if (typeof items[0] === "number" && items.length !== count) {
    throw new InputError(`The model has ${count} variables, but ${items.length} values were given.`);
  }
  items.forEach((item, k) => {
    if (typeof item === "number") values[k] = item;
    else values[columnOf(item[0], owner)] = item[1];
  });
  return values;
}

/** A value for each of `count` columns, NaN where there is none by its name. */
export function fromNames(
  named: Readonly<Record<string, number>>,
  model: Pick<SparseModel, "columnNames">,
  count: number,
): Float64Array {
  const unused = new Map(Object.entries(named));
  const values = Float64Array.from({ length: count }, (_, column) => {
    const name = columnName(model, column);
    const value = unused.get(name);
    unused.delete(name);
    return value ?? NaN;
  });
  const [unknown] = unused.keys();
  if (unknown !== undefined) throw new InputError(`The model has no variable named "${unknown}".`);
  return values;
}

/** Every value by its variable's name. */
export function toNames(
  values: Float64Array,
  model: Pick<SparseModel, "columnNames">,
): Record<string, number> {
  return Object.fromEntries(Array.from(values, (value, column) => [columnName(model, column), value]));
}
