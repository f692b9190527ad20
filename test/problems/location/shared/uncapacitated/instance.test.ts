import { expect, test } from "vitest";
import { loadProblem } from "../../../../../src/problems/catalogue.js";
import { checkSolution, createInstance, readInstance } from "../../../../../src/problems/instance.js";
import { Random } from "../../../../../src/runtime/random.js";
import { sourceOf } from "../../../../support/files.js";
import { solveInline } from "../../../../support/solve.js";

const distances = [
  [0, 4, 9],
  [5, 0, Infinity],
  [7, 2, 0],
];

test.each([
  [{ distances, p: 0 }, "p is 0, but must be from 1 to the number of sites, 3"],
  [{ distances, p: 4 }, "p is 4, but must be from 1 to the number of sites, 3"],
  [{ distances }, "The number of sites to open is missing"],
  [{ distances: [[1, -2]], p: 1 }, "from client 0 to site 1 is -2, but cannot be negative"],
  [{ distances: [[1], [null]], ids: ["a", "b"], p: 1 }, 'No site can reach client "b"'],
  [{ distances, p: 1, weighted: true }, "no demands to weight the distances by"],
  [
    {
      distances: [
        [3, 1],
        [1, 0],
      ],
      p: 1,
      selfService: true,
    },
    "client 0 is nearer to site 1 than to itself",
  ],
  [{ distances, p: 1, capacity: 5 }, "capacity"],
])("bad input is named: %j", async (input, message) => {
  await expect(createInstance("p-median", input)).rejects.toThrow(message);
});

test("facility location asks for its opening costs, and takes them from a flag", async () => {
  const file = sourceOf("x,y\n0,0\n3,4\n100,0\n");
  await expect(readInstance("uflp", file)).rejects.toThrow("Give --opening-cost");
  expect((await solveInline(await readInstance("uflp", file, { openingCost: 10 }))).objective).toBe(25);
});

test("opening costs that a flag overrules are not said to be used", async () => {
  const table = await readInstance("uflp", sourceOf("x,y,opening cost\n0,0,7\n3,4,\n"), { openingCost: 1 });
  expect(table.facts.columns).toBe("x, y");
  const matrix = sourceOf("customer,A,B\nu,1,5\nv,6,2\nFixed cost,70,80\n");
  const tableau = await readInstance("uflp", matrix, { format: "matrix", openingCost: 1 });
  expect(tableau.warnings.join()).toMatch(/"Fixed cost" in .* went unused/);
  expect((await solveInline(tableau)).objective).toBe(5);
});

test.each([
  ["uflp", "opening cost", { openingCost: 1 }],
  ["cpmp", "capacity", { capacity: 5, p: 1 }],
] as const)(
  "%s takes an overruled column of %s for neither ids nor demands",
  async (problem, name, options) => {
    const text = `${name},x,y\n7,0,0\n9,3,4\n12,5,5\n`;
    const { facts, warnings } = await readInstance(problem, sourceOf(text), options);
    expect(facts.columns).toBe("x, y");
    expect(warnings.join()).not.toContain(name);
  },
);

test("demands weight the distances unless that is turned off, and capacities draw a warning", async () => {
  const file = sourceOf("x,y,demand,capacity\n0,0,1,5\n1,0,1,5\n5,0,9,5\n");
  const weighted = await readInstance("p-median", file, { p: 1 });
  expect(weighted.warnings.join()).toContain("capacities are ignored");
  expect((await solveInline(weighted)).objective).toBe(9);
  expect((await solveInline(await readInstance("p-median", file, { p: 1, weighted: false }))).objective).toBe(
    5,
  );
});

test("more sites that must open than p is infeasible", async () => {
  const result = await solveInline(await createInstance("p-median", { distances, p: 1, mustOpen: [0, 1] }));
  expect(result).toMatchObject({
    status: "infeasible",
    message: expect.stringContaining("2 sites must be open, but p is 1."),
  });
});

test.each([
  [{ medians: [0, 2], assignment: [0, 2, 2] }, "client 1 to site 2, which is forbidden"],
  [{ medians: [0, 2], assignment: [0, 1, 2] }, "which is not a median"],
  [{ medians: [0], assignment: [0, 0, 0] }, "There are 1 medians, but p is 2"],
  [{ medians: [0, 0], assignment: [0, 0, 0] }, "twice"],
  [{ medians: [1, 2], assignment: [1, 1, 2] }, "leave out site 0, which must be open"],
  [{ medians: [0, 3], assignment: [0, 0, 0] }, "uses site 3"],
  [{ medians: [0, 1], assignment: [0] }, "has 1 entries"],
])("the checker finds the fault in %j", async (solution, message) => {
  const instance = await createInstance("p-median", { distances, p: 2, mustOpen: [0] });
  expect((await checkSolution(instance, solution)).violations.join()).toContain(message);
});

test.each([
  ["p-median", { p: 3 }],
  ["uflp", {}],
  ["pq-median", { p: 3, q: 2 }],
  ["upgrades", {}],
] as const)("%s reads what its generators write", async (name, options) => {
  for (const { parameters, generate } of Object.values((await loadProblem(name)).generators!)) {
    const { facts } = await readInstance(
      name,
      sourceOf(generate(parameters.parse({ n: 17 }), new Random(1))),
      options,
    );
    expect(facts.clients ?? facts.nodes).toBe(17);
  }
});
