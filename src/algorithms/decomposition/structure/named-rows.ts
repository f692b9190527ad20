import { type Families, rowFamilies } from "../../../model/families.js";
import type { SparseModel } from "../../../model/sparse.js";
import { InputError } from "../../../runtime/errors.js";
import { suggest } from "../../../runtime/options.js";
import { isUndivided, type Partition, partitionWithout } from "./partition.js";

/** Messages list this many families, and the search for a remedy tries as many. */
const familiesShown = 20;

/** Splits "served,load[1,2]" at the commas between names. */
export function splitNames(list: string): string[] {
  return (list.match(/(?:\[[^\]]*\]|\([^)]*\)|[^,])+/g) ?? []).map((name) => name.trim()).filter(Boolean);
}

/** The blocks that are left without some rows: families and single rows by name, or rows by number. */
export function partitionByRows(model: SparseModel, dualized: readonly (string | number)[]): Partition {
  const families = rowFamilies(model);
  const linking = new Uint8Array(model.rowLower.length);
  for (const item of dualized) {
    for (const row of typeof item === "number" ? [item] : rowsNamed(families, item)) linking[row] = 1;
  }
  const partition = partitionWithout(model, linking);
  if (!isUndivided(partition)) return partition;
  throw new InputError(
    `Without the dualized rows the model is still one block, as hard as the whole. ${remedy(model, families, linking)}`,
  );
}

function rowsNamed(families: Families, name: string): Int32Array {
  const rows = families.select(name);
  if (rows.length > 0) return rows;
  const names = families.list.map((family) => family.name);
  const choices = suggest(name, names).replace(/Choose from: .*/s, (all) =>
    names.length <= familiesShown
      ? all
      : `Its families begin with ${names.slice(0, familiesShown).join(", ")}.`,
  );
  throw new InputError(`The model has no family of constraints named "${name}". ${choices}`);
}

/** Names the smallest family without which the rest falls apart. */
function remedy(model: SparseModel, { list }: Families, linking: Uint8Array): string {
  const kept = list
    .filter(({ members }) => members.some((row) => !linking[row]))
    .sort((a, b) => a.members.length - b.members.length);
  for (const { name, members } of kept.slice(0, familiesShown)) {
    const more = linking.slice();
    for (const row of members) more[row] = 1;
    const { blockCount } = partitionWithout(model, more);
    if (blockCount > 1) return `Dualize "${name}" too, which leaves ${blockCount} blocks.`;
  }
  return "Dualize more families, or name none to have the structure detected.";
}
