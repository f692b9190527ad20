// Capacitated p-median with must-link and cannot-link pairs: some stores have to share a depot, and some must not.
//
//   npx matheur solve model models/linked-clusters.ts
import { Model, sum } from "matheur";

export interface Store {
  readonly x: number;
  readonly y: number;
  readonly demand: number;
}

export interface Clustering {
  readonly stores: Readonly<Record<string, Store>>;
  readonly p: number;
  readonly capacity: number;
  readonly together: readonly (readonly [string, string])[];
  readonly apart: readonly (readonly [string, string])[];
}

export function linkedClusters({ stores, p, capacity, together, apart }: Clustering) {
  const names = Object.keys(stores);
  const distance = (i: string, j: string) => Math.hypot(stores[i].x - stores[j].x, stores[i].y - stores[j].y);

  const model = new Model("linked-clusters");
  const open = model.binaries("open", [names]);
  const assign = model.binaries("assign", [names, names]);

  model.minimize(sum(names, names, (i, j) => assign(i, j).times(distance(i, j))));
  model.constrain("depots", sum(open).eq(p));
  model.constrain("served", [names], (i) => sum(names, (j) => assign(i, j)).eq(1));
  model.constrain("load", [names], (j) =>
    sum(names, (i) => assign(i, j).times(stores[i].demand)).le(open(j).times(capacity)),
  );
  model.constrain("opened", [names, names], (i, j) => assign(i, j).le(open(j)));
  // A set of pairs gives the rule two arguments.
  model.constrain("together", [together, names], (a, b, j) => assign(a, j).eq(assign(b, j)));
  model.constrain("apart", [apart, names], (a, b, j) => assign(a, j).plus(assign(b, j)).le(open(j)));
  return { model, assign };
}

export const data: Clustering = {
  stores: {
    harbour: { x: 0, y: 0, demand: 2 },
    market: { x: 3, y: 4, demand: 3 },
    station: { x: 6, y: 0, demand: 2 },
    mill: { x: 14, y: 1, demand: 1 },
    bridge: { x: 17, y: 5, demand: 3 },
    school: { x: 20, y: 1, demand: 2 },
    tower: { x: 10, y: 9, demand: 2 },
  },
  p: 2,
  capacity: 9,
  together: [["station", "mill"]],
  apart: [["harbour", "market"]],
};

export default (): Model => linkedClusters(data).model;
