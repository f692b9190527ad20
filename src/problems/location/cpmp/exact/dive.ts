import { fractionality } from "../../../../runtime/tolerances.js";
import { siteShares } from "../cluster.js";
import type { Decision } from "./branching.js";
import type { MasterSolution } from "./master.js";
import type { Pair } from "./restrictions.js";
import { atLeast } from "./rows.js";
import { Support } from "./support.js";

/** Sets whose value is at least this part of the highest are fixed in the same step. */
const leastRelativeValue = 0.7;

/**
 * One step towards a solution: fixes the fractional sets of clients with the highest values, as many as lie well
 * apart from each other. Once the sets are whole, it opens a site.
 */
export function diveStep({ shares, noise }: MasterSolution, clientCount: number): Decision[] {
  const support = new Support({ shares, noise }, clientCount);
  const { values, members } = support;
  const order = [...values.keys()]
    .filter((set) => members[set].length > 0)
    .sort((a, b) => values[b] - values[a]);
  const affected = new Set<number>();
  const pairs: Pair[] = [];
  for (const set of order) {
    if (values[set] < leastRelativeValue * values[order[0]]) break;
    const around = neighbours(support, members[set]);
    if (around.some((client) => affected.has(client))) continue;
    for (const client of neighbours(support, around)) affected.add(client);
    const [first] = members[set];
    for (const second of around) {
      if (second !== first) pairs.push({ first, second, together: members[set].includes(second) });
    }
  }
  if (pairs.length > 0) return pairs;
  const split = [...siteShares(shares)]
    .filter(([, value]) => fractionality(value) > noise)
    .sort((a, b) => b[1] - a[1]);
  return split.slice(0, 1).map(([site]) => atLeast(Int32Array.of(site), 1));
}

/** These clients, and all that share a fractional set with any of them. */
function neighbours({ starts, sets, members }: Support, clients: Iterable<number>): number[] {
  const found = new Set<number>();
  for (const client of clients) {
    for (let at = starts[client]; at < starts[client + 1]; at++) {
      for (const other of members[sets[at]]) found.add(other);
    }
  }
  return [...found];
}
