import { Variable } from "../../model/expression.js";
import { columnFamilies, type Families } from "../../model/families.js";
import { columnName } from "../../model/names.js";
import { columnOf } from "../../model/points.js";
import type { SparseModel } from "../../model/sparse.js";
import type { Store } from "../../model/store.js";
import { InputError } from "../../runtime/errors.js";
import { membersNamed } from "../family-names.js";

/** Variables, families of them, or the names of either. */
export type MasterVariables = string | Variable | Iterable<MasterVariables>;

/** A 1 for each column of the master, which by default has the integer ones. What remains must be continuous. */
export function masterColumns(owner: Store, model: SparseModel, master?: MasterVariables): Uint8Array {
  const inMaster = new Uint8Array(model.cost.length);
  let families: Families | undefined;
  const familiesOf = (): Families => (families ??= columnFamilies(model));
  const mark = (item: MasterVariables): void => {
    if (typeof item === "string")
      for (const j of membersNamed(familiesOf(), item, "variable family")) inMaster[j] = 1;
    else if (!(item instanceof Variable) && Symbol.iterator in Object(item))
      for (const part of item) mark(part);
    else inMaster[columnOf(item as Variable, owner)] = 1;
  };
  if (master !== undefined) mark(master);
  else if (model.integer) inMaster.set(model.integer);

  const isStray = (j: number): boolean =>
    !inMaster[j] && !!model.integer?.[j] && model.lower[j] < model.upper[j];
  const stray = inMaster.findIndex((_, j) => isStray(j));
  if (stray >= 0) {
    const { name } = familiesOf().list[familiesOf().familyOf[stray]];
    throw new InputError(
      `The integer variable "${columnName(model, stray)}" would be in a Benders subproblem, which must be a linear ` +
        `program. Add "${name}" to the master, or make it continuous if it comes out whole by itself.`,
    );
  }
  if (!inMaster.includes(1))
    throw new InputError("Benders decomposition has no variables for its master. Name some with `master`.");
  if (!inMaster.includes(0)) {
    throw new InputError(
      "Every variable is in the Benders master, which leaves no subproblem. Make those that come out whole by " +
        "themselves continuous and leave them out of `master`, or solve the model as it stands.",
    );
  }
  return inMaster;
}
