// Capacitated p-center: open p sites so that the longest trip of any client is as short as it can be.
//
//   npx matheur solve model models/capacitated-p-center.ts
import { Model, sum } from "matheur";

export interface Coverage {
  /** By client, then by site. */
  readonly distances: readonly (readonly number[])[];
  readonly demands: readonly number[];
  readonly capacities: readonly number[];
  readonly p: number;
}

export function pCenter({ distances, demands, capacities, p }: Coverage) {
  const [clients, sites] = [demands.length, capacities.length];
  const model = new Model("capacitated-p-center");
  const open = model.binaries("open", [sites]);
  const assign = model.binaries("assign", [clients, sites]);

  // A maximum that is minimised costs one row for each trip, and no binaries.
  const trips = distances.map((row, i) => sum(sites, (j) => assign(i, j).times(row[j])));
  model.minimize(model.max(trips, "radius"));
  model.constrain("sites", sum(open).le(p));
  model.constrain("served", [clients], (i) => sum(sites, (j) => assign(i, j)).eq(1));
  model.constrain("load", [sites], (j) =>
    sum(clients, (i) => assign(i, j).times(demands[i])).le(open(j).times(capacities[j])),
  );
  return { model, open, assign };
}

export const data: Coverage = {
  distances: [
    [2, 9, 14, 7],
    [4, 6, 11, 8],
    [5, 3, 9, 12],
    [10, 2, 5, 13],
    [13, 7, 3, 9],
    [8, 12, 6, 2],
  ],
  demands: [3, 4, 2, 5, 3, 4],
  capacities: [9, 11, 10, 12],
  p: 2,
};

export default (): Model => pCenter(data).model;
