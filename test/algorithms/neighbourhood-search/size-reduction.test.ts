import { expect, test } from "vitest";
import { sizeReduction } from "../../../src/algorithms/neighbourhood-search/size-reduction.js";
import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import type { ModelSolution } from "../../../src/solvers/solution.js";

const coins = [10, 6, 15, 31];

/** Pays an amount with the fewest coins. Level k knows the first k + 1 kinds. */
const paying = (amount: number) => (level: number) => {
  const model = new Model();
  const count = model.integers("count", [level + 1]);
  model.constrain("amount", sum(level + 1, (k) => count(k).times(coins[k])).eq(amount));
  model.minimize(sum(count));
  const read = (solution: ModelSolution) => [...solution.columns];
  return { model, complete: level === coins.length - 1, read };
};

test("widens until the model is feasible, and takes no bound from a reduced model", async () => {
  const result = await sizeReduction(paying(31));
  expect(result).toMatchObject({
    status: "feasible",
    solution: [1, 1, 1],
    bound: null,
    details: { widenings: 2 },
  });
});

test("only the complete model proves infeasibility", async () => {
  expect((await sizeReduction(paying(29))).status).toBe("infeasible");
  const partial = await sizeReduction((level) => (level < 2 ? paying(31)(level) : undefined));
  expect(partial).toMatchObject({ status: "unknown", message: expect.stringContaining("may not be") });
});

test("the complete model proves optimality", async () => {
  expect(await sizeReduction(() => paying(31)(3))).toMatchObject({ status: "optimal", objective: 1 });
});
