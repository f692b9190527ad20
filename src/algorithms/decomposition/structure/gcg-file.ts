// The decomposition files of GCG: .dec lists the rows of each block, and .blk its columns.
import type { Source } from "../../../io/source.js";
import { quoted, readText } from "../../../io/text.js";
import { columnName, rowName } from "../../../model/names.js";
import type { SparseModel } from "../../../model/sparse.js";
import { InputError } from "../../../runtime/errors.js";
import { inMaster, isUndivided, type Partition } from "./partition.js";

type Kind = "constraint" | "variable";

/** A name in the file, with the block under which it stands. */
interface Listed {
  readonly name: string;
  readonly line: number;
  readonly block: number;
  /** Missing under BLOCK, where that depends on the format. */
  readonly kind?: Kind;
  readonly linking?: boolean;
}

interface Listing {
  readonly names: Listed[];
  /** The numbers that follow NBLOCKS, PRESOLVED and the like. */
  readonly settings: Map<string, number>;
}

type Section = Omit<Listed, "name" | "line">;

const settingKeywords = new Set(["NBLOCKS", "PRESOLVED", "CONSDEFAULTMASTER", "INCOMPLETE"]);
const masterSections = new Map<string, Section>([
  ["MASTERCONSS", { block: inMaster, kind: "constraint" }],
  ["MASTERVARS", { block: inMaster, kind: "variable" }],
  ["STATICVARS", { block: inMaster, kind: "variable" }],
  ["LINKINGVARS", { block: inMaster, kind: "variable", linking: true }],
]);
const blockSections = new Map<string, Kind | undefined>([
  ["BLOCK", undefined],
  ["BLOCKCONSS", "constraint"],
  ["BLOCKVARS", "variable"],
]);
const unlisted = -2;
const separateCopies = "Give each block a copy of it, and tie the copies together by rows under MASTERCONSS.";

/** The partition that a .dec or .blk file describes. Rows that it leaves open are linking. */
export function partitionByFile(model: SparseModel, source: Source): Partition {
  const file = source.name;
  const listing = readListing(source);
  const finders = {
    constraint: finder(model.rowLower.length, (row) => rowName(model, row)),
    variable: finder(model.cost.length, (column) => columnName(model, column)),
  };
  const firstName = listing.names.find(({ kind }) => !kind)?.name ?? "";
  const extension = /\.(dec|blk)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase();
  const listsColumns = extension ? extension === "blk" : finders.constraint(firstName) === undefined;
  const blockOf = {
    constraint: new Int32Array(model.rowLower.length).fill(unlisted),
    variable: new Int32Array(model.cost.length).fill(unlisted),
  };
  for (const {
    name,
    line,
    block,
    linking,
    kind = listsColumns ? "variable" : "constraint",
  } of listing.names) {
    const refuse = (fault: string): InputError =>
      new InputError(`The ${kind} ${quoted(name)} ${fault}`, { file, line });
    // SCIP puts "t_" before the variables of a presolved model.
    const original = listing.settings.get("PRESOLVED") ? name.replace(/^t_/, "") : name;
    const member = finders[kind](name) ?? finders[kind](original);
    if (member === undefined) {
      const remedy = listing.settings.get("PRESOLVED")
        ? "The file is for a presolved model; write one for the original."
        : "Check that the file belongs to this model.";
      throw refuse(`is not in the model. ${remedy}`);
    }
    if (linking) throw refuse(`links blocks, which only rows may do. ${separateCopies}`);
    const earlier = blockOf[kind][member];
    if (earlier !== unlisted && earlier !== block) {
      const remedy =
        kind === "variable" ? `List it once. If both need it: ${separateCopies}` : "List it once.";
      throw refuse(`is in ${place(earlier)} and in ${place(block)}. ${remedy}`);
    }
    blockOf[kind][member] = block;
  }
  if (listsColumns) placeRows(model, blockOf.constraint, blockOf.variable);
  placeColumns(model, blockOf, file);
  const partition = renumbered(blockOf.constraint, blockOf.variable);
  if (partition.blockCount > 0 && !isUndivided(partition)) return partition;
  throw new InputError(
    `It leaves ${partition.blockCount ? "one block, as hard as the whole model" : "no block"}. ` +
      "List two or more, or give no file to have the structure detected.",
    { file },
  );
}

function readListing(source: Source): Listing {
  const listing: Listing = { names: [], settings: new Map() };
  const words = readText(source)
    .split(/\r\n?|\n/)
    .flatMap((text, k) =>
      (text.replace(/\\.*/, "").match(/\S+/g) ?? []).map((word) => ({ word, line: k + 1 })),
    );
  let section: Section | undefined;
  for (let at = 0; at < words.length; at++) {
    const { word, line } = words[at];
    const refuse = (fault: string): InputError => new InputError(fault, { file: source.name, line });
    // GCG takes these keywords in the singular too.
    const keyword = word.toUpperCase().replace(/(CONS|VAR)$/, "$1S");
    const number = (): number => {
      if (!/^\d+$/.test(words[++at]?.word ?? ""))
        throw refuse(`${keyword} must be followed by a whole number.`);
      return Number(words[at].word);
    };
    if (settingKeywords.has(keyword)) listing.settings.set(keyword, number());
    else if (masterSections.has(keyword)) section = masterSections.get(keyword);
    else if (blockSections.has(keyword)) {
      section = { block: number(), kind: blockSections.get(keyword) };
      const count = listing.settings.get("NBLOCKS");
      if (count === undefined) throw refuse("NBLOCKS must come before the first block.");
      if (section.block > count) throw refuse(`There is a block ${section.block}, but NBLOCKS is ${count}.`);
    } else if (keyword === "END" && at === words.length - 1) break;
    else if (section) listing.names.push({ name: word, line, ...section });
    else
      throw refuse(
        `Expected NBLOCKS, BLOCK or MASTERCONSS, as in a .dec or .blk file, but found ${quoted(word)}.`,
      );
  }
  return listing;
}

/** Looks names up as the model has them, or as an LP file writes them, with round brackets. */
function finder(count: number, nameOf: (member: number) => string): (name: string) => number | undefined {
  let members: Map<string, number> | undefined;
  return (name) => {
    members ??= new Map(Array.from({ length: count }, (_, member) => [nameOf(member), member]));
    return members.get(name) ?? members.get(name.replaceAll("(", "[").replaceAll(")", "]"));
  };
}

function place(block: number): string {
  return block === inMaster ? "the master" : `block ${block}`;
}

/** A row whose columns are all in one block belongs to it. */
function placeRows({ rows }: SparseModel, blockOfRow: Int32Array, blockOfColumn: Int32Array): void {
  for (let row = 0; row < blockOfRow.length; row++) {
    const columns = rows.indices.subarray(rows.starts[row], rows.starts[row + 1]);
    const block = blockOfColumn[columns[0]];
    if (
      blockOfRow[row] === unlisted &&
      block >= 0 &&
      columns.every((column) => blockOfColumn[column] === block)
    )
      blockOfRow[row] = block;
  }
}

/** A column belongs to the block of its rows, which must be one. */
function placeColumns(model: SparseModel, blockOf: Record<Kind, Int32Array>, file: string): void {
  const { starts, indices } = model.rows;
  const placedBy = new Int32Array(model.cost.length).fill(unlisted);
  blockOf.constraint.forEach((block, row) => {
    if (starts[row] === starts[row + 1]) blockOf.constraint[row] = inMaster;
    if (block < 0) return;
    for (const column of indices.subarray(starts[row], starts[row + 1])) {
      const earlier = blockOf.variable[column];
      if (earlier !== unlisted && earlier !== block) {
        const cause =
          placedBy[column] === unlisted ? "" : `, by the row "${rowName(model, placedBy[column])}",`;
        throw new InputError(
          `The variable "${columnName(model, column)}" is in ${place(earlier)}${cause} and in block ${block}, by the ` +
            `row "${rowName(model, row)}". Move that row to MASTERCONSS, or merge the blocks.`,
          { file },
        );
      }
      [blockOf.variable[column], placedBy[column]] = [block, row];
    }
  });
}

/** Numbers the blocks that have columns from 0, in the file's order. */
function renumbered(blockOfRow: Int32Array, blockOfColumn: Int32Array): Partition {
  const used = [...new Set(blockOfColumn)].filter((block) => block >= 0).sort((a, b) => a - b);
  const numbers = new Map(used.map((block, k) => [block, k]));
  const renumber = (block: number): number => numbers.get(block) ?? inMaster;
  return {
    blockCount: used.length,
    blockOfRow: blockOfRow.map(renumber),
    blockOfColumn: blockOfColumn.map(renumber),
  };
}
