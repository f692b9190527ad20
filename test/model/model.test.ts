import { describe, expect, test } from "vitest";
import { type Expression, sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { columnName, rowName } from "../../src/model/names.js";
import { Random } from "../../src/runtime/random.js";
import { solve } from "../../src/solvers/solve.js";
import { grid } from "../solvers/random-models.js";

describe("index sets", () => {
  test("counts, keys and tuples combine, and names survive a structured clone", () => {
    const model = new Model();
    const arcs = [
      ["a", "b"],
      ["b", "c,d"],
    ] as const;
    const flow = model.variables("flow", [arcs, 2], { upper: (_from, _to, k) => k + 1 });
    const pick = model.binaries("pick", [new Set([7, 9]), Int32Array.of(1, 2)], {
      where: (i, j) => i + j !== 9,
    });
    model.constrain("cap", [pick.keys()], (i, j) => (i === 7 ? undefined : pick(i, j).le(flow("a", "b", 1))));
    const compiled = structuredClone(model.compile());
    expect(Array.from(compiled.cost, (_, j) => columnName(compiled, j)).join(" ")).toBe(
      'flow[a,b,0] flow[a,b,1] flow[b,"c,d",0] flow[b,"c,d",1] pick[7,1] pick[9,1] pick[9,2]',
    );
    expect([...flow.within(compiled.upper)]).toEqual([1, 2, 1, 2]);
    expect([rowName(compiled, 0), rowName(compiled, 1)]).toEqual(["cap[9,1]", "cap[9,2]"]);
    expect([pick.has(7, 2), pick.has(9, 2)]).toEqual([false, true]);
    expect(model.variableNamed("pick[9,2]").column).toBe(pick(9, 2).column);
  });

  test("a long chain of additions does not overflow the stack", () => {
    const model = new Model();
    const x = model.variable("x");
    let chain: Expression = x;
    for (let k = 0; k < 50_000; k++) chain = k % 2 ? chain.plus(x) : x.plus(chain);
    model.minimize(chain);
    expect(model.compile().cost[0]).toBe(50_001);
  });
});

describe("mistakes are named where they are made", () => {
  const setUp = () => {
    const model = new Model("mine");
    return { model, x: model.variables("x", [3]), y: model.variable("y") };
  };
  const data = [1, 2];
  test.each<[string, (parts: ReturnType<typeof setUp>) => unknown]>([
    [
      'Row "c[2]" has a NaN coefficient on "x[2]"',
      ({ model, x }) => model.constrain("c", [3], (i) => x(i).times(data[i]).le(1)),
    ],
    ['The objective has an infinite coefficient on "y"', ({ model, y }) => model.minimize(y.dividedBy(0))],
    ['Row "c" has a NaN upper bound', ({ model, y }) => model.constrain("c", y.le(data[2]))],
    [
      'Variable "z[2]" has a NaN lower bound',
      ({ model }) => model.variables("z", [3], { lower: (i) => data[i] }),
    ],
    [
      '"w" belongs to another model ("other")',
      ({ model, y }) => model.constrain("c", y.le(new Model("other").variable("w"))),
    ],
    ['already has a variable named "x"', ({ model }) => model.binary("x")],
    ['already has a variable named "x[…]"', ({ model }) => model.binary("x[1]")],
    ['There is no "x[3]"', ({ x }) => x(3)],
    ['There is no "x[0.5]"', ({ x }) => x(0.5)],
    ['holds "a" twice', ({ model }) => model.variables("z", [["a", "a"]])],
    ["The objective is not convex", ({ model, x }) => model.minimize(x(0).times(x(1)))],
    ["The objective is not convex", ({ model, y }) => model.maximize(y.squared())],
    [
      "The objective is not convex",
      ({ model, x, y }) =>
        model.minimize(
          x(0)
            .squared()
            .plus(y.squared())
            .plus(y.times(x(0)).times(2.001)),
        ),
    ],
    ['Row "c" is not convex', ({ model, y }) => model.constrain("c", y.squared().ge(1))],
    ["bounded on one side only", ({ model, y }) => model.constrain("c", y.squared().eq(1))],
    ["more than two variables", ({ model, y }) => model.minimize(y.squared().times(y))],
    ['Row "c" is not a relation', ({ model, y }) => model.constrain("c", y as never)],
    ["Use .plus()", ({ y }) => (y as never as number) + 1],
    ['depends on "y", which is not binary', ({ model, x, y }) => model.constrain("c", x(0).le(1).onlyIf(y))],
    ["more than fit in the solver's", ({ model }) => model.binaries("z", [100_000, 100_000])],
  ])("%s", (message, mistake) => {
    const parts = setUp();
    expect(() => mistake(parts)).toThrow(message);
    expect([parts.model.columnCount, parts.model.rowCount]).toEqual([4, 0]);
  });

  test("a condition without a big-M names the variable that needs bounds", () => {
    const { model, y } = setUp();
    model.constrain("c", y.le(1).onlyIf(model.binary("b")));
    expect(() => model.compile()).toThrow(/"c" needs a big-M.*"y"/);
    model.constrain("limit", y.le(50));
    expect(model.compile().rows.values).toContain(49);
  });
});

test("empty sums, repeated variables and crossed bounds have their mathematical meaning", async () => {
  const model = new Model();
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 0 });
  const x = model.variable("x");
  model.maximize(x.plus(x).plus(1));
  model.constrain("repeat", sum([x, x, x]).minus(x).plus(2).le(8));
  model.constrain("empty", sum([]).le(0));
  expect((await solve(model)).objective).toBe(7);
  const undo = model.setBounds(x, 2, 1);
  expect((await solve(model)).status).toBe("infeasible");
  undo();
  model.constrain("impossible", sum(0, () => x).ge(1));
  expect((await solve(model)).status).toBe("infeasible");
});

test("a quadratic row without a side keeps its square for when it gets one", async () => {
  const model = new Model();
  const x = model.variable("x", { upper: 10 });
  model.maximize(x);
  const risk = model.constrain("risk", x.squared().le(Infinity));
  expect(model.compile().quadraticRows).toEqual([]);
  const undo = model.setBounds(risk, -Infinity, 4);
  expect((await solve(model)).objective).toBeCloseTo(2, 4);
  undo();
  expect((await solve(model)).objective).toBeCloseTo(10, 4);
});

test("a form that is convex only as a whole is accepted", async () => {
  const model = new Model();
  const [x, y] = model.variables("x", [2], { lower: -Infinity });
  model.minimize(
    x.plus(y).squared().times(2).plus(x.squared().times(2)).minus(y.minus(1).squared().times(0.5)),
  );
  expect((await solve(model)).objective).toBeCloseTo(-1, 9);
});

test("violations name every constraint, bound and integer that a point misses", () => {
  const model = new Model();
  const x = model.integers("x", [2], { upper: 3 });
  model.constrain("small", [2], (i) => x(i).times(1e-9).le(2e-9));
  model.constrain("round", x(0).squared().le(1));
  expect(model.violations({ "x[0]": 1.5, "x[1]": 4 }).map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    "integrality x[0]",
    "bound x[1]",
    "constraint small[1]",
    "constraint round",
  ]);
  expect(model.violations([[x(0), 1]])).toEqual([]);
});

test("a convex use of abs, max and min needs no binaries, and leaves no slack in them", async () => {
  const model = new Model();
  const x = model.variable("x", { lower: -Infinity });
  const idle = model.abs(x.minus(10));
  model.minimize(sum([1, 2, 7], (at) => model.abs(x.minus(at))).minus(model.min([x, 0])));
  model.constrain("loose", idle.le(100));
  expect(model.compile().integer).not.toContain(1);
  const { objective, solution } = await solve(model);
  expect([objective, solution!.value(x), solution!.value(idle)]).toEqual([6, 2, 8]);
});

test.each([false, true])(
  "conditions agree with enumeration, with branching in place of big-M: %s",
  async (allowBranching) => {
    for (let seed = 1; seed <= 12; seed++) {
      const random = new Random(seed);
      const weights = () => Array.from({ length: 4 }, () => random.integer(-3, 3));
      const [cost, row, left, right] = [weights(), weights(), weights(), weights()];
      const [value, type, push] = [random.below(2) as 0 | 1, 1 + random.below(2), random.integer(-2, 2)];
      const dot = (slopes: number[], x: number[]) =>
        slopes.reduce((total, slope, j) => total + slope * x[j], 0);

      const model = new Model("conditions", { allowBranching });
      const x = model.integers("x", [3], allowBranching ? { lower: -Infinity } : { lower: -2, upper: 2 });
      // A quadratic row bounds the variables in a way that gives no big-M.
      if (allowBranching) model.constrain("box", [3], (j) => x(j).squared().le(4.5));
      const semi = model.integer("semi", { lower: 2, upper: 3, semiContinuous: true });
      const on = model.binary("on");
      const linear = (slopes: number[]) => sum([...x, semi].map((variable, j) => variable.times(slopes[j])));
      model.constrain("when", linear(row).between(-1, 2).onlyIf(on, value));
      model[type === 1 ? "sos1" : "sos2"]("set", x);
      const kink = model.max([model.abs(linear(left)), model.min([linear(right), 3])]);
      model.minimize(
        linear(cost)
          .plus(kink.times(push))
          .plus(on.times(value ? -4 : 4)),
      );

      const objectives = [...grid([-2, -2, -2, 0, 0], [2, 2, 2, 3, 1])].flatMap((point) => {
        const used = [0, 1, 2].filter((j) => point[j] !== 0);
        if (point[3] === 1 || used.at(-1)! - used[0] >= type) return [];
        if (point[4] === value && (dot(row, point) < -1 || dot(row, point) > 2)) return [];
        const bend = Math.max(Math.abs(dot(left, point)), Math.min(dot(right, point), 3));
        return dot(cost, point) + push * bend + point[4] * (value ? -4 : 4);
      });
      const result = await solve(model, { iterations: 100_000 });
      expect(result.status, `seed ${seed}`).toBe("optimal");
      expect(result.objective, `seed ${seed}`).toBeCloseTo(Math.min(...objectives), 6);
    }
  },
);

test("slips that only a type check would catch are named", () => {
  const model = new Model();
  const x = model.variable("x");
  expect(() => model.variable("y", { ub: 5 } as never)).toThrow(/"ub" is not a setting of the variable "y"/);
  expect(() => model.binary("y", [3] as never)).toThrow(/For a family/);
  expect(() => model.binaries("y", [3], [4] as never)).toThrow(/one list of index sets/);
  expect(() => model.max(x as never)).toThrow(/max takes its members as one collection/);
  expect(model.columnCount).toBe(1);
});

test("violations work out an abs that the point leaves out", () => {
  const model = new Model();
  model.constrain("near", model.abs(model.variable("x").minus(5)).le(2));
  expect(model.violations({ x: 4 })).toEqual([]);
  expect(model.violations({ x: 1 })).toMatchObject([{ name: "near", amount: 2 }]);
});

test("an indicator whose binary is relaxed becomes its big-M row, and has no dual", async () => {
  const model = new Model();
  const [x, on] = [model.variable("x", { upper: 9 }), model.binary("on", { lower: 0.75 })];
  const low = model.constrain("low", x.le(1).onlyIf(on));
  model.maximize(x);
  model.relax(on);
  const { objective, solution } = await solve(model);
  expect(objective).toBeCloseTo(3);
  expect(() => solution?.dual(low)).toThrow(/has no dual/);
});

test("a maximum whose constant operand always wins is bounded by it", async () => {
  const model = new Model();
  model.maximize(model.max([model.variable("x", { upper: 2 }), 5]));
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 5, bound: 5 });
});
