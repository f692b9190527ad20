import { branchAndPrice, generateColumns } from "matheur";
import { expect, test } from "vitest";
import { cuttingStock } from "../../models/cutting-stock.js";

// The example of Chvátal's Linear Programming, chapter 13.
const orders = [
  { width: 45, quantity: 97 },
  { width: 36, quantity: 610 },
  { width: 31, quantity: 395 },
  { width: 14, quantity: 211 },
];

test("the relaxation needs 452.25 rolls", async () => {
  const result = await generateColumns(cuttingStock(100, orders));
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(452.25, 6);
});

test("453 rolls fill the orders", async () => {
  const result = await branchAndPrice(cuttingStock(100, orders));
  expect(result).toMatchObject({ status: "optimal", objective: 453 });
  const cut = orders.map(() => 0);
  for (const { column, value } of result.solution!.columns) {
    expect(column.data.reduce((width, count, i) => width + count * orders[i].width, 0)).toBeLessThanOrEqual(
      100,
    );
    for (const [i, count] of column.data.entries()) cut[i] += count * value;
  }
  for (const [i, { quantity }] of orders.entries()) expect(cut[i]).toBeGreaterThanOrEqual(quantity);
});

test("a piece wider than the roll cannot be cut", async () => {
  expect((await branchAndPrice(cuttingStock(40, orders))).status).toBe("infeasible");
});
