import { writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { sum } from "../../../src/model/expression.js";
import { readModel } from "../../../src/model/files/read.js";
import { writeLp } from "../../../src/model/files/write-lp.js";
import { writeMps } from "../../../src/model/files/write-mps.js";
import { Model } from "../../../src/model/model.js";
import { solve } from "../../../src/solvers/solve.js";
import { sourceOf } from "../../support/files.js";
import { peerOptimum } from "../../support/peers.js";
import { missing } from "../../support/programs.js";
import { scratch } from "../../support/scratch.js";

const pathOf = scratch();

const printable = Array.from({ length: 94 }, (_, k) => String.fromCharCode(33 + k));
const oddNames = [
  ...printable.flatMap((character) => [character, `${character}zz`, `zz${character}z`]),
  ..."End st S.T. bounds free inf inflow Infinity nan nancy e1 E9x 3d 0x1 obj RHS RANGE BOUND MARKER S1 sos NAME ENDATA".split(
    " ",
  ),
  ..."integer integers semi gen subject to minimise OBJSENSE MAX RANGES BOUNDS ROWS QSECTION INTORG x[1,2] x(1,2)".split(
    " ",
  ),
  "two words",
  "Zürich 東京",
  "long".repeat(80),
];

/** Each model's optimum depends on the feature that it is named after. */
const models: Record<string, (model: Model) => void> = {
  "odd names"(model) {
    const variables = oddNames.map((name) => model.integer(name, { lower: -5 }));
    for (const [k, name] of oddNames.entries()) model.constrain(name, variables[k].times(2).le(2 * k + 1));
    model.maximize(sum(variables));
  },
  "ranges, free rows and a constant"(model) {
    const [x, y] = model.variables("x", [2], { lower: -Infinity });
    const z = model.integer("z", { lower: -Infinity, upper: -2.5 });
    model.variable("unused");
    model.constrain("range", x.plus(y).between(-4, 5));
    model.constrain("other", x.minus(y).between(1, 2));
    model.constrain("free", x.plus(z).between(-Infinity, Infinity));
    model.constrain("empty", sum([]).le(1));
    model.minimize(x.plus(y.times(3)).minus(z).plus(7.5));
  },
  "no rows"(model) {
    model.maximize(model.integer("x", { upper: 1e6 + 0.5 }).times(1e-3));
  },
  "no objective"(model) {
    model.constrain("c", model.binary("x").ge(1));
  },
  "semi-continuous, indicators, ordered sets and binary products"(model) {
    const x = model.variables("x", [4], { upper: (j) => 4 + j });
    const s = model.variable("s", { lower: 3, upper: 9, semiContinuous: true });
    const b = model.binary("b");
    model.sos2("neighbours", [x(0), x(3), x(1), x(2)]);
    model.constrain("off", x(3).le(1).onlyIf(b, 0));
    model.constrain("cap", s.plus(x(1)).le(7));
    model.maximize(
      sum(x)
        .plus(s.times(0.9))
        .minus(b.times(x(0)))
        .minus(model.abs(x(3).minus(6))),
    );
  },
  "a quadratic objective"(model) {
    const x = model.variables("x", [6], { lower: -Infinity });
    model.constrain("c", x(0).plus(x(1)).le(1));
    model.minimize(
      sum(x)
        .minus(3)
        .squared()
        .plus(sum(6, (j) => x(j).minus(j).squared()))
        .plus(x(0).times(x(1))),
    );
  },
  "a concave objective"(model) {
    const [x, y] = model.variables("x", [2]);
    model.constrain("c", x.plus(y).le(3));
    model.maximize(x.times(4).plus(y.times(5)).minus(x.squared()).minus(y.squared()).minus(x.times(y)));
  },
  "quadratic rows"(model) {
    const [x, y] = model.integers("x", [2], { lower: -9 });
    model.constrain("ball", x.squared().plus(y.squared()).plus(x.times(y)).le(20));
    model.constrain("cap", x.squared().negated().ge(-10));
    model.minimize(x.times(-3).minus(y));
  },
  "ordered sets without bounds"(model) {
    const [x, y] = model.variables("x", [2], { lower: -Infinity });
    model.sos1("one", [x, y]);
    model.minimize(model.abs(x.minus(2)).plus(model.abs(y.plus(3))));
  },
};

const lacks: Record<string, string[]> = {
  scip: [],
  highs: ["quadratic rows", "ordered sets without bounds"],
  cbc: ["a quadratic objective", "a concave objective", "quadratic rows"],
};
const writers = {
  lp: writeLp,
  "free.mps": writeMps,
  "fixed.mps": (model: Model) => writeMps(model, { fixed: true }),
};

for (const [program, optimum] of Object.entries(peerOptimum)) {
  describe.skipIf(missing(program)).each(Object.entries(writers))(
    `${program} reads our %s`,
    (extension, write) => {
      test.each(Object.keys(models))("with %s, unless the file says that it cannot", async (name) => {
        const model = new Model(name, { allowBranching: true });
        models[name](model);
        const [file, text] = [pathOf(`model.${extension}`), write(model)];
        const warned = new RegExp(`${program} cannot|give this file to ${program}`, "i").test(text);
        expect(warned).toBe(lacks[program].includes(name));
        if (warned) return;
        writeFileSync(file, text);
        expect(optimum(file, model.compile().sense === "maximize")).toBeCloseTo(
          (await solve(model)).objective!,
          4,
        );
      });
    },
  );
}

test.each(Object.entries(writers))(
  "the %s file says which families it leaves out",
  async (extension, write) => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const model = new Model(extension);
    model.maximize(model.binary("x"));
    model.lazy("sub\ntours", () => []);
    model.cuts("combs", () => []);
    const text = write(model);
    expect(text).toMatch(/^[\\*] The lazy family "sub\?tours" is left out, so the file is a relaxation/m);
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining("relaxation")],
      [expect.stringContaining('"combs"')],
    ]);
    warn.mockRestore();
    expect((await readModel(sourceOf(text))).columnCount).toBe(1);
  },
);
