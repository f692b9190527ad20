import { type Key, keysAt } from "./index-sets.js";
import { columnName, rowName } from "./names.js";
import type { NameBlock, SparseModel } from "./sparse.js";

/** The columns or rows that share a name and differ in their index. */
export interface NamedFamily {
  readonly name: string;
  /** Its columns or rows, rising. */
  readonly members: Int32Array;
}

/** How the columns, or the rows, of any model fall into families. */
export interface Families {
  /** In order of first appearance. A name without an index is a family of one. */
  readonly list: readonly NamedFamily[];
  /** For each column or row, the place of its family in `list`. */
  readonly familyOf: Int32Array;
  /** The index of a column or row. Keys that look like numbers are numbers. */
  keys(member: number): Key[];
  /**
   * What a user means by a name: that family; or else the one member with that full name; or else all whose names
   * go on from it with a separator, as `ship_York_3` does from `ship`. Empty if it means nothing.
   */
  select(name: string): Int32Array;
}

/** The families of a model's columns, whether it was built or read from a file. */
export function columnFamilies(model: Pick<SparseModel, "columnNames" | "cost">): Families {
  return groupByFamily(model.columnNames ?? [], model.cost.length, (column) => columnName(model, column));
}

/** The families of a model's rows, whether it was built or read from a file. */
export function rowFamilies(model: Pick<SparseModel, "rowNames" | "rowLower">): Families {
  return groupByFamily(model.rowNames ?? [], model.rowLower.length, (row) => rowName(model, row));
}

export interface SplitName {
  readonly family: string;
  readonly keys: Key[];
}

/** Pyomo wraps a row's name in its kind: `c_e_served(3)_`. */
const pyomoRow = /^[cr]_[elu]_(.+)_$/;
/** `x[1,2]`, `x(1,2)`, `x[1][2]`, PuLP's `x_(1,_2)`, and a helper such as `x[1]~on`. */
const bracketed = /^(.+?)_?[[(](.*)[\])](~\w*?)?(\d*)$/s;
/** `x_1_2`, `x.1.2`, `x1_2`, `x12` and `x_1_York`: the index starts at the first number. */
const numbered = /^(.*?[^\d_.,])(?:[_.,]+(?=\d)|(?=\d+(?:[_.,]|$)))(.+)$/s;

/** Takes a name apart in the ways that modelling systems put one together. */
export function splitName(written: string): SplitName {
  const name = pyomoRow.exec(written)?.[1] ?? written;
  const brackets = bracketed.exec(name);
  if (brackets) {
    const [, family, inside, helper = "", count] = brackets;
    return { family: family + helper, keys: [...keysInBrackets(inside), ...(count ? [Number(count)] : [])] };
  }
  // ZIMPL puts # before a number and $ before a text.
  const [stem, ...marked] = name.split(/[#$]/);
  if (stem !== "" && marked.length > 0) return { family: stem, keys: marked.map(toKey) };
  const [, family, index] = numbered.exec(name) ?? [];
  return family ? { family, keys: index.split(/[_.,]+/).map(toKey) } : { family: name, keys: [] };
}

function keysInBrackets(inside: string): Key[] {
  // Pyomo joins keys with underscores, which only numbers make unambiguous.
  if (/^\d+(?:_\d+)+$/.test(inside)) return inside.split("_").map(Number);
  const parts = inside.replace(/\]\[|\)\(/g, ",").match(/"(?:[^"\\]|\\.)*"|[^,]+/g) ?? [];
  return parts.map((part) => toKey(part.replace(/^[_ ]?(["']?)(.*)\1$/s, "$2")));
}

function toKey(text: string): Key {
  return /^-?\d+(?:\.\d+)?$/.test(text) ? Number(text) : text;
}

function groupByFamily(
  blocks: readonly NameBlock[],
  count: number,
  nameOf: (at: number) => string,
): Families {
  const declared = blocks.flatMap((block) => ("axes" in block && block.axes.length > 0 ? block : []));
  const declaredAt = new Int32Array(count).fill(-1);
  for (const [k, { first, count }] of declared.entries()) declaredAt.fill(k, first, first + count);
  const parsed = parseNames(declaredAt, nameOf);

  const places = new Map<string, number>();
  const members: number[][] = [];
  const familyOf = declaredAt.map((block, member) => {
    const name = block < 0 ? (parsed.get(member) as SplitName).family : declared[block].family;
    const place = places.get(name) ?? members.push([]) - 1;
    places.set(name, place);
    members[place].push(member);
    return place;
  });
  const list = Array.from(places, ([name, place]) => ({ name, members: Int32Array.from(members[place]) }));
  const where = (test: (name: string) => boolean): Int32Array =>
    Int32Array.from(familyOf.keys()).filter((member) => test(nameOf(member).replace(pyomoRow, "$1")));

  return {
    list,
    familyOf,
    keys(member) {
      if (declaredAt[member] < 0) return [...(parsed.get(member) as SplitName).keys];
      const { axes, positions, first } = declared[declaredAt[member]];
      return keysAt(axes, positions ? positions[member - first] : member - first);
    },
    select(name) {
      const place = places.get(name);
      if (place !== undefined) return list[place].members;
      const exact = where((full) => full === name.replace(pyomoRow, "$1"));
      if (exact.length > 0) return exact;
      return where((full) => full.startsWith(name) && /[_.#$[(]/.test(full[name.length]));
    },
  };
}

/** Splits the names that no declared family accounts for. */
function parseNames(declaredAt: Int32Array, nameOf: (at: number) => string): Map<number, SplitName> {
  const parsed = new Map<number, SplitName>();
  const byFirstWord = new Map<string, number[]>();
  declaredAt.forEach((block, member) => {
    if (block >= 0) return;
    const split = splitName(nameOf(member));
    parsed.set(member, split);
    const word = split.keys.length === 0 ? /^([^_]+)_./.exec(split.family)?.[1] : undefined;
    if (word === undefined) return;
    if (!byFirstWord.has(word)) byFirstWord.set(word, []);
    byFirstWord.get(word)?.push(member);
  });
  // `ship_York_Leeds` has keys only if other names start with `ship_` too.
  for (const [family, sharers] of byFirstWord) {
    if (sharers.length < 2) continue;
    for (const member of sharers) {
      const keys = (parsed.get(member) as SplitName).family.split("_").slice(1);
      parsed.set(member, { family, keys });
    }
  }
  return parsed;
}
