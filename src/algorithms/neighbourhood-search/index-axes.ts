import { UnionFind } from "../../collections/union-find.js";
import { columnFamilies, type Families } from "../../model/families.js";
import type { Key } from "../../model/index-sets.js";
import type { SparseModel } from "../../model/sparse.js";
import { Random } from "../../runtime/random.js";

/** An index that families of variables share, such as the site or the period. */
export interface IndexAxis {
  /** The largest family that has it, with a star at its place: `assign[,*]`. */
  readonly name: string;
  /** The integer columns of each key. Numeric keys rise, and others come as the model has them. */
  readonly groups: readonly (readonly number[])[];
  /** For each column the place of its key in `groups`, or −1. */
  readonly groupOf: Int32Array;
}

/** Pairs of columns that are drawn from the rows to see which indices go together. */
const sampledPairs = 20_000;
/** Two indices are one if they agree in this share of the pairs. A balance of periods t − 1 and t gives a half. */
const leastAgreement = 0.4;
/** An index of fewer keys cannot cut a model into parts. */
const fewestKeys = 3;
/** Indices past this place in a name are not looked at. */
const mostPlaces = 4;

/**
 * The indices of a model's integer variables. The one on most variables comes first, and a tie goes to the later place
 * in a name. Names alone do not say which index of `assign[i,j]` is that of `open[j]`, so the rows decide: it is the one
 * on which their members agree.
 */
export function indexAxes(model: SparseModel): IndexAxis[] {
  const families = columnFamilies(model);
  const keys = Array.from(model.cost, (_, j) => families.keys(j).slice(0, mostPlaces));
  const slots = linkSlots(model, families, keys);
  const axes = new Map<number, { groups: Map<Key, number[]>; columns: number; example: [number, number] }>();
  const sizeOf = (j: number): number => families.list[families.familyOf[j]].members.length;
  for (const [j, own] of keys.entries()) {
    if (!model.integer?.[j]) continue;
    for (const [place, key] of own.entries()) {
      const slot = slots.find(families.familyOf[j] * mostPlaces + place);
      const axis = axes.get(slot) ?? { groups: new Map(), columns: 0, example: [j, place] };
      axes.set(slot, axis);
      if (!axis.groups.get(key)?.push(j)) axis.groups.set(key, [j]);
      if (sizeOf(j) > sizeOf(axis.example[0])) axis.example = [j, place];
      axis.columns++;
    }
  }
  return [...axes.values()]
    .filter(({ groups, columns }) => groups.size >= fewestKeys && columns >= 2 * groups.size)
    .sort((a, b) => b.columns - a.columns || b.example[1] - a.example[1])
    .map(({ groups, example: [j, place] }) => {
      const stars = keys[j].map((_, k) => (k === place ? "*" : ""));
      return toAxis(`${families.list[families.familyOf[j]].name}[${stars}]`, groups, keys.length);
    });
}

/** An index in the columns of a smaller model. Keys without any are left out. */
export function restrictAxis(
  axis: IndexAxis,
  placesOf: (columns: readonly number[]) => number[],
  columnCount: number,
): IndexAxis {
  const groups = axis.groups.map(placesOf).filter((columns) => columns.length > 0);
  return toAxis(axis.name, new Map(groups.entries()), columnCount);
}

function toAxis(name: string, byKey: Map<Key, number[]>, columnCount: number): IndexAxis {
  const entries = [...byKey];
  if (entries.every(([key]) => typeof key === "number")) entries.sort(([a], [b]) => Number(a) - Number(b));
  const groups = entries.map(([, columns]) => columns);
  const groupOf = new Int32Array(columnCount).fill(-1);
  for (const [group, columns] of groups.entries()) for (const j of columns) groupOf[j] = group;
  return { name, groups, groupOf };
}

/** A slot is one place in one family's index. Joins those that agree, best first, but never two of one family. */
function linkSlots(model: SparseModel, families: Families, keys: readonly Key[][]): UnionFind {
  const slots = new UnionFind(families.list.length * mostPlaces);
  const members = new Map<number, number[]>();
  const familiesIn = (slot: number): number[] =>
    members.get(slots.find(slot)) ?? [Math.floor(slot / mostPlaces)];
  for (const { first, second } of agreements(model, families, keys)) {
    const joined = [...familiesIn(first), ...familiesIn(second)];
    if (new Set(joined).size < joined.length) continue;
    slots.union(first, second);
    members.set(slots.find(first), joined);
  }
  return slots;
}

function agreements(
  { rows: { starts, indices } }: SparseModel,
  { familyOf, list }: Families,
  keys: readonly Key[][],
): { first: number; second: number; share: number }[] {
  const random = new Random(0);
  const pairs = new Map<number, { count: number; agreed: Int32Array }>();
  for (let draw = 0; draw < sampledPairs && starts.length > 1; draw++) {
    const row = random.below(starts.length - 1);
    const length = starts[row + 1] - starts[row];
    if (length < 2) continue;
    const drawn = [indices[starts[row] + random.below(length)], indices[starts[row] + random.below(length)]];
    const [a, b] = drawn.sort((j, k) => familyOf[j] - familyOf[k]);
    if (familyOf[a] === familyOf[b] || keys[a].length === 0 || keys[b].length === 0) continue;
    const code = familyOf[a] * list.length + familyOf[b];
    const pair = pairs.get(code) ?? { count: 0, agreed: new Int32Array(mostPlaces ** 2) };
    pairs.set(code, pair);
    pair.count++;
    for (const [p, key] of keys[a].entries())
      for (const [q, other] of keys[b].entries()) if (key === other) pair.agreed[p * mostPlaces + q]++;
  }
  return [...pairs]
    .flatMap(([code, { count, agreed }]) =>
      Array.from(agreed, (times, places) => ({
        first: Math.floor(code / list.length) * mostPlaces + Math.floor(places / mostPlaces),
        second: (code % list.length) * mostPlaces + (places % mostPlaces),
        share: times / count,
      })).filter(({ share }) => share >= leastAgreement),
    )
    .sort((a, b) => b.share - a.share);
}
