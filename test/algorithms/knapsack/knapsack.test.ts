import { expect, test } from "vitest";
import { Knapsack } from "../../../src/algorithms/knapsack/knapsack.js";
import { Random } from "../../../src/runtime/random.js";

function randomCase(random: Random) {
  const whole = random.next() < 0.5;
  const correlated = random.next() < 0.5;
  const items = Array.from({ length: random.below(12) }, () => {
    const weight = whole ? random.below(12) : random.uniform(0, 12);
    return { weight, profit: correlated ? weight + random.below(2) : random.uniform(-2, 10) };
  });
  const capacity = random.below(40);
  let optimum = 0;
  for (let subset = 0; subset < 1 << items.length; subset++) {
    const taken = items.filter((_, k) => (subset >> k) & 1);
    if (total(taken, "weight") <= capacity) optimum = Math.max(optimum, total(taken, "profit"));
  }
  return { items, capacity, optimum };
}

const total = (items, field) => items.reduce((sum, item) => sum + item[field], 0);

test.each([
  { name: "is exact", effort: 50_000, tolerance: 0, shortfall: 0 },
  { name: "stays within a tolerance", effort: 50_000, tolerance: 0.7, shortfall: 0.7 },
  { name: "keeps a valid bound when it gives up", effort: 3, tolerance: 0, shortfall: Infinity },
])("the knapsack $name, against enumeration", ({ effort, tolerance, shortfall }) => {
  const random = new Random(effort);
  const knapsack = new Knapsack(12, effort);
  for (let round = 0; round < 500; round++) {
    const { items, capacity, optimum } = randomCase(random);
    knapsack.clear();
    for (const [label, item] of items.entries()) knapsack.add(label, item.profit, item.weight);
    knapsack.solve(capacity, tolerance);
    const packed = Array.from(knapsack.packed.subarray(0, knapsack.packedCount), (label) => items[label]);
    expect(total(packed, "weight")).toBeLessThanOrEqual(capacity + 1e-9);
    expect(total(packed, "profit")).toBeCloseTo(knapsack.value, 9);
    expect(knapsack.upperBound).toBeGreaterThanOrEqual(optimum - 1e-9);
    expect(knapsack.upperBound - knapsack.value).toBeLessThanOrEqual(shortfall + 1e-9);
  }
});
