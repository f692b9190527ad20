import { z } from "zod";
import { InputError } from "../runtime/errors.js";
import { sharedFloats } from "../runtime/shared-memory.js";
import { inputLimits } from "./limits.js";

/** The range of a cost, for a `Scanner`. */
export const costRange = { lowest: -inputLimits.magnitude, highest: inputLimits.magnitude };
/** The range of a demand or a capacity, for a `Scanner`. */
export const amountRange = { lowest: 0, highest: inputLimits.magnitude };

/** The schema of a table of numbers that has at least one row and one column. */
export function numberRows(range: typeof costRange): z.ZodArray<z.ZodArray<z.ZodNumber>> {
  return z.array(z.array(z.number().min(range.lowest).max(range.highest)).min(1)).min(1);
}

/** Copies a table row by row into one array. `shape` says what its rows and columns are, and how many. */
export function flatRows(
  name: string,
  table: readonly (readonly number[])[],
  shape: { readonly rows: readonly [number, string]; readonly columns: readonly [number, string] },
): Float64Array {
  const demand = (entry: string, length: number, [count, each]: readonly [number, string]): void => {
    if (length === count) return;
    throw new InputError(`"${entry}" has ${length} entries. Give ${count}, one for each ${each}.`);
  };
  demand(name, table.length, shape.rows);
  for (const [k, row] of table.entries()) demand(`${name}[${k}]`, row.length, shape.columns);
  const values = sharedFloats(shape.rows[0] * shape.columns[0]);
  for (const [k, row] of table.entries()) values.set(row, k * row.length);
  return values;
}
