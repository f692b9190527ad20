import type { Source } from "../../../io/source.js";
import { rowFamilies } from "../../../model/families.js";
import type { Constraint } from "../../../model/family.js";
import type { Model } from "../../../model/model.js";
import { rowName } from "../../../model/names.js";
import { isQuadratic, type SparseModel } from "../../../model/sparse.js";
import { InputError } from "../../../runtime/errors.js";
import type { Limits } from "../../../runtime/limits.js";
import { detectPartition } from "./detect.js";
import { partitionByFile } from "./gcg-file.js";
import { partitionByRows } from "./named-rows.js";
import { type Partition, withoutBlocks } from "./partition.js";

/** Linking rows: a family, one constraint, or the name of either. */
export type LinkingRows = string | Constraint | Iterable<Constraint>;

/** Says where a model falls apart. With neither option, the structure is detected. */
export interface StructureOptions {
  /** The linking rows, as in `[served, medians]` or `"served,medians"`. The blocks are what the other rows connect. */
  readonly dualize?: LinkingRows | readonly LinkingRows[];
  /** A `.dec` or `.blk` file of GCG: its path, or its name and bytes. */
  readonly decomposition?: string | Source;
}

/** A partition, and where it came from. */
export interface FoundPartition extends Partition {
  readonly origin: "families" | "file" | "detection";
}

/** The model with its conditions written out, provided that it is linear. */
export function compileLinear(model: Model): SparseModel {
  if (typeof model?.compile !== "function")
    throw new InputError("Decomposition takes a Model as its first argument.");
  const compiled = model.compile();
  const refuse = (culprit: string, remedy: string): InputError =>
    new InputError(`Decomposition needs a linear model, but ${culprit}. ${remedy}`);
  if (isQuadratic(compiled)) {
    const row = compiled.quadratic ? undefined : compiled.quadraticRows?.[0].row;
    const part =
      row === undefined ? `the objective of "${model.name}"` : `the row "${rowName(compiled, row)}"`;
    throw refuse(`${part} is quadratic`, "Solve it as it stands.");
  }
  if (compiled.sets?.length)
    throw refuse(`"${compiled.sets[0].name}" has no big-M`, "Give its variables finite bounds.");
  return compiled;
}

export async function findPartition(
  { model, compiled }: { readonly model: Model; readonly compiled: SparseModel },
  { dualize, decomposition }: StructureOptions,
  limits: Limits,
): Promise<FoundPartition> {
  if (dualize !== undefined && decomposition !== undefined)
    throw new InputError('Give either "dualize" or a decomposition file, not both.');
  if (dualize !== undefined)
    return { ...partitionByRows(compiled, namesAndRows(model, dualize)), origin: "families" };
  if (decomposition === undefined)
    return { ...(detectPartition(compiled, limits) ?? withoutBlocks(compiled)), origin: "detection" };
  const source =
    typeof decomposition === "string"
      ? await (await import("../../../io/node-files.js")).readSource(decomposition)
      : decomposition;
  return { ...partitionByFile(compiled, source), origin: "file" };
}

/** The families of some rows with their counts, as in "served (100), medians (1)". */
export function familiesInWords(model: SparseModel, rows: Int32Array): string {
  const shown = 5;
  const { list, familyOf } = rowFamilies(model);
  const counts = new Map<string, number>();
  for (const row of rows)
    counts.set(list[familyOf[row]].name, (counts.get(list[familyOf[row]].name) ?? 0) + 1);
  const words = Array.from(counts, ([name, count]) => (counts.size > 1 ? `${name} (${count})` : name));
  return words.slice(0, shown).join(", ") + (words.length > shown ? ` and ${words.length - shown} more` : "");
}

function namesAndRows(model: Model, rows: NonNullable<StructureOptions["dualize"]>): (string | number)[] {
  if (typeof rows === "string") return [rows];
  if (Symbol.iterator in Object(rows))
    return [...(rows as Iterable<LinkingRows>)].flatMap((each) => namesAndRows(model, each));
  if (typeof (rows as Constraint)?.row === "number") return [model.owner.rowOf(rows as Constraint)];
  throw new InputError(
    '"dualize" takes constraints, their families or their names, such as [served, "medians"].',
  );
}
