import { expect, test } from "vitest";
import { checkSolution, createInstance, readInstance } from "../../../../src/index.js";
import { solveInline } from "../../../support/solve.js";

const line = { points: [[0], [1], [5], [7]], demands: [1, 2, 3, 4], capacity: 7, p: 2 };
const good = { medians: [0, 2], assignment: [0, 0, 2, 2] };

test("the optimum of Gnägi and Baumann's example has the published cost", async () => {
  const instance = await readInstance("cpmp", "instances/stores15.txt");
  const assignment = [4, 11, 4, 4, 12, 13, 13, 12, 11, 4, 11, 12, 13, 11, 11].map((store) => store - 1);
  const { objective, violations } = await checkSolution(instance, { medians: [3, 10, 11, 12], assignment });
  expect(violations).toEqual([]);
  expect(objective).toBeCloseTo(229.3668, 4);
});

test("weights and opening costs enter the objective", async () => {
  const instance = await createInstance("cpmp", { ...line, weighted: true, openingCosts: [100, 0, 10, 0] });
  expect(await checkSolution(instance, good)).toEqual({ objective: 2 + 8 + 110, violations: [] });
});

test.each([
  [{}, { ...good, medians: [0, 2, 3] }, "There are 3 medians, but p is 2."],
  [{}, { ...good, medians: [0, 0] }, "The medians list site 0 twice."],
  [{}, { ...good, assignment: [0, 1, 2, 2] }, "client 1 to site 1, which is not a median"],
  [{}, { ...good, assignment: [0, 2, 2, 2] }, "The load of site 2 is 9, above its capacity of 7."],
  [{}, { ...good, assignment: [2, 0, 0, 2] }, "The median at site 0 does not serve itself."],
  [{}, { ...good, assignment: [0, 0, 2] }, "has 3 entries, but the instance has 4 clients"],
  [{}, { ...good, assignment: [0, 0, 2, 4] }, "uses site 4, but the sites are numbered 0 to 3"],
  [{ minLoad: 4 }, good, "The load of site 0 is 3, below the minimum of 4."],
  [{ mustOpen: [3], ids: ["a", "b", "c", "d"] }, good, 'leave out site "d", which must be open'],
])("the checker finds each fault: %#", async (options, solution, message) => {
  const { violations } = await checkSolution(await createInstance("cpmp", { ...line, ...options }), solution);
  expect(violations.join(" ")).toContain(message);
});

test("fractional demands that add up to the capacity fit", async () => {
  const instance = await createInstance("cpmp", {
    points: [[0], [1]],
    demands: [0.1, 0.2],
    capacity: 0.3,
    p: 1,
  });
  expect(await solveInline(instance)).toMatchObject({ status: "optimal", objective: 1 });
});

test.each([
  [
    { demands: [1, 2, 8, 1] },
    "The demand of client 2 is 8, more than any site can hold: the largest capacity is 7.",
  ],
  [
    { demands: [3, 3, 3, 7] },
    "Total demand is 16, which is 2 more than the 2 largest capacities together (14).",
  ],
  [{ demands: [4, 4, 4, 1] }, "3 clients have a demand above 3.5."],
  [{ minLoad: 6 }, "need a demand of 12, but there is only 10"],
  [{ demands: [1, 1, 2, 3], capacity: 3.9 }, "hold only 6 of the total demand of 7"],
  [{ demands: [1, 2, 2, 2], minLoad: 3.5 }, "need a demand of 8, but there is only 7"],
  [{ demands: [0, 0, 0, 5], minLoad: 1 }, "clients with any demand number only 1"],
  [{ demands: [3, 3, 3, 5] }, "A complete search found no way to serve every client."],
])("an infeasible instance says why: %#", async (options, message) => {
  const result = await solveInline(await createInstance("cpmp", { ...line, ...options }));
  expect(result.status).toBe("infeasible");
  expect(result.message).toContain(message);
});
