import { indices } from "../../../collections/arrays.js";
import { selectByKey } from "../../../geometry/select.js";
import type { Random } from "../../../runtime/random.js";

/** An array with 1 at the given positions. */
export function flags(length: number, positions: Iterable<number>): Uint8Array {
  const marked = new Uint8Array(length);
  for (const position of positions) marked[position] = 1;
  return marked;
}

/** The positions that do not hold 0. */
export function flagged(marked: ArrayLike<number>): number[] {
  const positions: number[] = [];
  for (let k = 0; k < marked.length; k++) if (marked[k] !== 0) positions.push(k);
  return positions;
}

/** The positions that hold 0. */
export function unflagged(marked: Uint8Array): number[] {
  return flagged(marked.map((mark) => Number(mark === 0)));
}

/** For each number below `count`, its place in `sites`, or −1. */
export function placesOf(sites: ArrayLike<number>, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  for (let place = 0; place < sites.length; place++) places[sites[place]] = place;
  return places;
}

/** The `count` sites of least key. */
export function leastByKey(keys: Float64Array, count: number): Int32Array {
  const sites = indices(keys.length);
  if (count < keys.length) selectByKey(keys.slice(), sites, count, 0, keys.length);
  return sites.slice(0, count).sort();
}

/** The sites that are flagged as required, and others at random to make up the count. */
export function randomSites(required: Uint8Array, count: number, random: Random): Int32Array {
  return leastByKey(
    Float64Array.from(required, (must) => (must ? -1 : random.next())),
    count,
  );
}
