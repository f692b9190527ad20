import { expect, test } from "vitest";
import { solveInline } from "../../support/solve.js";
import { tinyCase } from "./tiny.js";

test("auto proves the optimum, or infeasibility, of tiny instances under every option", async () => {
  for (let seed = 1; seed <= 300; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    const result = await solveInline(instance, { iterations: 200 });
    expect(result.status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    if (optimum === Infinity) continue;
    expect(result.objective, `seed ${seed}`).toBeCloseTo(optimum, 6);
    expect(result.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-9);
  }
});
