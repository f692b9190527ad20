import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { type ReadModelOptions, readModel } from "../../../src/model/files/read.js";
import { Random } from "../../../src/runtime/random.js";
import { solve } from "../../../src/solvers/solve.js";
import { grid } from "../../solvers/random-models.js";
import { fuzz, seeds } from "../../support/cases.js";
import { sourceOf } from "../../support/files.js";

const fixture = (name: string) =>
  readFileSync(new URL(`../../fixtures/cases/models/${name}`, import.meta.url), "utf8");

async function read(text: string, options: ReadModelOptions = {}) {
  const warnings: string[] = [];
  const model = await readModel(sourceOf(text, "file"), { warn: (line) => warnings.push(line), ...options });
  return { model, warnings };
}
const optimum = async (text: string, options?: ReadModelOptions) =>
  (await solve((await read(text, options)).model)).objective;

test.each([
  ["variable-named-end.lp", 6, undefined],
  ["one-line.lp", 6, undefined],
  ["colon-in-names.lp", 5, undefined],
  ["general-constraints.lp", 3.5, undefined],
  ["binary-product.lp", -3, undefined],
  ["repeated-row-names.lp", 5, '"cap#2"'],
  ["sense-in-comment.mps", 0, "--sense maximize"],
  ["both-triangles.mps", -6, "both triangles are listed"],
])("%s gives %f", async (name, value, warning) => {
  const { model, warnings } = await read(fixture(name));
  expect((await solve(model)).objective).toBeCloseTo(value, 6);
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test("the remedies that the warnings name work", async () => {
  expect(await optimum(fixture("sense-in-comment.mps"), { sense: "maximize" })).toBe(10);
  expect((await read(fixture("sense-in-comment.mps"), { sense: "minimize" })).warnings).toEqual([]);
  expect(await optimum(fixture("both-triangles.mps").replace("QUADOBJ", "QMATRIX"))).toBeCloseTo(-7.2, 6);
  expect(await optimum(`* Source: Pyomo MPS Writer\n${fixture("both-triangles.mps")}`)).toBeCloseTo(-7.2, 6);
  expect(await optimum(fixture("one-line.lp"), { sense: "minimize" })).toBe(1);
});

test.each([
  [/lp_solve/, fixture("lp-solve-dialect.lp")],
  [/lp_solve/, "max: 3x + 2y;\nc1: x + y <= 4;\n"],
  [/MathProg/, "var x >= 0;\nmaximize z: x;\ns.t. c: x <= 3;\nend;\n"],
  [/LINDO/, "MAX 2 x\nST\n x < 2.5\nEND\nGIN x\n"],
  [/multiple objectives with different priorities \("first", "second"\)/, fixture("two-objectives.lp")],
  [/multiple objectives/, "NAME\nROWS\n N a 2 1 0 0\n N b 1 1 0 0\nCOLUMNS\n x a 1 b 1\nENDATA"],
  [/second objective/, "min x\nmax y\nst x + y >= 1\nend"],
  [/Multiple objectives need/, "min\n a: x\n b: y\nst\n x + y >= 1\nend"],
  [
    /line 5: The general constraint "PWL"/,
    "min y\nst\n x >= 1\nGeneral Constraints\n g: y = PWL ( x ) : (0, 0) (1, 1)\nEnd",
  ],
  [/single variables or numbers/, "min y\nGeneral Constraints\n y = MAX ( 2 x , z )\nEnd"],
  [/ABS takes one/, "min y\nGeneral Constraints\n y = ABS ( x , z )\nEnd"],
  [/"a:1" could be a variable, or a label/, "max a:1 + b\nst\n c: a:1 + b <= 2\nend"],
  [
    /line 7: "bin" is both a variable and the title/,
    "max\nbin + x\nst\nbin + x <= 2.5\nx <= 1.5\ngeneral\nbin\nx\nend",
  ],
  [/not convex/, "min [ 2 x * y + 2 a * x ] / 2\nst x + y <= 1\nbinary a\nend"],
])("what cannot be read is named: %s", async (message, text) => {
  await expect(read(text)).rejects.toThrow(message);
});

test.each([
  [/after End, from line 4/, "max x\nst x <= 2.5\nend\ngeneral x"],
  [/several N rows.*OBJNAME/, "NAME\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 1\nENDATA"],
  [/no mirror image/, fixture("both-triangles.mps").replace("QUADOBJ", "QMATRIX").replace(" y x 1\n", "")],
])("what is left out or doubtful draws a warning: %s", async (warning, text) => {
  expect((await read(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

test("without a listener, warnings and misspelt options go to the console", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  await readModel(sourceOf(fixture("sense-in-comment.mps")), { sens: "maximize" } as never);
  expect(warn.mock.calls.join("\n")).toMatch(/Did you mean "sense".*\n.*--sense maximize/);
  warn.mockRestore();
});

test("objectives of one priority are added up by weight", async () => {
  expect(
    await optimum(fixture("two-objectives.lp").replace("Priority=1 Weight=1", "Priority=2 Weight=0.5")),
  ).toBe(8);
  expect(
    await optimum(
      "NAME\nROWS\n N a 1 2 0 0\n N b 1 -3 0 0\nCOLUMNS\n x a 1 b 1\nRHS\n r b 1\nBOUNDS\n UP b x 2\nENDATA",
    ),
  ).toBe(1);
});

describe("a keyword as a name", () => {
  const keywords = (
    "min max minimize maximum st st. s.t. subject such lazy user bound bounds bin binary binaries gen general " +
    "generals int integers semi semis sos end free inf infinity pwl gencons scenario multi s1"
  ).split(" ");
  /** The name stands first, last and alone in every section. */
  const sections = (name: string, [max, st, bounds, general, binary, semi, sos, end]: string[]) => [
    [max, `${name} + x + y + b + 2 ${name}`],
    [
      st,
      `${name} + x <= 7.5`,
      `${name}: x - 2 ${name} <= 9`,
      `${name} >= 0.5`,
      `- ${name} >= -8`,
      `${name} - y >= -9`,
    ],
    [bounds, `${name} free`, `${name} <= 4.5`, `1 <= ${name}`, "y <= 0.5"],
    [general, name, "x"],
    [binary, "b"],
    [semi, "y", name],
    [sos, `set: S2:: ${name}:1 x:2 y:3`],
    [end],
  ];
  const lower = ["max", "st", "bounds", "general", "binary", "semi", "sos", "end"];
  const capitalised = [
    "Maximize",
    "Subject To",
    "Bounds",
    "Generals",
    "Binaries",
    "Semi-Continuous",
    "SOS",
    "End",
  ];
  const layouts = {
    indented: (name: string) =>
      sections(name, lower)
        .map((lines) => lines.join("\n "))
        .join("\n"),
    flush: (name: string) => sections(name, capitalised).flat().join("\n"),
  };

  test.each(Object.entries(layouts))("is read as that name in every section, %s", async (_, layout) => {
    const expected = String((await read(layout("NAME"))).model);
    expect(await optimum(layout("NAME"))).toBe(16);
    for (const name of keywords) {
      const found = await read(layout(name)).then(({ model }) => String(model), String);
      expect(found, name).toBe(expected.replaceAll("NAME", name));
    }
  });

  test("may be the whole objective, or follow a line break in it", async () => {
    for (const name of keywords) {
      for (const objective of [name, `obj: ${name}`, `1\n ${name}`, `0 x +\n ${name}`, `1\n ${name}\n + 0 x`])
        expect((await read(`max\n ${objective}\nst\n ${name} <= 3\nend`)).model.toString(), name).toContain(
          `maximize ${name}\n`,
        );
    }
  });

  test("leaves titles alone where there is no such variable", async () => {
    expect(await optimum("min\n obj:\nst\n - x >= -3\nbounds\n -1 <= x\nbin\ngen\nsemi\nend")).toBe(0);
    expect(await optimum("max x + y + 5 st x <= 3 y <= 2.5 c:x+y<=9 bounds -1 <= x general y end")).toBe(10);
    expect(await optimum("Maximize:\n obj:3x\nSubject To:\n c1:2x<=3 c2:x>=0\nEnd")).toBe(4.5);
  });

  test("works in MPS too, even in the first column", async () => {
    const columns = ["NAME", "RHS", "BOUNDS", "ENDATA", "QUADOBJ", "OBJSENSE"].map(
      (name) => `${name} ROWS -1 RANGES 1`,
    );
    const { model } = await read(
      `NAME\nROWS\nN ROWS\nL RANGES\nCOLUMNS\n${columns.join("\n")}\nRHS\nRHS RANGES 4\nENDATA`,
    );
    expect([model.columnCount, (await solve(model)).objective]).toEqual([6, -4]);
  });
});

describe("general constraints", () => {
  const functions: Record<string, (...values: number[]) => number> = {
    MAX: Math.max,
    MIN: Math.min,
    ABS: Math.abs,
    AND: Math.min,
    OR: Math.max,
  };

  test("agree with enumeration in any order, with repeats and cycles, in LP and MPS", async () => {
    for (const seed of seeds(40 * fuzz)) {
      const random = new Random(seed);
      const pick = (count: number) => Math.floor(random.next() * count);
      const names = ["x(0,1)", "x[1]", "y", "z"];
      const [lower, upper, cost] = [
        names.map(() => -pick(3)),
        names.map(() => 1 + pick(2)),
        names.map(() => pick(7) - 3),
      ];
      const constraints = seeds(2).map(() => {
        const kind = Object.keys(functions)[pick(5)];
        const columns = kind === "ABS" ? [pick(4)] : [pick(4), pick(4)];
        return { kind, result: pick(4), columns, constants: kind[0] === "M" ? [pick(3) - 1] : [] };
      });
      const holds = (x: number[]) =>
        constraints.every(({ kind, result, columns, constants }) => {
          const inputs = columns.map((j) => x[j]);
          const binary = !["AND", "OR"].includes(kind) || inputs.every((value) => value === 0 || value === 1);
          return binary && x[result] === functions[kind](...inputs, ...constants);
        });
      const best = Math.min(
        ...[...grid(lower, upper)].filter(holds).map((x) => x.reduce((t, v, j) => t + v * cost[j], 0)),
      );
      const operands = ({ columns, constants }: (typeof constraints)[0]) => [
        ...columns.map((j) => names[j]),
        ...constants,
      ];
      // A result is whole wherever its operands are, so it may as well be continuous.
      const whole = names.filter(
        (_, j) => j !== constraints[0].result || constraints.some(({ columns }) => columns.includes(j)),
      );
      const lp = [
        `min ${names.map((name, j) => `+ ${cost[j]} ${name}`).join(" ")}\nbounds`,
        ...names.map((name, j) => `${lower[j]} <= ${name} <= ${upper[j]}`),
        `general ${whole.join(" ")}\ngeneral constraints`,
        ...constraints.map(
          (each) => `${names[each.result]} = ${each.kind}(${operands(each).join(seed % 2 ? "," : " , ")})`,
        ),
        "end",
      ];
      const mps = [
        "NAME\nROWS\n N cost\nCOLUMNS",
        ...names.map((name, j) => ` ${name} cost ${cost[j]}`),
        "BOUNDS",
        ...names.map((name, j) => ` LI b ${name} ${lower[j]}\n UI b ${name} ${upper[j]}`),
        "GENCONS",
        ...constraints.map((each, k) =>
          [` ${each.kind} g${k}`, names[each.result], ...operands(each)].join("\n    "),
        ),
        "ENDATA",
      ];
      for (const text of [lp, mps])
        expect((await optimum(text.join("\n"))) ?? Infinity, text.join("\n")).toBeCloseTo(best, 6);
    }
  });

  test("need no binaries where they are convex, and no bounds where they are not", async () => {
    expect((await read(fixture("general-constraints.lp"))).model.compile().integer).not.toContain(1);
    expect(
      await optimum("min x\nst\n t >= 3\nbounds\n x >= -1\ngeneral constraints\n t = ABS ( x )\nend"),
    ).toBeCloseTo(3, 6);
  });
});
