// The p-median problem as ReVelle and Swain (1970) wrote it: open p of the points as medians, and serve every
// point from one of them at the least total distance.
//
//   npx matheur solve model models/p-median.ts
import { Model, sum } from "matheur";

export function pMedian(points: number, p: number, distance: (i: number, j: number) => number) {
  const model = new Model("p-median");
  // assign(j, j) doubles as "j is a median".
  const assign = model.binaries("assign", [points, points]);

  model.minimize(sum(points, points, (i, j) => assign(i, j).times(distance(i, j))));
  model.constrain("medians", sum(points, (j) => assign(j, j)).eq(p));
  model.constrain("served", [points], (i) => sum(points, (j) => assign(i, j)).eq(1));
  model.constrain("open", [points, points], (i, j) => i !== j && assign(i, j).le(assign(j, j)));
  return { model, assign };
}

// Three villages along a road. Their middle houses serve them at a total distance of 3 + 4 + 7.
export default function example(): Model {
  const houses = [0, 1, 3, 20, 22, 24, 50, 55, 57];
  return pMedian(houses.length, 3, (i, j) => Math.abs(houses[i] - houses[j])).model;
}
