import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compareFormulations, formatTables, renderExperiment } from "../../../src/experiments/index.js";
import { createInstance, defineProblem, Model, readInstance, sum } from "../../../src/index.js";
import { launchWithin, matheur } from "../../cli/support.js";
import { missing } from "../../support/programs.js";
import { scratch } from "../../support/scratch.js";

const path = scratch();

/**
 * Three items of size 2 go into bins of capacity 3, at 1 a bin. The LP fills two bins. No bin holds two items, so
 * the convex hulls of the bins give 3, which is the optimum. The formulation "overcut" wrongly opens all four.
 */
const packing = path(
  "packing.ts",
  `import { defineProblem, Model, sum } from "matheur";
function formulate(sizes: number[], least: number) {
  const model = new Model();
  const use = model.binaries("use", [4]);
  const put = model.binaries("put", [sizes.length, 4]);
  model.minimize(sum(4, use));
  model.constrain("packed", [sizes.length], (i) => sum(4, (j) => put(i, j)).eq(1));
  model.constrain("load", [4], (j) => sum(sizes.length, (i) => put(i, j).times(sizes[i])).le(use(j).times(3)));
  if (least) model.constrain("cut", [4], (j) => use(j).ge(1));
  return model;
}
export default defineProblem({
  parse: (text) => text.trim().split(" ").map(Number),
  formulations: { plain: (sizes) => formulate(sizes, 0), overcut: (sizes) => formulate(sizes, 1) },
});`,
);
const items = path("items.txt", "2 2 2");
const plain = `compare ${packing} ${items} --formulation plain`;

describe("bounds", () => {
  test("a bare --bounds gives all four, with the share of the gap closed and the matrix", async () => {
    const { code, json } = await matheur(`${plain} --bounds --json --report ${path("bounds.html")}`);
    expect(code).toBe(0);
    const [lp, root, lagrangean, dantzigWolfe] = json.bounds;
    expect(lp).toMatchObject({ method: "lp", bound: expect.closeTo(2), gapClosed: 0, best: 3 });
    expect(root).toMatchObject({ method: "root", status: "finished", check: "passed" });
    expect(dantzigWolfe).toMatchObject({ bound: expect.closeTo(3), gapClosed: expect.closeTo(1) });
    expect(lagrangean.bound).toBeGreaterThan(2.9);
    expect(lagrangean.bound).toBeLessThanOrEqual(3 + 1e-6);
    expect(json.structures).toMatchObject([{ rowStarts: [3, 4, 5, 6, 7], columnStarts: [0, 4, 8, 12, 16] }]);
    expect(json.modules).toEqual([{ path: packing, sha256: expect.stringMatching(/^\w{64}$/) }]);
    expect(readFileSync(path("bounds.html"), "utf8")).toMatch(/Bounds over time[\s\S]*Matrix of plain/);
  });

  test("a bound above a checked solution is flagged", async () => {
    const { code, out } = await matheur(
      `compare ${packing} ${items} --bounds dantzig-wolfe --param dualize=packed`,
    );
    expect(code).toBe(3);
    expect(out).toMatch(/\novercut +4 .* Dantzig-Wolfe WRONG\n/);
    expect(out).toContain('Its Dantzig-Wolfe bound is 4, but "plain" has a checked solution of 3.');
  });

  test("a file gives the blocks of a model, which may maximise", async () => {
    // Each knapsack holds one item, which its relaxation does not know.
    const model = path(
      "two.lp",
      "Maximize\n o: a + b + c + d\nSubject To\n left: 2a + 2b <= 3\n right: 2c + 2d <= 3\n both: a + c <= 1\nBinary\n a b c d\nEnd\n",
    );
    const blocks = path("two.dec", "NBLOCKS\n2\nBLOCK 1\nleft\nBLOCK 2\nright\nMASTERCONSS\nboth\n");
    const { out } = await matheur(
      `compare model ${model} --bounds lp,dantzig-wolfe --decomposition ${blocks} --table csv`,
    );
    const [keys, cells] = out
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(","));
    const cell = (key: string) => Number(cells[keys.indexOf(key)]);
    expect(["lpBound", "dantzigWolfeBound", "dantzigWolfeGapClosed"].map(cell)).toEqual(
      [3, 2, 1].map((value) => expect.closeTo(value)),
    );
  });

  test.each([
    ["--bounds --param dualize=paked", 'Did you mean "packed"?'],
    ["--bounds lp --param dualize=packed", "Name one in --bounds"],
    ["--bounds rot", 'Did you mean "root"?'],
    ["--bounds more.txt", "Put the files before it."],
    ["--solver highs,higgs", '"higgs" is not a solver'],
  ])("%s is refused before any solve", async (flags, message) => {
    const { code, err } = await matheur(`${plain} ${flags}`);
    expect([code, err.includes("[1/")]).toEqual([2, false]);
    expect(err).toContain(message);
  });
});

test("an unbounded model is not wrong, and has no bound", async () => {
  const file = path("up.lp", "Maximize\n o: x + y\nSubject To\n c: x - y <= 1\nGeneral\n x\nEnd\n");
  const comparison = await compareFormulations(await readInstance("model", file), {
    bounds: ["lp", "lagrangean"],
  });
  expect(comparison).toMatchObject({ agree: true, trials: [{ status: "unbounded", check: null }] });
  expect(formatTables(comparison)).toMatch(/\nwritten +LP unbounded, Lagrangean unbounded\n/);
});

test("lazy rows and cuts hold, in a problem that only this process knows", async () => {
  const problem = defineProblem({
    parse: (text) => text.split(" ").map(Number),
    formulations: {
      lazy(profits) {
        const model = new Model();
        const x = model.binaries("x", [3]);
        model.maximize(sum(3, (j) => x(j).times(profits[j])));
        model.lazy("pair", (point) => (point.value(x(1).plus(x(2))) > 1.5 ? [x(1).plus(x(2)).le(1)] : []));
        return model;
      },
    },
  });
  const comparison = await compareFormulations(await createInstance(problem, [1, 2, 4]), {
    bounds: ["root", "dantzig-wolfe"],
  });
  expect(comparison.trials).toMatchObject([{ status: "optimal", value: 5, check: "passed" }]);
  expect(comparison.bounds).toMatchObject([
    { bound: expect.closeTo(5) },
    { status: "failed", message: expect.stringContaining('lazy family "pair"') },
  ]);
  expect(renderExperiment(JSON.parse(JSON.stringify(comparison)))).toContain("Dantzig-Wolfe failed");
});

describe("solvers", () => {
  test.skipIf(missing("scip"))("each has a row, and its own log", async () => {
    const { out, err } = await matheur(`${plain} --solver highs,scip --solver-log`);
    expect(out).toMatch(/\nplain +highs .* optimal +passed\nplain +scip .* optimal +passed\n/);
    expect(err).toMatch(/HiGHS[\s\S]*SCIP Status/);
  });

  test("a missing one is refused at once, with the way to install it", async () => {
    const { code, err } = await launchWithin("PATH=/", `${plain} --solver highs,cbc`).ended;
    expect([code, err.includes("[1/")]).toEqual([2, false]);
    expect(err).toMatch(/cbc is not on the PATH. Install it/);
  });
});

test.skipIf(process.platform !== "linux")("trials work under ulimit -v", async () => {
  const { out } = await launchWithin("ulimit -v 8000000", `${plain} --json`).ended;
  expect(JSON.parse(out).trials).toMatchObject([{ status: "optimal", value: 3 }]);
});
