import { gzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { sum } from "../../../src/model/expression.js";
import { readModel } from "../../../src/model/files/read.js";
import { writeLp } from "../../../src/model/files/write-lp.js";
import { writeMps } from "../../../src/model/files/write-mps.js";
import { Model } from "../../../src/model/model.js";
import { rowName } from "../../../src/model/names.js";
import type { SparseModel } from "../../../src/model/sparse.js";
import { InputError } from "../../../src/runtime/errors.js";
import { solve } from "../../../src/solvers/solve.js";
import { randomCase } from "../../solvers/random-models.js";
import { dataFile, noData } from "../../support/data.js";
import { sourceOf } from "../../support/files.js";

const read = (text: string) => readModel(sourceOf(text, "file"), { warn: () => {} });
const writers = {
  lp: writeLp,
  mps: writeMps,
  fixed: (model: SparseModel) => writeMps(model, { fixed: true }),
};

describe.each(Object.entries(writers))("the %s writer", (_, write) => {
  test("any name survives the round trip", async () => {
    const names = [
      "x[1,2]",
      "x(1,2)",
      "two words",
      "End",
      "st",
      "3d",
      "e1",
      "a+b<=c",
      "line\nEnd",
      "Zürich 東京 😀",
      "~41",
      "~one",
      "obj",
      "RHS",
      "$cost",
      "*",
      "\\",
      "'MARKER'",
      "inf",
      "long".repeat(80),
    ];
    const model = new Model("odd names");
    const variables = names.map((name) => model.integer(name, { lower: -5 }));
    for (const [k, name] of names.entries()) model.constrain(name, variables[k].between(-k, k));
    model.maximize(sum(variables).plus(2.5));
    const back = await readModel(
      sourceOf(gzipSync(new TextEncoder().encode(write(model.compile()))), "file.gz"),
    );
    const { solution, objective } = await solve(back);
    expect(solution!.values).toEqual(Object.fromEntries(names.map((name, k) => [name, k])));
    expect(objective).toBe(192.5);
    expect(Array.from({ length: back.rowCount }, (_, row) => rowName(back.compile(), row))).toEqual(names);
  });

  test("random models keep their optimum", async () => {
    for (let seed = 1; seed <= 12; seed++) {
      const { model } = randomCase(seed, {
        integers: 2,
        continuous: 4,
        squares: seed % 4,
        balls: seed % 3 === 0 ? 1 : 0,
      });
      const [before, after] = [await solve(model), await solve(await read(write(model.compile())))];
      expect(after.status, `seed ${seed}`).toBe(before.status);
      expect(after.objective ?? 0, `seed ${seed}`).toBeCloseTo(before.objective ?? 0, 4);
    }
  });

  test("crossed sides, free rows and sets without bounds keep their meaning", async () => {
    const model = new Model("sets", { allowBranching: true });
    const [x, y] = model.variables("x", [2], { lower: -Infinity });
    model.minimize(x.minus(2).squared().plus(y.plus(3).squared()));
    model.sos1("one", [x, y]);
    const row = model.constrain("row", x.between(-Infinity, Infinity));
    expect((await solve(await read(write(model.compile())))).objective).toBeCloseTo(4, 9);
    model.setBounds(row, 2, 1);
    expect((await solve(await read(write(model.compile())))).status).toBe("infeasible");
  });
});

const lp = `\\ Every section
MAXIMIZE
 profit: 3x + 2 y[a,1] - - z + 4 + [ -2 z^2 ] / 2 + s - 5 b
such that
 -1 <= x - y[a,1] <= 1
 cap: x + y[a,1]
   + 1 =< 8
 off: b = 0 -> x <= 1
 s + x < 5.5
bounds
 -infinity <= z <= +INF
 3 <= s <= 9
general
 x y[a,1]
bin
 b
semi-continuous
 s
sos
 pair: S1:: z:1 b:2
end`;

const mps = `NAME test
OBJSENSE MAX
ROWS
 N profit
 N ignored
 E range
 L cap
 L off
 L last
COLUMNS
 M 'MARKER' 'INTORG'
 x profit 3 range 1
 x cap 1 off 1
 x last 1 ignored 9
 y profit 2 range -1
 y cap 1
 b profit -5
 M 'MARKER' 'INTEND'
 z profit 1D0
 s profit 1 last 1
RHS
 RHS profit -4 range 1
 RHS cap 7 off 1
 last 5.5
RANGES
 R range -2
BOUNDS
 PL B x
 UI B y 99
 FR B z
 LO B s 3
 SC B s 9
SOS
 S1 SOS pair 1
  z 1
  b 2
QUADOBJ
 z z -2
INDICATORS
 IF off b 0
ENDATA`;

test.each([lp, mps])("one model with every feature reads the same from both formats", async (text) => {
  // With b = 0: x = 1, y = 2, z = 1/2 and s = 4.5. With b = 1 the best is 17, at x = 4 and y = 3.
  const model = await read(text);
  expect((await solve(model)).objective).toBeCloseTo(17, 6);
  model.fix(model.variableNamed("b"), 0);
  expect((await solve(model)).objective).toBeCloseTo(15.75, 6);
});

test.each([lp, mps])("a file that is cut short anywhere is refused", async (text) => {
  for (let end = 0; end < text.length; end += 3)
    await expect(read(text.slice(0, end))).rejects.toThrow(InputError);
});

test.each([
  ["file, line 4: Expected a number", lp.replace(/such that\n.*/, "st x <= y")],
  ["file, line 9: Expected the end of the constraint", lp.replace("s + x < 5.5", "s <= 5.5 - x")],
  ["file, line 3: A coefficient must be finite", lp.replace("3x", "1e999 x")],
  ["file: The objective is not convex", lp.replace("-2 z^2", "2 z^2")],
  ['file, line 16: The row "kap" is not in ROWS', mps.replace("y cap", "y kap")],
  ['file, line 16: Expected a number, but found "NaN"', mps.replace("y cap 1", "y cap NaN")],
  ['file, line 30: The column "q" is not in COLUMNS', mps.replace("FR B z", "FR B q 0")],
  ['file, line 33: The section "CSECTION" is not supported', mps.replace("SOS\n", "CSECTION\n")],
  ["neither an LP file", "1 2 3"],
])("%s", async (message, text) => {
  await expect(read(text)).rejects.toThrow(message);
});

test.skipIf(noData).each([
  ["netlib/forplan.mps", -664.2189613],
  ["netlib/e226.mps", -11.63892907],
  ["maros-meszaros/QAFIRO.QPS", -1.5907818],
  ["maros-meszaros/HS118.QPS", 664.82045],
  ["miqp/meanvarx.mps", 14.3692321148754],
  ["miqp/meanvarxsc.lp", 14.3692321148754],
  ["format-samples/scip/semicon1.mps", 1.1],
])("%s has its published optimum", async (file, optimum) => {
  const { status, objective } = await solve(await readModel(dataFile(file)));
  expect(status).toBe("optimal");
  expect(objective! / optimum).toBeCloseTo(1, 6);
});

test("a written file avoids what cbc and glpsol refuse, and reads back without it", async () => {
  const model = new Model();
  model.maximize(model.integer("-", { lower: 0.5, upper: 7.5 }));
  const text = writeLp(model.compile());
  expect(text).toContain("~none: + 0 ~2D >= 0\nBounds\n 1 <= ~2D <= 7\n");
  expect(writeMps(model.compile())).toContain(" ~2D ");
  const back = await readModel(sourceOf(text));
  expect([back.rowCount, (await solve(back)).solution?.values]).toEqual([0, { "-": 7 }]);
  expect(writeLp(model)).toBe(text);
});

test("an MPS objective that is missing, or maximised only in a comment, does not pass in silence", async () => {
  const body = "ROWS\n N cost\nCOLUMNS\n x cost 1\nENDATA\n";
  await expect(readModel(sourceOf(`OBJNAME\n profit\n${body}`))).rejects.toThrow(/OBJNAME names "profit"/);
  const warnings: string[] = [];
  await readModel(sourceOf(`*SENSE:Maximize\n${body}`), { warn: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining("only OBJSENSE counts")]);
});
