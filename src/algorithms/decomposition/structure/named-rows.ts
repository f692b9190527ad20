import { type Families, rowFamilies } from "../../../model/families.js";
import type { SparseModel } from "../../../model/sparse.js";
import { InputError } from "../../../runtime/errors.js";
import { membersNamed } from "../../family-names.js";
import { isUndivided, type Partition, partitionWithout } from "./partition.js";

/** The search for a remedy tries this many families. */
const familiesTried = 20;

/** The blocks that are left without some rows: families and single rows by name, or rows by number. */
export function partitionByRows(model: SparseModel, dualized: readonly (string | number)[]): Partition {
  const families = rowFamilies(model);
  const linking = new Uint8Array(model.rowLower.length);
  for (const item of dualized) {
    const rows =
      typeof item === "number" ? [item] : membersNamed(families, item, "family of constraints named");
    for (const row of rows) linking[row] = 1;
  }
  const partition = partitionWithout(model, linking);
  if (!isUndivided(partition)) return partition;
  throw new InputError(
    `Without the dualized rows the model is still one block, as hard as the whole. ${remedy(model, families, linking)}`,
  );
}

/** Names the smallest family without which the rest falls apart. */
function remedy(model: SparseModel, { list }: Families, linking: Uint8Array): string {
  const kept = list
    .filter(({ members }) => members.some((row) => !linking[row]))
    .sort((a, b) => a.members.length - b.members.length);
  for (const { name, members } of kept.slice(0, familiesTried)) {
    const more = linking.slice();
    for (const row of members) more[row] = 1;
    const { blockCount } = partitionWithout(model, more);
    if (blockCount > 1) return `Dualize "${name}" too, which leaves ${blockCount} blocks.`;
  }
  return "Dualize more families, or name none to have the structure detected.";
}
