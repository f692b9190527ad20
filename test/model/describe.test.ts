import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { solve } from "../../src/solvers/solve.js";

function workshop() {
  const model = new Model("workshop");
  const make = model.integers("make", [["chairs", "tables"]], { upper: 30 });
  const [chairs, tables] = make;
  const hire = model.binary("hire");
  model.maximize(chairs.times(30).plus(tables.times(50)).minus(hire.times(100)).plus(5));
  const wood = model.constrain("wood", chairs.plus(tables.times(2)).plus(1).le(41));
  const alone = model.constrain("alone", chairs.le(10).onlyIf(hire, 0));
  const floor = model.constrain("floor", chairs.minus(2).squared().plus(tables).le(500));
  return { model, make, chairs, tables, hire, wood, alone, floor };
}

test("everything prints as algebra, in String and in console.log", () => {
  const { model, make, chairs, tables, hire, wood } = workshop();
  const shown = new Map<unknown, string>([
    [chairs, "make[chairs]"],
    [sum([]), "0"],
    [
      tables
        .times(0.1 + 0.2)
        .minus(chairs)
        .minus(chairs)
        .minus(3),
      "-2 make[chairs] + 0.3 make[tables] - 3",
    ],
    [
      chairs.plus(1).squared().minus(hire.times(tables).times(2)),
      "-2 hire * make[tables] + (make[chairs] + 1)^2",
    ],
    [chairs.ge(tables), "make[chairs] - make[tables] >= 0"],
    [chairs.between(1, 2).onlyIf(hire), "hire = 1 -> 1 <= make[chairs] <= 2"],
    [wood, "wood: make[chairs] + 2 make[tables] <= 40"],
    [make, "make: 2 variables\n  0 <= make[chairs] <= 30, integer\n  0 <= make[tables] <= 30, integer"],
  ]);
  for (const [thing, text] of shown) expect([String(thing), inspect(thing)]).toEqual([text, text]);
  model.max([chairs, 4], "most");
  model.variable("batch", { lower: 2, upper: 3, semiContinuous: true });
  model.sos1("either", make);
  model.lazy("later", () => []);
  expect(inspect(model)).toBe(`Model "workshop": 5 variables, 3 constraints
maximize 30 make[chairs] + 50 make[tables] - 100 hire + 5
subject to
  wood: make[chairs] + 2 make[tables] <= 40
  alone: hire = 0 -> make[chairs] <= 10
  floor: (make[chairs] - 2)^2 + make[tables] <= 500
  either: sos1(make[chairs], make[tables])
  the lazy family "later"
with
  0 <= make[chairs] <= 30, integer
  0 <= make[tables] <= 30, integer
  hire binary
  most = max(make[chairs], 4)
  2 <= batch <= 3, or 0`);
});

test("large things are abridged", () => {
  const model = new Model();
  const x = model.binaries("x", [200, 100]);
  model.minimize(sum(x));
  const once = model.constrain("once", [200], (i) => sum(100, (j) => x(i, j)).eq(1));
  expect(String(sum(x))).toMatch(/^x\[0,0\] \+ .* \+ … \(19,993 more terms\) \+ x\[199,99\]$/);
  expect(String(model)).toContain("… (198 more of once)\n  once[199]: x[199,0] +");
  for (const thing of [model, x, once]) expect(inspect(thing).length).toBeLessThan(1000);
});

test("a model lists its families, variables and constraints", () => {
  const { model } = workshop();
  expect(model.listFamilies().slice(0, 3)).toEqual([
    { kind: "variable", name: "make", size: 2 },
    { kind: "variable", name: "hire", size: 1 },
    { kind: "constraint", name: "wood", size: 1 },
  ]);
  expect(model.listVariables().join()).toBe("make[chairs],make[tables],hire");
  expect(model.listVariables("make").length).toBe(2);
  expect(model.listConstraints().map(({ name }) => name)).toEqual(["wood", "alone", "floor"]);
  expect(() => model.listConstraints("woods")).toThrow('Did you mean "wood"?');
});

test("a solution gives each row's activity and slack, as the row was when it was solved", async () => {
  const { model, wood, alone, floor } = workshop();
  const solution = (await solve(model)).solution!;
  expect(solution.values).toEqual({ "make[chairs]": 10, "make[tables]": 15, hire: 0 });
  model.setBounds(wood, 0, 99);
  expect([wood, alone, floor].map((row) => [solution.activity(row), solution.slack(row)])).toEqual([
    [40, 0],
    [10, 0],
    [79, 421],
  ]);
  expect(() => solution.slack(model.constrain("new", sum([]).le(1)))).toThrow("added after this solve");
});

test("a rule that never returns and a misspelt option draw warnings", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const model = new Model("m", { allowbranching: true } as never);
  const x = model.variables("x", [2]);
  model.constrain("forgot", [2], (i) => void x(i).le(1));
  model.constrain("some", [2], (i) => (i > 0 ? x(i).le(1) : undefined));
  model.constrain("none", [2], () => null);
  model.constrain("empty", [0], () => undefined);
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining('Did you mean "allowBranching"')],
    [expect.stringContaining('"forgot" returned nothing')],
  ]);
  warn.mockRestore();
});
