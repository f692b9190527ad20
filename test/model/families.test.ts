import { expect, test } from "vitest";
import { columnFamilies, rowFamilies, splitName } from "../../src/model/families.js";
import { Model } from "../../src/model/model.js";
import { withNames } from "../../src/model/names.js";

test.each([
  ["x[1,2]", "x", [1, 2]],
  ["x(1,2)", "x", [1, 2]],
  ["x(1_2)", "x", [1, 2]],
  ["x[1][2]", "x", [1, 2]],
  ["x_1_2", "x", [1, 2]],
  ["x1_2", "x", [1, 2]],
  ["x#1#2", "x", [1, 2]],
  ["x$York#2", "x", ["York", 2]],
  ["x_(1,_2)", "x", [1, 2]],
  ["ship_('York',_2)", "ship", ["York", 2]],
  ['x["a,b",New York]', "x", ["a,b", "New York"]],
  ["open_site_3", "open_site", [3]],
  ["c_e_served(3)_", "served", [3]],
  ["C0012", "C", [12]],
  ["x[4]~on", "x~on", [4]],
  ["total", "total", []],
  ["17", "17", []],
])("%s belongs to the family %s", (name, family, keys) => {
  expect(splitName(name)).toEqual({ family, keys });
});

test("a built model keeps its own families and keys, and helpers get theirs", () => {
  const model = new Model();
  const x = model.variables("x_1", [3, ["a", "b"]], { lower: 1, upper: 2, where: (i) => i > 0 });
  model.variables("y", [2], { lower: 1, upper: 2, semiContinuous: true });
  model.constrain("cap", [[1, 2]], (i) => x(i, "a").le(2));
  const columns = columnFamilies(model.compile());
  expect(columns.list.map(({ name, members }) => [name, members.length])).toEqual([
    ["x_1", 4],
    ["y", 2],
    ["y~on", 2],
  ]);
  expect(columns.keys(x(2, "a").column)).toEqual([2, "a"]);
  expect([...rowFamilies(model.compile()).select("cap")]).toEqual([0, 1]);
});

test("a name selects a family, one member, or all that go on from it", () => {
  const names = ["ship_York_1", "ship_Hull_1", "open_York", "open_Hull", "total_cost", "shipped"];
  const { select, list, keys } = columnFamilies({
    cost: new Float64Array(names.length),
    columnNames: withNames([], 0, names),
  });
  expect(list.map(({ name }) => name)).toEqual(["ship_York", "ship_Hull", "open", "total_cost", "shipped"]);
  expect(keys(3)).toEqual(["Hull"]);
  expect(["open", "open_Hull", "ship", "shi"].map((name) => [...select(name)])).toEqual([
    [2, 3],
    [3],
    [0, 1],
    [],
  ]);
});
