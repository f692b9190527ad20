import { expect, test } from "vitest";
import { indices } from "../../src/collections/arrays.js";
import type { Metric } from "../../src/geometry/metrics.js";
import { nearestSites, SiteIndex } from "../../src/geometry/neighbours.js";
import { selectByKey, sortByKey } from "../../src/geometry/select.js";
import { distanceFunction, matrixSpace, pointSpace, transpose } from "../../src/geometry/space.js";
import { Random } from "../../src/runtime/random.js";

const metrics: Metric[] = [
  "euclidean",
  "floor",
  "round",
  "ceil",
  "att",
  "squared",
  "manhattan",
  "haversine",
  "geo",
];

test.each(metrics)("nearest and radius queries agree with a plain scan under the %s metric", (metric) => {
  const random = new Random(3);
  for (const dimension of ["haversine", "geo"].includes(metric) ? [2] : [1, 2, 5, 20]) {
    // Few distinct values, so that points repeat and distances tie.
    const points = (count: number) =>
      new Float64Array(count * dimension).map(() => 9 * random.integer(-9, 9));
    const space = pointSpace(metric, dimension, points(20), points(150));
    const distance = distanceFunction(space);
    const among = random.sample(150, 100);
    const { width, distances } = nearestSites(space, 17, among);
    const index = new SiteIndex(space, among);
    const [sites, lengths] = [new Int32Array(100), new Float64Array(100)];
    for (let client = 0; client < 20; client++) {
      const sorted = Float64Array.from(among, (site) => distance(client, site)).sort();
      for (let k = 0; k < width; k++) expect(distances[client * width + k]).toBeCloseTo(sorted[k], 6);
      const found = index.withinInto(client, sorted[40], sites, lengths);
      expect(found).toBe(sorted.filter((length) => length < sorted[40]).length);
    }
  }
});

test.each(["euclidean", "manhattan"] as const)(
  "a %s radius query loses no near point far from the origin",
  (metric) => {
    const random = new Random(4);
    const points = new Float64Array(600).map((_, at) => (at % 2 ? 0.1 : 1e9) + 1e-5 * random.next());
    const space = pointSpace(metric, 2, points);
    const distance = distanceFunction(space);
    const index = new SiteIndex(space);
    const [sites, lengths] = [new Int32Array(300), new Float64Array(300)];
    for (let client = 0; client < 300; client++) {
      for (const radius of [0, 3e-6, Infinity]) {
        const found = sites.slice(0, index.withinInto(client, radius, sites, lengths));
        expect(found.sort()).toEqual(indices(300).filter((site) => distance(client, site) < radius));
      }
    }
  },
);

test("forbidden pairs are no neighbours, and a matrix can be turned", () => {
  const space = matrixSpace(2, 3, Float64Array.of(5, Infinity, 1, 2, 3, 4));
  expect([...nearestSites(space, 3).sites]).toEqual([2, 0, -1, 0, 1, 2]);
  expect(distanceFunction(transpose(space))(2, 1)).toBe(4);
});

test("a degree along the equator is 111.2 km", () => {
  expect(
    distanceFunction(pointSpace("haversine", 2, Float64Array.of(179.5, 0, -179.5, 0)))(0, 1),
  ).toBeCloseTo(111.195, 2);
});

test("sorting and selecting keep items with their keys", () => {
  const random = new Random(5);
  for (const count of [1, 2, 17, 300]) {
    const original = new Float64Array(count).map(() => (random.next() < 0.1 ? -Infinity : random.below(20)));
    const [keys, items, rank] = [original.slice(), indices(count), random.below(count)];
    selectByKey(keys, items, rank, 0, count);
    expect(keys[rank]).toBe(original.toSorted()[rank]);
    sortByKey(keys, items, 0, count);
    expect(keys).toEqual(original.toSorted());
    expect(Float64Array.from(items, (item) => original[item])).toEqual(keys);
  }
});
