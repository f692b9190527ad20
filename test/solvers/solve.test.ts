import { expect, test, vi } from "vitest";
import { sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { findConflict } from "../../src/solvers/conflict.js";
import { HighsRuntime } from "../../src/solvers/highs/runtime.js";
import { loadSolver } from "../../src/solvers/load.js";
import { solveConvex } from "../../src/solvers/quadratic/search.js";
import { solve } from "../../src/solvers/solve.js";
import { marketSplit, randomCase } from "./random-models.js";

function workshop() {
  const model = new Model("workshop");
  const make = model.integers("make", [["chairs", "tables", "stools"]]);
  const [chairs, tables, stools] = make;
  model.maximize(sum([chairs.times(30), tables.times(50), stools]));
  const wood = model.constrain("wood", sum([chairs, tables.times(2), stools]).le(40));
  const paint = model.constrain("paint", chairs.times(2).plus(tables).le(51));
  return { model, make, chairs, stools, wood, paint };
}

test("a model is relaxed, fixed and solved again", async () => {
  const { model, make, chairs, stools, wood, paint } = workshop();
  const whole = await solve(model);
  expect(whole.solution!.values).toEqual({ "make[chairs]": 20, "make[tables]": 10, "make[stools]": 0 });
  expect(() => whole.solution!.dual(wood)).toThrow("relax: true");

  const restore = model.relax(make);
  const { solution } = await solve(model);
  expect(solution!.dual(wood)).toBeCloseTo(70 / 3, 9);
  expect(solution!.reducedCost(stools)).toBeCloseTo(1 - 70 / 3, 9);
  restore();
  expect((await solve(model, { relax: true })).solution!.dual(paint)).toBeCloseTo(10 / 3, 9);

  const release = model.fix(chairs, 1);
  expect((await solve(model)).objective).toBe(981);
  release();
  model.relax(paint);
  expect((await solve(model, { start: whole.solution! })).objective).toBe(1200);
});

test("a conflict names only the constraints and bounds that clash", async () => {
  const { model, chairs } = workshop();
  expect(await findConflict(model)).toBeNull();
  const order = model.constrain("order", chairs.ge(26));
  expect(await findConflict(model)).toEqual({
    constraints: ["paint", "order"],
    bounds: [{ variable: "make[tables]", side: "lower", value: 0 }],
    minimal: true,
    needsIntegrality: false,
    message: 'These cannot all hold: "paint", "order"; make[tables] ≥ 0.',
  });
  model.setBounds(order, 2.2, 2.8);
  expect(await findConflict(model)).toMatchObject({
    constraints: ["order"],
    bounds: [],
    needsIntegrality: true,
  });
});

test("HiGHS, javascript-lp-solver and the quadratic layer agree on linear models", async () => {
  const highs = await loadSolver();
  for (let seed = 1; seed <= 60; seed++) {
    const { model } = randomCase(seed, { integers: seed % 4, continuous: 3, squares: 0 });
    const expected = await solve(model);
    for (const found of [
      await solve(model, { solver: "javascript-lp-solver" }),
      solveConvex(model.compile(), {}, highs),
    ]) {
      expect(found.status, `seed ${seed}`).toBe(expected.status);
      if (expected.solution) expect(found.objective, `seed ${seed}`).toBeCloseTo(expected.objective!, 5);
    }
  }
});

test("javascript-lp-solver refuses what it cannot do", async () => {
  const { model, chairs } = workshop();
  const solver = "javascript-lp-solver";
  await expect(solve(model, { solver, ranging: true })).rejects.toThrow("cannot take a request for ranging");
  model.minimize(chairs.squared());
  await expect(solve(model, { solver })).rejects.toThrow("cannot take a quadratic model");
});

test("an abort from the event loop ends a long solve with its best solution", async () => {
  const model = marketSplit();
  const controller = new AbortController();
  const { solution, ...result } = await solve(model, {
    signal: controller.signal,
    onProgress: ({ objective }) => objective !== null && setTimeout(() => controller.abort()),
  });
  expect(result).toMatchObject({ status: "feasible", stoppedBy: "interrupted" });
  expect(model.violations(solution!)).toEqual([]);
});

test("after an abort inside HiGHS the best solution is kept, and the next solve works", async () => {
  const { highs } = await HighsRuntime.load();
  const create = highs.createModel.bind(highs);
  vi.spyOn(highs, "createModel").mockImplementation(() => {
    const model = create();
    const run = model.run.bind(model);
    model.run = (callbacks) => {
      model.options.set("mip_max_improving_sols", 1);
      run(callbacks);
      throw new WebAssembly.RuntimeError("Aborted()");
    };
    return model;
  });
  const result = await solve(marketSplit());
  expect(result).toMatchObject({
    status: "feasible",
    stoppedBy: "memory",
    message: expect.stringContaining("memory"),
  });
  expect((await solve(workshop().model)).objective).toBe(1100);
});

test("a model that cannot fit is refused before HiGHS sees it", async () => {
  const solver = await loadSolver();
  const huge = { ...workshop().model.compile(), cost: { length: 20_000_000 } as Float64Array };
  expect(() => solver.open(huge)).toThrow("cannot fit");
});

test("a coefficient that HiGHS cannot take is named", async () => {
  const model = new Model();
  model.constrain("link", model.variable("flow").le(model.binary("open").times(1e16)));
  await expect(solve(model)).rejects.toThrow(/Row "link" has the coefficient -1e\+16 on "open"/);
});

test("a misspelt option draws a warning, and a bad one an error", async () => {
  const { model } = workshop();
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  await solve(model, { timelimit: 1, tuning: { presolv: false } } as never);
  await findConflict(model, { solvr: "cbc" } as never);
  const hints = warn.mock.calls.map(([text]) => /Did you mean "(\w+)"/.exec(text)![1]);
  expect(hints).toEqual(["timeLimit", "presolve", "solver"]);
  warn.mockRestore();
  await expect(solve(model, { solver: loadSolver() as never })).rejects.toThrow("Put await before");
  await expect(solve(model, { cutoff: NaN })).rejects.toThrow("The cutoff must be a number");
});

test.each([new RangeError("WebAssembly memory of my own"), "text"])(
  "a callback's error comes out as it is: %s",
  async (error) => {
    const onProgress = () => {
      throw error;
    };
    for (const signal of [undefined, new AbortController().signal])
      await expect(solve(marketSplit(), { onProgress, signal })).rejects.toBe(error);
    expect((await solve(workshop().model)).objective).toBe(1100);
  },
);

test("the pool holds distinct solutions, the best first, from this thread or another", async () => {
  const model = marketSplit();
  for (const signal of [undefined, new AbortController().signal]) {
    const { pool, objective } = await solve(model, { pool: 3, iterations: 20, signal, onLog: () => {} });
    const objectives = pool!.map((entry) => entry.objective);
    expect(objectives).toEqual(objectives.toSorted((a, b) => a - b));
    expect(objectives[0]).toBeCloseTo(objective!);
    expect(new Set(pool!.map(({ solution }) => JSON.stringify(solution))).size).toBe(3);
    for (const { solution } of pool!) expect(model.violations(solution)).toEqual([]);
  }
});

test.each(["dual", "interior"] as const)("ranges are the textbook's (%s)", async (algorithm) => {
  // Hillier and Lieberman's Wyndor Glass Company.
  const model = new Model();
  const [doors, windows] = [model.variable("doors"), model.variable("windows")];
  model.maximize(doors.times(3).plus(windows.times(5)));
  const plants = [doors.le(4), windows.times(2).le(12), doors.times(3).plus(windows.times(2)).le(18)].map(
    (row, k) => model.constrain(`plant${k}`, row),
  );
  const { solution } = await solve(model, { ranging: true, tuning: { algorithm } });
  const ranges = [
    ...[doors, windows].map((x) => solution!.costRange(x)),
    ...plants.map((row) => solution!.rhsRange(row)),
  ];
  expect(ranges.flat()).toEqual(
    [0, 7.5, 2, Infinity, 2, Infinity, 6, 18, 12, 24].map((end) => expect.closeTo(end)),
  );
  const plain = await solve(model);
  expect(() => plain.solution!.costRange(doors)).toThrow("Solve with { ranging: true }");
});

test("rays come by name", async () => {
  const model = new Model();
  const [x, y] = [model.variable("x"), model.variable("y")];
  model.maximize(x);
  model.constrain("tied", x.eq(y.times(2)));
  expect((await solve(model, { rays: true })).primalRay).toEqual({ x: 1, y: 0.5 });
  model.constrain("negative", x.plus(y).le(-1));
  expect((await solve(model, { rays: true })).dualRay!.negative).toBeGreaterThan(0);
});

test("findConflict refuses by name where the answer hangs on lazy rows", async () => {
  const { model, chairs } = workshop();
  model.lazy("few", () => chairs.le(-1));
  await expect(findConflict(model)).rejects.toThrow('lazy family "few"');
  model.constrain("order", chairs.ge(26));
  expect((await findConflict(model))!.constraints).toEqual(["paint", "order"]);
});
