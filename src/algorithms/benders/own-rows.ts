import { columnName } from "../../model/names.js";
import { familyLabel, type Separator, type SparseRows } from "../../model/separators.js";
import type { SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { packRows } from "../branch-and-cut/pool.js";
import type { Recourse } from "./recourse.js";

/** One of the model's own separators as the master's. It sees the whole solution, but its rows must lie in the master. */
export function inMasterSpace(
  separator: Separator,
  recourse: Recourse,
  { model, columns }: { readonly model: Pick<SparseModel, "columnNames">; readonly columns: Int32Array },
): Separator {
  const places = new Map(Array.from(columns, (column, place) => [column, place]));
  const placeOf = (column: number): number => {
    const place = places.get(column);
    if (place !== undefined) return place;
    throw new InputError(
      `The ${familyLabel(separator)} has a row with "${columnName(model, column)}", which is in a Benders ` +
        "subproblem. Add that variable to the master, or solve the model without decomposing it.",
    );
  };
  return {
    name: separator.name,
    kind: separator.kind,
    separate(point): SparseRows {
      // Where a subproblem is infeasible there is no solution to show, and a feasibility cut rejects the point.
      const values = recourse.complete(point)?.values;
      if (!values) return packRows([]);
      const rows = separator.separate(values);
      return { ...rows, entries: { ...rows.entries, indices: rows.entries.indices.map(placeOf) } };
    },
  };
}
