import { type Project, topologicalOrder } from "../instance.js";
import type { NumberedMode } from "../timing.js";
import type { Windows } from "./windows.js";

/** The pairs i < j of activities that no path of precedences joins. */
export function freePairs(project: Project): [number, number][] {
  const { activities } = project;
  const later = activities.map(({ successors }) => new Set(successors));
  for (const k of topologicalOrder(project).reverse()) {
    for (const next of activities[k].successors) for (const beyond of later[next]) later[k].add(beyond);
  }
  const all = [...activities.keys()];
  return all.flatMap((i) =>
    all.filter((j) => i < j && !later[i].has(j) && !later[j].has(i)).map((j): [number, number] => [i, j]),
  );
}

/**
 * The sets of two or three free activities, each in a mode, that together exceed a capacity while no smaller set among
 * them does. A set lists pairs of an activity and a mode, by rising activity.
 */
export function overloadingSets(
  { activities, capacities }: Project,
  { modes }: Windows,
  pairs: readonly (readonly [number, number])[],
): [number, number][][] {
  const partners = activities.map(() => new Set<number>());
  for (const [i, j] of pairs) partners[i].add(j);
  const overload = (...set: NumberedMode[]): boolean =>
    capacities.some((capacity, k) => set.reduce((total, { demands }) => total + demands[k], 0) > capacity);
  const sets: [number, number][][] = [];
  for (const [i, j] of pairs) {
    const thirds = [...partners[j]]
      .filter((h) => partners[i].has(h))
      .flatMap((h) => modes[h].map((c) => ({ h, c })));
    for (const a of modes[i]) {
      for (const b of modes[j]) {
        const pair: [number, number][] = [
          [i, a.index],
          [j, b.index],
        ];
        if (overload(a, b)) {
          sets.push(pair);
          continue;
        }
        for (const { h, c } of thirds) {
          if (overload(a, b, c) && !overload(a, c) && !overload(b, c)) sets.push([...pair, [h, c.index]]);
        }
      }
    }
  }
  return sets;
}
