import { expect, test } from "vitest";
import { sum } from "../../src/model/expression.js";
import type { Variables } from "../../src/model/family.js";
import type { IndexSet, Indices } from "../../src/model/index-sets.js";
import { Model } from "../../src/model/model.js";

// The type check of this file is half of the test.
const model = new Model();
const sites = ["north", "south"] as const;
const ship = model.variables("ship", [3, sites], { upper: (i, site) => i + site.length });
const year = model.binaries("year", [[2030, 2040]]);
const arc = model.integers("arc", [
  [
    ["a", 1],
    ["b", 2],
  ],
]);
const load = model.constrain("load", [sites], (site) => sum(3, (i) => ship(i, site)).le(5));

test("a literal key outside its set is refused by the compiler, as it is when run", () => {
  // @ts-expect-error
  expect(() => ship(0, "nroth")).toThrow("outside its set");
  // @ts-expect-error
  expect(() => year(2035)).toThrow("outside its set");
  // @ts-expect-error
  expect(() => arc("c", 1)).toThrow("outside its set");
  // @ts-expect-error
  expect(() => load("east")).toThrow("outside its set");
  // @ts-expect-error
  expect(() => ship(0)).toThrow("takes 2 indices");
});

test("a key that could be in the set is accepted, whatever its type", () => {
  const generic = <Site extends string>(site: Site) => ship(1, site);
  const over = <const Sets extends readonly IndexSet[]>(sets: Sets): Variables<Indices<Sets>> =>
    model.variables("any", sets);
  const plain: Variables<[number, string]> = ship;
  const members = [
    ship(1, "north"),
    ship(1, "north" as string),
    ship(1, "north" as "north" | "east"),
    ship(1, "north" as string & { brand: 1 }),
    ship(...ship.keys()[2]),
    generic("north"),
    plain(1, "north"),
  ];
  expect(new Set(members.map(String))).toEqual(new Set(["ship[1,north]"]));
  expect([year(2030 as number), arc("b", 2), over([2])(1)].map(String)).toEqual([
    "year[2030]",
    "arc[b,2]",
    "any[1]",
  ]);
  expect([ship.has(0, "east"), `${sum(year)}`]).toEqual([false, "year[2030] + year[2040]"]);
  expect(sum(ship.keys(), ship).toString()).toBe(sum(3, sites, ship).toString());
  expect(sites.map((site) => load(site).name)).toEqual(["load[north]", "load[south]"]);
  expect([2030, 2040].map((key) => year(key).column)).toEqual([6, 7]);
});
