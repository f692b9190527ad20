import { describe, expect, test } from "vitest";
import { createInstance } from "../../../../src/problems/instance.js";
import { solveInline } from "../../../support/solve.js";

const points = [
  [0, 0],
  [1, 5],
  [2, 1],
  [9, 3],
  [10, 8],
  [11, 2],
  [4, 9],
  [6, 4],
];
const demands = [2, 3, 1, 4, 2, 3, 1, 2];

// Moving the points changes no cost, and a change of unit changes every cost alike.
describe.each([
  ["cpmp", "auto", { p: 3, capacity: 7 }],
  ["cpmp", "mip", { p: 3, capacity: 7 }],
  ["cpmp", "exact", { p: 3, capacity: 7 }],
  ["p-median", "auto", { p: 3 }],
  ["p-median", "exact", { p: 3 }],
] as const)("%s by %s", (problem, method, terms) => {
  const solveAt = async (unit: number, offset: number) => {
    const moved = points.map((point) => point.map((value) => value * unit + offset));
    const instance = await createInstance(problem, { points: moved, demands, ...terms });
    return solveInline(instance, { method, iterations: 50 });
  };

  test("has the same optimum with coordinates near 1e9 and with distances near 1e-9", async () => {
    const plain = await solveAt(1, 0);
    for (const [unit, offset] of [
      [1, 1e9],
      [1e8, 0],
      [1e-9, 0],
    ]) {
      const { objective, bound } = await solveAt(unit, offset);
      expect(objective! / unit).toBeCloseTo(plain.objective!, 6);
      expect(bound! / unit).toBeLessThanOrEqual(plain.objective! + 1e-6);
      expect(bound! / unit).toBeGreaterThan(0.95 * plain.bound!);
    }
  });
});
