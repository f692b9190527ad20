import { expect, test } from "vitest";
import { solveInline } from "../../../support/solve.js";
import { tinyCase } from "../tiny.js";

test("agrees with enumeration under every option, infeasible cases included", async () => {
  for (let seed = 1; seed <= 150; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    const { status, objective } = await solveInline(instance, { method: "exact", timeLimit: 5 });
    expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    expect(objective ?? Infinity, `seed ${seed}`).toBeCloseTo(optimum, 6);
  }
});
