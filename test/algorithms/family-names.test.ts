import { expect, test } from "vitest";
import { membersNamed } from "../../src/algorithms/family-names.js";
import { rowFamilies } from "../../src/model/families.js";

function rowsNamed(list: string[], text: string) {
  const rowNames = [{ first: 0, count: list.length, list }];
  return membersNamed(rowFamilies({ rowNames, rowLower: new Float64Array(list.length) }), text, "family");
}

test("a list is split at its commas, but not at those of a name", () => {
  const names = ["served[0]", "served[1]", "load[1,2]", "load[2,2]", "cap_1,2"];
  expect(rowsNamed(names, "served, load[1,2]")).toEqual([0, 1, 2]);
  expect(rowsNamed(names, "cap_1,2")).toEqual([4]);
});

test("a misspelt name gets its likely family, and only the first of many", () => {
  const names = [..."abcdefghijklmnopqrstuvwxyz"].map((letter) => letter.repeat(6));
  expect(() => rowsNamed(names, "zzzzzy")).toThrow(
    /Did you mean "zzzzzz"\? Its families begin with aaaaaa, .*, tttttt\.$/,
  );
});
