import { expect, test } from "vitest";
import { boundInline, solveInline } from "../../../support/solve.js";
import { tinyCase } from "./tiny.js";

test.each(["strong", "weak"])(
  "the %s model agrees with enumeration under every option",
  async (formulation) => {
    for (let seed = 1; seed <= 120; seed++) {
      const { instance, optimum } = await tinyCase(seed);
      const result = await solveInline(instance, { method: "mip", formulation });
      expect(result.status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
      if (optimum === Infinity) continue;
      expect(result.objective, `seed ${seed}`).toBeCloseTo(optimum, 6);
      const { bound } = await boundInline(instance, { method: "lp", formulation });
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-6);
    }
  },
);
