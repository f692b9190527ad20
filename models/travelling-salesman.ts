// The symmetric travelling salesman problem with the subtour rows of Dantzig, Fulkerson and Johnson (1954). There is a
// row for every set of cities, so they are found as they are needed.
//
//   npx matheur solve model models/travelling-salesman.ts
import { Model, type SeparationPoint, sum } from "matheur";

/** `distances` is a symmetric matrix for three cities or more. */
export function travellingSalesman(distances: readonly (readonly number[])[]) {
  const { model, use, subtours } = twoEdgesEach(distances);
  model.lazy("subtours", subtours);
  model.cuts("subtours", subtours);
  return { model, use };
}

/** The model without its subtour rows, and the rule that finds them. */
export function twoEdgesEach(distances: readonly (readonly number[])[]) {
  const n = distances.length;
  const model = new Model("travelling-salesman");
  const use = model.binaries("use", [n, n], { where: (i, j) => i < j });
  const edges = use.keys();
  model.minimize(sum(edges.map(([i, j]) => use(i, j).times(distances[i][j]))));
  model.constrain("degree", [n], (i) =>
    sum(n, (j) => (i === j ? 0 : use(Math.min(i, j), Math.max(i, j)))).eq(2),
  );

  // A tour has fewer edges within a set than the set has cities.
  const subtours = (point: SeparationPoint) => {
    const values = use.within(point.columns);
    const support = edges.flatMap(([i, j], k) => (values[k] > 1e-9 ? [[i, j, values[k]] as const] : []));
    return thinCuts(n, support).map((set) =>
      sum(set, set, (i, j) => (i < j ? use(i, j) : 0)).le(set.length - 1),
    );
  };
  return { model, use, subtours };
}

/**
 * Sets of cities that edges of a total weight below 2 join to the rest. These are the cuts of the phases of Stoer and
 * Wagner's (1997) algorithm, so a minimum cut is among them. Each is given by its smaller side.
 */
export function thinCuts(n: number, edges: readonly (readonly [number, number, number])[]): number[][] {
  const cities = Array.from({ length: n }, (_, city) => city);
  const groups = new Map(cities.map((city) => [city, [city]]));
  const links = cities.map(() => new Map<number, number>());
  const link = (a: number, b: number, weight: number) => {
    links[a].set(b, (links[a].get(b) ?? 0) + weight);
    links[b].set(a, (links[b].get(a) ?? 0) + weight);
  };
  for (const [i, j, weight] of edges) link(i, j, weight);

  const sets: number[][] = [];
  while (groups.size > 1) {
    // Order the groups so that each is the most tightly joined to those before it.
    const waiting = [...groups.keys()];
    const pull = new Float64Array(n);
    let [previous, last] = [-1, -1];
    while (waiting.length > 0) {
      let next = 0;
      for (let k = 1; k < waiting.length; k++) if (pull[waiting[k]] > pull[waiting[next]]) next = k;
      [previous, last] = [last, waiting.splice(next, 1)[0]];
      for (const [other, weight] of links[last]) pull[other] += weight;
    }
    const set = groups.get(last) ?? [];
    if (pull[last] < 2 - 1e-4)
      sets.push(2 * set.length <= n ? set : cities.filter((city) => !set.includes(city)));
    groups.set(previous, [...(groups.get(previous) ?? []), ...set]);
    groups.delete(last);
    for (const [other, weight] of links[last]) {
      links[other].delete(last);
      if (other !== previous) link(previous, other, weight);
    }
  }
  return sets;
}

/** Rounded Euclidean distances, as in TSPLIB. */
export function distancesOf(cities: readonly (readonly [number, number])[]): number[][] {
  return cities.map(([x, y]) => cities.map(([u, v]) => Math.round(Math.hypot(x - u, y - v))));
}

/** Three clusters, each of which would like a tour of its own. */
export const cities = [
  [0, 0],
  [10, 4],
  [3, 12],
  [60, 5],
  [72, 0],
  [68, 14],
  [30, 55],
  [41, 60],
  [33, 68],
] as const;

export default (): Model => travellingSalesman(distancesOf(cities)).model;
