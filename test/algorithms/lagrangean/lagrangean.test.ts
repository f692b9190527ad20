import { expect, test } from "vitest";
import { solveLagrangeanDual } from "../../../src/algorithms/lagrangean/lagrangean.js";

// Profits 10, 7, 4 and weights 4, 4, 4 within a capacity of 6: the linear optimum is 10 + 7 / 2, at a price of 7 / 4.
const knapsack = (sign: number) => ({
  sense: sign > 0 ? ("maximize" as const) : ("minimize" as const),
  rows: ["le" as const],
  solve([price]: Float64Array) {
    const primal = [10, 7, 4].map((profit) => Number(profit - sign * price * 4 > 0));
    const slack = 6 - 4 * (primal[0] + primal[1] + primal[2]);
    const objective = sign * (10 * primal[0] + 7 * primal[1] + 4 * primal[2]);
    const feasible = slack >= 0 ? { solution: primal, objective } : undefined;
    return { value: objective + price * slack, slack: [slack], primal, feasible };
  },
});

test.each([
  ["volume", 1],
  ["volume", -1],
  ["subgradient", 1],
  ["subgradient", -1],
] as const)("the %s method reaches the linear optimum in direction %d", async (method, sign) => {
  const result = await solveLagrangeanDual(knapsack(sign), { method });
  expect(sign * result.bound!).toBeGreaterThanOrEqual(13.5 - 1e-9);
  expect(result.bound).toBeCloseTo(sign * 13.5, 2);
  expect(result.multipliers[0]).toBeCloseTo(sign * 1.75, 2);
  expect(result).toMatchObject({ status: "feasible", objective: sign * 10, solution: [1, 0, 0] });
  expect(result.average[1]).toBeCloseTo(0.5, 0);
});

test.each(["volume", "subgradient"] as const)(
  "an asynchronous subproblem takes the same %s steps",
  async (method) => {
    const direct = knapsack(1);
    const solve = (prices: Float64Array) =>
      new Promise<ReturnType<typeof direct.solve>>((resolve) =>
        setImmediate(() => resolve(direct.solve(prices))),
      );
    const [waited, plain] = [
      await solveLagrangeanDual({ ...direct, solve }, { method }),
      await solveLagrangeanDual(direct, { method }),
    ];
    expect(waited.bound).toBeCloseTo(13.5, 2);
    expect([waited.multipliers, waited.details]).toEqual([plain.multipliers, plain.details]);
  },
);

test("a slack row keeps a zero multiplier", async () => {
  const result = await solveLagrangeanDual({
    rows: ["ge"],
    solve: ([price]) => ({ value: 3 - price, slack: [-1] }),
  });
  expect([result.bound, result.multipliers[0]]).toEqual([3, 0]);
});

test("a subproblem's mistakes are named", async () => {
  const rows = ["eq", "eq"] as const;
  await expect(solveLagrangeanDual({ rows, solve: () => ({ value: 0, slack: [1] }) })).rejects.toThrow(
    "1 slacks for 2",
  );
  await expect(solveLagrangeanDual({ rows, solve: () => ({ value: NaN, slack: [1, 1] }) })).rejects.toThrow(
    "not a number",
  );
});

test.each([
  [{ rows: ["<="] }, {}, /"<=" is not a kind of row/],
  [{ sense: "max" }, {}, /"max" is not a sense/],
  [{ solve: async () => undefined }, {}, /must return \{ value, slack \}/],
  [{}, { shrink: 1 }, /"shrink" must be above 0 and below 1/],
])("a setting that would give a false bound or no end is refused (%#)", async (change, options, message) => {
  const relaxation = { rows: ["le"], solve: () => ({ value: 0, slack: [0] }), ...change };
  await expect(solveLagrangeanDual(relaxation as never, options)).rejects.toThrow(message);
});
