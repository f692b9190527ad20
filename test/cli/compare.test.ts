import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadFormulation } from "../../src/framework/user-formulation.js";
import { loadProblem } from "../../src/problems/catalogue.js";
import { readInstance } from "../../src/problems/instance.js";
import { scratch } from "../support/scratch.js";
import { matheur, sixPoints, sixPointsSolution } from "./support.js";

const path = scratch();
const file = path("six.txt", sixPoints);

const moduleWith = (name: string, rows: string, ending = "return model;") =>
  path(
    name,
    `import { Model, sum } from "matheur";
export default ({ clients, sites, p, distance, demands, capacities }) => {
  const model = new Model();
  const open = model.binaries("open", [sites]);
  const assign = model.binaries("assign", [clients, sites]);
  model.minimize(sum(clients, sites, (i, j) => assign(i, j).times(distance(i, j))));
  model.constrain("medians", sum(sites, open).eq(p));
  model.constrain("served", [clients], (i) => sum(sites, (j) => assign(i, j)).eq(1));
  model.constrain("self", [sites], (j) => assign(j, j).eq(open(j)));
  const load = (j: number) => sum(clients, (i) => assign(i, j).times(demands[i]));
  ${rows}
  ${ending}
};`,
  );
const loadRows = 'model.constrain("load", [sites], (j) => load(j).le(open(j).times(capacities[j])));';
const withDecode = `const range = [0, 1, 2, 3, 4, 5];
  return { model, decode: (solution) => ({
    medians: range.filter((j) => solution.value(open(j)) > 0.5),
    assignment: Int32Array.from(range, (i) => range.find((j) => solution.value(assign(i, j)) > 0.5)),
  }) };`;

async function decoderOf(module: string) {
  const [problem, { data }] = await Promise.all([loadProblem("cpmp"), readInstance("cpmp", file)]);
  const { prepare, decode } = (await loadFormulation(problem, data, module)).build(data);
  prepare?.();
  return decode;
}

test("a model that tampers with the capacities is caught, beside one that is right", async () => {
  const loose = moduleWith("loose.ts", `capacities.fill(6); ${loadRows}`);
  const { code, json, err } = await matheur(
    `compare cpmp ${file} --time-limit 100 --formulation strong,${loose} --json --out ${path("table.md")}`,
  );
  expect([code, json.agree]).toEqual([3, false]);
  const [right, wrong] = json.trials;
  expect(right).toMatchObject({ status: "optimal", value: 10, check: "passed", columns: 42, integers: 42 });
  expect(right.lpGap).toBeCloseTo((10 - right.lpBound) / 10);
  expect(wrong).toMatchObject({
    check: "wrong",
    modelValue: 5,
    rows: 1 + 6 + 6 + 6,
    nonzeros: 6 + 36 + 12 + 42,
  });
  expect(readFileSync(path("table.md"), "utf8")).toMatch(/WRONG[\s\S]*DISAGREE/);
  expect(err).toMatch(/loose.ts" is wrong on six.txt. One of its solutions fails the checker/);
});

test.each([withDecode, "return model;"])("a module's solutions are decoded (%#)", async (ending) => {
  const values = new Float64Array(42);
  for (const j of sixPointsSolution.medians) values[j] = 1;
  for (const [i, j] of sixPointsSolution.assignment.entries()) values[6 + 6 * i + j] = 1;
  expect((await decoderOf(moduleWith("mine.ts", loadRows, ending)))(values)).toEqual(sixPointsSolution);
});

test("a slip in a module is reported with its line before any solve", async () => {
  const slip = moduleWith("slip.ts", "open(99);");
  const { code, err } = await matheur(`compare cpmp ${file} --time-limit 100 --formulation strong,${slip}`);
  expect(code).toBe(2);
  expect(err).toContain("slip.ts, line 11: ");
  expect(err).not.toContain("[1/2]");
});

test.each([
  ["export const x = 1;", "default export must be a function"],
  ["export default () => 7;", "must return a Model"],
  ["export default (\n) => {;", "line 2"],
  [
    'import { Model } from "matheur"; export default () => new Model();',
    "as a built-in formulation does: open, assign",
  ],
])("the module `%s` is refused", async (text, message) => {
  await expect(decoderOf(path("bad.ts", text))).rejects.toThrow(message);
});
