import { expect, test } from "vitest";
import { sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { defineSolver } from "../../src/solvers/define-solver.js";
import { solve } from "../../src/solvers/solve.js";
import { knapsack } from "./random-models.js";

const [best, poor] = [
  [1, 1, 0, 0],
  [1, 0, 0, 0],
];

test.each([{ status: "optimal", values: poor }, { status: "infeasible" }] as const)(
  "a presolve's false $status is put right by the second route",
  async (lie) => {
    const solver = defineSolver({
      name: "faulty",
      solve: (_, { tuning }) => (tuning?.presolve === false ? { status: "optimal", values: best } : lie),
    });
    expect(await solve(knapsack().model, { solver })).toMatchObject({ status: "optimal", objective: 23 });
  },
);

test("a point that fails the check is left out, with its claim", async () => {
  const solver = defineSolver({ name: "greedy", solve: () => ({ status: "optimal", values: [1, 1, 1, 1] }) });
  expect(await solve(knapsack().model, { solver })).toMatchObject({
    status: "unknown",
    bound: null,
    message: expect.stringContaining('Constraint "weight"'),
  });
});

test("a start outweighs a claim that it refutes", async () => {
  const solver = defineSolver({ name: "lazy", solve: () => ({ status: "optimal", values: poor }) });
  const result = await solve(knapsack().model, { solver, start: { "take[0]": 1, "take[1]": 1 } });
  expect(result).toMatchObject({ status: "feasible", objective: 23, bound: null });
});

test("javascript-lp-solver is not believed on Chvátal's cycling example", async () => {
  const model = new Model();
  const x = model.variables("x", [4]);
  const linear = (coefficients: number[]) => sum(4, (j) => x(j).times(coefficients[j]));
  model.maximize(linear([10, -57, -9, -24]));
  model.constrain("c1", linear([0.5, -5.5, -2.5, 9]).le(0));
  model.constrain("c2", linear([0.5, -1.5, -0.5, 1]).le(0));
  model.constrain("c3", x(0).le(1));
  expect(await solve(model, { solver: "javascript-lp-solver" })).toMatchObject({
    status: "optimal",
    objective: 1,
  });
});
