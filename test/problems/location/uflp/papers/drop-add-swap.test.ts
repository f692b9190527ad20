import { expect, test } from "vitest";
import { readInstance } from "../../../../../src/problems/instance.js";
import { dataFile, noData } from "../../../../support/data.js";
import { agrees, solveFully, tinyCase } from "../../shared/uncapacitated/tiny.js";

const method = "drop-add-swap";

test("the multistart finds tiny optima under every option", async () => {
  for (let seed = 1; seed <= 80; seed++) {
    const { instance, optimum } = await tinyCase("uflp", seed);
    const { objective } = await solveFully(instance, { method, parameters: { starts: 30 } });
    expect(agrees(objective, optimum), `seed ${seed}`).toBe(true);
  }
});

test.skipIf(noData).each([
  ["cap133", "das", [11, 15, 23, 27, 34, 45, 46, 49]],
  ["cap133", "mdas", [6, 23, 25, 27, 34, 45, 46, 49]],
  ["capc", "das", [6, 9, 14, 24, 35, 48, 66, 70, 79]],
])("on %s, %s opens the sites of Tseng and Wu's Table 2", async (name, variant, sites) => {
  const instance = await readInstance("uflp", dataFile(`orlib-uncap/${name}.txt`));
  const { solution } = await solveFully(instance, { method, parameters: { variant } });
  expect(solution!.medians.map((site) => site + 1)).toEqual(sites);
});

test.skipIf(noData)("drops alone end 0.61% above the optimum of cap104, as in their Table 1", async () => {
  const instance = await readInstance("uflp", dataFile("orlib-uncap/cap104.txt"));
  const { objective } = await solveFully(instance, { method, parameters: { variant: "drop" } });
  expect(100 * (objective! / 928941.75 - 1)).toBeCloseTo(0.61, 2);
});
