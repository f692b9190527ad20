import { describe, expect, test } from "vitest";
import { type Expand, type NodeOrder, TreeSearch } from "../../../src/algorithms/tree-search/tree-search.js";
import { Random } from "../../../src/runtime/random.js";
import { Run } from "../../../src/runtime/run.js";

/** Choose items of a given total weight at the best total value. A node is the list of decisions so far. */
function subsetProblem(seed: number, direction: 1 | -1) {
  const random = new Random(seed);
  const items = Array.from({ length: 9 }, () => ({
    weight: random.integer(1, 9),
    value: random.integer(-20, 20),
  }));
  const target = random.integer(1, 50);
  const total = (taken: number[], of: "weight" | "value") =>
    taken.reduce((sum, take, k) => sum + take * items[k][of], 0);
  const hope = (taken: number[]) =>
    total(taken, "value") +
    items.slice(taken.length).reduce((sum, { value }) => sum + (direction * value < 0 ? value : 0), 0);

  let optimum = direction * Infinity;
  for (let mask = 0; mask < 2 ** items.length; mask++) {
    const taken = items.map((_, k) => (mask >> k) & 1);
    const value = total(taken, "value");
    if (total(taken, "weight") === target && direction * value < direction * optimum) optimum = value;
  }
  const expand =
    (run: Run<number[]>): Expand<number[]> =>
    (taken) => {
      if (taken.length < items.length) {
        return [1, 0].map((take) => ({ node: [...taken, take], bound: hope([...taken, take]) }));
      }
      if (total(taken, "weight") === target) run.record(taken, total(taken, "value"));
      return [];
    };
  return { optimum, expand };
}

describe.each<NodeOrder>(["depth-first", "best-first", "diving"])("%s", (order) => {
  test.each([1, -1] as const)("agrees with enumeration in direction %i, pausing often", async (direction) => {
    const statuses = new Set<string>();
    for (let seed = 1; seed <= 25; seed++) {
      const { optimum, expand } = subsetProblem(seed, direction);
      const run = new Run<number[]>({}, { sense: direction === 1 ? "minimize" : "maximize" });
      const tree = new TreeSearch<number[]>(run, [], { order, mostOpen: seed % 2 ? 4 : undefined });
      for (let pause = 7; !(await tree.search(expand(run), () => tree.nodes < pause)); pause += 7) {
        expect(direction * run.bound).toBeLessThanOrEqual(direction * optimum);
      }
      const { status, objective } = run.result();
      statuses.add(status);
      expect(objective).toBe(Number.isFinite(optimum) ? optimum : null);
    }
    expect(statuses).toEqual(new Set(["optimal", "infeasible"]));
  });
});

test("an iteration is a node", async () => {
  const run = new Run<number[]>({ iterations: 3 });
  const tree = new TreeSearch<number[]>(run, []);
  expect(await tree.search(subsetProblem(1, 1).expand(run))).toBe(false);
  expect(tree.nodes).toBe(3);
  expect(run.result()).toMatchObject({ status: "unknown", stoppedBy: "iterations" });
});

test("a partial tree proves nothing about the run", async () => {
  const run = new Run<number[]>();
  expect(await new TreeSearch(run, 0, { partial: true }).search(() => [])).toBe(true);
  expect(run.result()).toMatchObject({ status: "unknown", bound: null });
});
