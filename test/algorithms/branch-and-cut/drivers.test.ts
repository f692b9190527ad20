// Every public way to solve a model either honours its lazy rows or refuses them by name.
import { expect, test } from "vitest";
import { withModelMethods } from "../../../src/framework/model-methods/every-model.js";
import * as matheur from "../../../src/index.js";
import { problem } from "../../../src/problems/model/problem.js";

const { Model, sum } = matheur;

/** Two bins with a flow out of each. The lazy rows let only one item of each bin be taken: 25, and 41 without them. */
function bins(discrete = true) {
  const model = new Model("bins");
  const take = discrete ? model.binaries("take", [2, 3]) : model.variables("take", [2, 3], { upper: 1 });
  const flow = model.variables("flow", [2]);
  const profit = [
    [9, 8, 2],
    [3, 6, 14],
  ];
  model.maximize(sum(2, 3, (b, i) => take(b, i).times(profit[b][i])).plus(sum(flow)));
  model.constrain("room", [2], (b) => sum(3, (i) => take(b, i)).le(2));
  model.constrain("feed", [2], (b) => flow(b).le(sum(3, (i) => take(b, i))));
  model.constrain("total", sum(take).le(5));
  model.lazy("single", () => [0, 1].map((b) => sum(3, (i) => take(b, i)).le(1)));
  return { model, take };
}
const optimum = 25;
const limits = { iterations: 20 };

function expectHonoured({ objective, bound, trace }) {
  expect(objective).toBeCloseTo(optimum, 6);
  expect(bound ?? Infinity).toBeGreaterThan(optimum - 1e-6);
  for (const step of trace) expect(step.objective ?? -Infinity).toBeLessThan(optimum + 1e-6);
}

const honouring = {
  solve: ({ model }) => matheur.solve(model, limits),
  benders: ({ model, take }) => matheur.benders(model, { ...limits, master: take }),
  matheuristic: ({ model }) => matheur.matheuristic(model, limits),
  kernelSearch: ({ model }) => matheur.kernelSearch(model, limits),
  localBranching: ({ model }) => matheur.localBranching(model, limits),
  proximitySearch: ({ model }) => matheur.proximitySearch(model, limits),
  relaxAndFix: ({ model }) => matheur.relaxAndFix(model, limits),
  fixAndOptimize: ({ model, take }) =>
    matheur.fixAndOptimize(model, { ...limits, regions: () => [[...take]] }),
  sizeReduction: ({ model }) =>
    matheur.sizeReduction(() => ({ model, complete: true, read: (s) => s }), limits),
};

const decomposition = (master) => ({ master, price: () => ({ columns: [], exact: true }) });
const refusing = {
  generateColumns: ({ model }) => matheur.generateColumns(decomposition(model)),
  branchAndPrice: ({ model }) => matheur.branchAndPrice(decomposition(model)),
  dantzigWolfeBound: ({ model }) => matheur.dantzigWolfeBound(model, { dualize: ["total"] }),
  lagrangeanBound: ({ model }) => matheur.lagrangeanBound(model, { dualize: ["total"] }),
  solveByBranchAndPrice: ({ model }) => matheur.solveByBranchAndPrice(model, { dualize: ["total"] }),
};

test.each(Object.entries(honouring))("%s honours lazy rows", async (_, driver) => {
  expectHonoured(await driver(bins()));
});

test.each(["solve", "benders", "matheuristic"])("%s honours them in a continuous model", async (name) => {
  expectHonoured(await honouring[name](bins(false)));
});

test.each(Object.entries(refusing))("%s refuses them by name", async (_, driver) => {
  await expect(driver(bins())).rejects.toThrow('lazy family "single"');
});

test("a session honours them, also after a change", async () => {
  const { model, take } = bins();
  const session = await matheur.openSession("highs", model);
  expect(session.solve().objective).toBeCloseTo(optimum, 6);
  session.setBounds(take(1, 2).column, 0, 0);
  expect(session.solve().objective).toBeCloseTo(17, 6);
  expect(() => session.deleteColumns(0)).toThrow("cannot lose its own variables");
  session.dispose();
});

test("a driver that the package gains must be added here", () => {
  const others =
    /^(define|load|read|write|create|check|render|find|open)|^(InputError|Model|sum|z)$|Instance$/;
  const withoutModel = ["optimizeRegions", "solveLagrangeanDual"];
  const drivers = Object.keys(matheur).filter((name) => !others.test(name) && !withoutModel.includes(name));
  expect(drivers.sort()).toEqual(Object.keys({ ...honouring, ...refusing }).sort());
});

const { methods, bounds } = withModelMethods(problem);
const decomposing = ["branch-and-price", "lagrangean", "dantzig-wolfe"];
const instanceOf = () => matheur.createInstance("model", { model: bins().model });

test.each(Object.keys(methods))("the method %s honours lazy rows or refuses them", async (method) => {
  const solving = matheur.solveInstance(await instanceOf(), { ...limits, method, threads: 1 });
  if (decomposing.includes(method)) await expect(solving).rejects.toThrow('lazy family "single"');
  else expectHonoured(await solving);
});

test.each(Object.keys(bounds))("the bound %s holds with lazy rows or refuses them", async (method) => {
  const bounding = matheur.boundInstance(await instanceOf(), { ...limits, method, threads: 1 });
  if (decomposing.includes(method)) await expect(bounding).rejects.toThrow('lazy family "single"');
  else expect((await bounding).bound).toBeGreaterThan(optimum - 1e-6);
});
