import { expect, test } from "vitest";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import { BoxProof } from "../../../../src/problems/location/cccp/auto/box-proof.js";
import { adoptBetterGroups } from "../../../../src/problems/location/cccp/auto/crossover.js";
import { Clusters } from "../../../../src/problems/location/cccp/clusters.js";
import { searchNeighbourhoods } from "../../../../src/problems/location/cccp/papers/brkga/neighbourhoods.js";
import { Random } from "../../../../src/runtime/random.js";
import { dataFile, noData } from "../../../support/data.js";
import { sourceOf } from "../../../support/files.js";
import { boundInline, solveInline } from "../../../support/solve.js";

/** Xu, Guo and Zeng (2022), Table 1, and the partition that their example starts from. */
const nine = {
  points: [8, 20, 10, 10, 11, 36, 13, 21, 16, 27, 19, 32, 20, 14, 28, 29, 32, 13],
  capacity: 4,
  p: 3,
};
const nineStart = [0, 0, 0, 2, 2, 2, 1, 2, 1];

type Input = { points: number[]; dimension: number; demands: number[]; capacity: number; p: number };

const pointSetOf = ({ points, dimension, demands, capacity, p }: Input) => ({
  points: Float64Array.from(points),
  demands: Float64Array.from(demands),
  limit: capacity,
  dimension,
  p,
});

/** A seeded case, with repeated points and zero demands among them. */
function randomCase(seed: number, count = 3 + (seed % 6), side = 12): Input {
  const random = new Random(seed);
  const p = random.integer(1, 3);
  const dimension = [2, 2, 1, 3][seed % 4];
  const demands = Array.from({ length: count }, () => random.below(6));
  const capacity = Math.ceil((demands.reduce((sum, each) => sum + each) / p) * random.uniform(1, 1.5));
  return {
    points: Array.from({ length: count * dimension }, () => random.below(side)),
    dimension,
    demands,
    capacity,
    p,
  };
}

function enumerate({ points, dimension, demands, capacity, p }: Input) {
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  const cost = (members: number[]) => {
    if (members.length === 0 || members.reduce((sum, k) => sum + demands[k], 0) > capacity) return Infinity;
    const centre = axes.map(
      (axis) => members.reduce((sum, k) => sum + points[k * dimension + axis], 0) / members.length,
    );
    return members.reduce(
      (sum, k) => sum + Math.hypot(...axes.map((axis) => points[k * dimension + axis] - centre[axis])),
      0,
    );
  };
  const split = (left: number[], clusters: number): number => {
    if (clusters === 1) return cost(left);
    let best = Infinity;
    for (let set = 1; set < 1 << left.length; set += 2) {
      const own = cost(left.filter((_, k) => (set >> k) & 1));
      if (own < best)
        best = Math.min(
          best,
          own +
            split(
              left.filter((_, k) => !((set >> k) & 1)),
              clusters - 1,
            ),
        );
    }
    return best;
  };
  return split([...demands.keys()], p);
}

test("the checker recomputes the paper's example and names each fault", async () => {
  const instance = await createInstance("cccp", nine);
  const violations = async (assignment: number[]) =>
    (await checkSolution(instance, { assignment })).violations.join(" ");
  expect((await checkSolution(instance, { assignment: nineStart })).objective).toBeCloseTo(66.3058, 4);
  expect(await violations(nineStart)).toBe("");
  expect(await violations([0, 0, 0, 0, 0, 2, 2, 2, 2])).toMatch(
    /cluster 0 is 5, above the capacity of 4.*Cluster 1 is empty/,
  );
  expect(await violations(nineStart.with(0, 3))).toMatch(/uses cluster 3/);
  expect(await violations([0])).toMatch(/1 entries/);
});

test("the inexact and the exact search take the steps of the paper's example", () => {
  const clusters = new Clusters(
    pointSetOf({ ...nine, dimension: 2, demands: new Array(9).fill(1) }),
    nineStart,
  );
  searchNeighbourhoods(clusters, { exact: false, iterative: true }, () => false);
  expect(clusters.total).toBeCloseTo(52.2147, 4);
  searchNeighbourhoods(clusters, { exact: true, iterative: true }, () => false);
  expect(clusters.total).toBeCloseTo(49.7849, 4);
});

test("shifts and swaps together, or one after the other, end at different local optima of both", () => {
  const search = (seed: number, iterative: boolean) => {
    const random = new Random(seed);
    const points = Array.from({ length: 40 }, () => [random.below(100), random.below(100)]);
    const start = points.map((_, k) => k % 5);
    const clusters = new Clusters(
      pointSetOf({
        ...nine,
        points: points.flat(),
        dimension: 2,
        p: 5,
        capacity: 9,
        demands: new Array(40).fill(1),
      }),
      start,
    );
    searchNeighbourhoods(clusters, { exact: true, iterative }, () => false);
    const { total } = clusters;
    searchNeighbourhoods(clusters, { exact: true, iterative: !iterative }, () => false);
    expect(clusters.total).toBe(total);
    return total;
  };
  expect([1, 2, 3].map((seed) => search(seed, false))).not.toEqual(
    [1, 2, 3].map((seed) => search(seed, true)),
  );
});

test.each(["auto", "brkga", "gnagi-baumann"])(
  "%s solves the paper's example, and repeats itself",
  async (method) => {
    const instance = await createInstance("cccp", nine);
    const result = await solveInline(instance, { method, iterations: 3 });
    // Medians are not centroids, so the conversion need not be optimal.
    expect(result.objective).toBeLessThan(method === "gnagi-baumann" ? 53 : 49.785);
    expect(result.solution).toHaveProperty("centres.length", 3);
    expect((await solveInline(instance, { method, iterations: 3 })).solution).toEqual(result.solution);
  },
);

test("auto finds the enumerated optimum, and no bound passes it", async () => {
  for (let seed = 1; seed <= 40; seed++) {
    const input = randomCase(seed);
    const instance = await createInstance("cccp", input);
    const optimum = enumerate(input);
    const result = await solveInline(instance, { iterations: 3 });
    expect(result.objective ?? Infinity, `seed ${seed}`).toBeCloseTo(optimum, 6);
    const { bound } = await boundInline(instance, { iterations: 2 });
    if (optimum < Infinity) expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-9);
  }
});

test("the proof makes a valid bound of any multipliers", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const input = randomCase(seed);
    if (input.dimension > 2) continue;
    const random = new Random(seed);
    const proof = new BoxProof(
      pointSetOf(input),
      Float64Array.from(input.demands, () => random.uniform(-2, 9)),
      random.uniform(0, 9),
    );
    expect(proof.cover(() => false)).toBe(true);
    expect(proof.bound, `seed ${seed}`).toBeLessThanOrEqual(enumerate(input) + 1e-9);
  }
});

test("large clusters without spare capacity are balanced, and the bound is near", async () => {
  const { points } = randomCase(4, 300, 1000);
  const instance = await createInstance("cccp", { points, capacity: 50, p: 6 });
  const start = { assignment: Array.from({ length: 300 }, (_, point) => point % 6) };
  expect((await solveInline(instance, { start, iterations: 2 })).gap).toBeLessThan(0.05);
});

test("a merge takes the better half of each of two partitions", () => {
  const pointSet = pointSetOf({
    points: [0, 1, 5, 6, 100, 101, 105, 106],
    dimension: 1,
    demands: new Array(8).fill(1),
    capacity: 2,
    p: 4,
  });
  const best = new Clusters(pointSet, [0, 0, 1, 1, 2, 3, 2, 3]);
  adoptBetterGroups(best, new Clusters(pointSet, [3, 2, 3, 2, 0, 0, 1, 1]));
  expect(best.total).toBe(4);
});

test.each([
  ["x,y,capacity\n0,0,3\n1,1,4\n", /capacities differ/],
  ["latitude,longitude,capacity\n50,8,3\n51,9,3\n", /Centroids need a plane/],
  ["2 1\n0 1\n1 0\n1 1\n5 5\n", /need coordinates/],
])("data without centroids is refused: %j", async (text, message) => {
  await expect(readInstance("cccp", sourceOf(text), { p: 1 })).rejects.toThrow(message);
});

test.skipIf(noData)("auto reaches the best-known value of SJC1", async () => {
  const result = await solveInline(await readInstance("cccp", dataFile("sjc/SJC1.dat")), { iterations: 10 });
  expect(result.objective).toBeCloseTo(17359.75, 2);
});

test.skipIf(noData)("SJC324 is infeasible as published", async () => {
  const result = await solveInline(await readInstance("cccp", dataFile("cccp/SJC324_25.dat")));
  expect(result.status).toBe("infeasible");
});

test.each([
  [{ minLoad: 1 }, "minimum load"],
  [{ weighted: true }, "not weighted"],
  [{ metric: "manhattan" }, "not manhattan"],
])("a JSON file's %o is refused", async (term, words) => {
  const text = JSON.stringify({ points: [0, 0, 1, 1], demands: [1, 1], p: 1, capacity: 2, ...term });
  await expect(readInstance("cccp", sourceOf(text))).rejects.toThrow(words);
});

test("the proof ends where coinciding points have multipliers below the coordinates' precision", () => {
  const points = Float64Array.of(1, 0, 1, 0, 1, 2, 1, 2, 0, 1).map((each) => each + 1e9);
  const pointSet = { points, dimension: 2, demands: new Float64Array(5).fill(1), limit: 2, p: 3 };
  const proof = new BoxProof(pointSet, new Float64Array(5).fill(1e-32), 1e-32);
  let boxes = 0;
  expect(proof.cover(() => ++boxes > 2000)).toBe(true);
  expect(proof.bound).toBeLessThanOrEqual(1e-30);
});
