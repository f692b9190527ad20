import { expect, test } from "vitest";
import { readInstance } from "../../../../../src/problems/instance.js";
import { dataFile, noData } from "../../../../support/data.js";
import { boundInline, solveInline } from "../../../../support/solve.js";
import { tinyCase } from "../tiny.js";

test.each([
  { branching: "assignments" },
  { branching: "assignments", starts: 0, subgradientSteps: 0, smoothing: 0.5 },
  { branching: "variables", starts: 0, subgradientSteps: 0 },
])("branch-and-price with %o agrees with enumeration", async (parameters) => {
  let branched = 0;
  for (let seed = 1; seed <= 70; seed++) {
    const { instance, input, optimum } = await tinyCase(seed);
    const solving = solveInline(instance, { method: "branch-and-price", parameters });
    if (input.minLoad) {
      await expect(solving).rejects.toThrow("minimum load");
      continue;
    }
    const { status, objective, details } = await solving;
    expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    expect(objective ?? Infinity, `seed ${seed}`).toBeCloseTo(optimum, 6);
    if (Number(details?.nodes) > 1) branched++;
  }
  expect(branched).toBeGreaterThan(0);
});

test("every variant of column generation ends at a valid bound that meets its master", async () => {
  const variants = [{}, { surrogate: false }, { start: "lagrangean" }];
  let tight = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    for (const variant of variants) {
      const parameters = { startColumns: 5, ...variant };
      const { status, bound, details } = await boundInline(instance, {
        method: "column-generation",
        parameters,
      });
      if (status === "infeasible") {
        expect(optimum, `seed ${seed}`).toBe(Infinity);
        continue;
      }
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-6);
      if (optimum === Infinity) continue;
      expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(Number(details?.master) * (1 - 2e-6) - 1e-9);
      if (bound! > optimum - 1e-4) tight++;
    }
  }
  expect(tight).toBeGreaterThan(40);
});

test.skipIf(noData).each([
  ["p550-3", 749, 751],
  ["p1650-1", 296, 298],
  ["p2050-7", 357, 358],
])("branch-and-price on %s has the paper's root bound and optimum", async (name, root, optimum) => {
  const instance = await readInstance("cpmp", dataFile(`ceselli/${name}.txt`));
  const result = await solveInline(instance, { method: "branch-and-price" });
  expect(result).toMatchObject({ status: "optimal", objective: optimum });
  expect(Math.ceil(Number(result.details?.rootBound) - 1e-6)).toBe(root);
});
