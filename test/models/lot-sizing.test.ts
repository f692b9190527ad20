import { expect, test } from "vitest";
import { planByLocalBranching, planByWindows } from "../../models/lot-sizing.js";

// The example of Wagner and Whitin (1958), whose optimum is 864. The capacity does not bind.
const plant = {
  demands: [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56],
  setupCosts: [85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114],
  holdingCost: 1,
  capacity: 200,
};

test("windows of six periods reach the optimum, under a valid bound", async () => {
  const result = await planByWindows(plant, 6);
  expect(result.objective).toBeCloseTo(864, 5);
  expect(result.bound).toBeLessThanOrEqual(864 + 1e-6);
});

test("local branching proves it", async () => {
  const result = await planByLocalBranching(plant);
  expect(result.objective).toBeCloseTo(864, 5);
  expect(result.status).toBe("optimal");
});
