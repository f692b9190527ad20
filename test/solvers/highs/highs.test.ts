import { spawnSync } from "node:child_process";
import { afterEach, describe, expect, test, vi } from "vitest";
import { type Expression, sum } from "../../../src/model/expression.js";
import { writeLp } from "../../../src/model/files/write-lp.js";
import { Model } from "../../../src/model/model.js";
import { dot } from "../../../src/model/sparse.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { solve } from "../../../src/solvers/solve.js";
import { withSession } from "../../../src/solvers/solver.js";
import { missing } from "../../support/programs.js";
import { knapsack, marketSplit, randomCase } from "../random-models.js";
import { build, smallModel } from "../small-models.js";

afterEach(() => void vi.restoreAllMocks());

/** HiGHS 1.15's presolve calls 2 optimal. The optimum is 1. */
function impliedInteger() {
  const model = new Model();
  const a = model.variable("a", { lower: 1, upper: 4, semiContinuous: true });
  const [k, m] = [model.integer("k", { upper: 1 }), model.integer("m")];
  model.minimize(a);
  model.constrain("r1", a.times(8).plus(k.times(5)).ge(11));
  model.constrain("r2", a.minus(k).minus(m).eq(0));
  return model;
}

/** HiGHS 1.15 never returns. The optimum is −3,399,999,999. */
function wideIntegers(spare = 0) {
  const model = new Model();
  const a = model.integer("a", { lower: -4, upper: 1 });
  const b = model.variable("b", { lower: -2e9, upper: 1 });
  const [c, d] = model.integers("cd", [2], { lower: -2e9, upper: 1e9 });
  model.variables("spare", [spare]);
  model.minimize(sum([a.times(-1), c.times(-2), d.times(-5)]));
  model.constrain("r0", a.plus(b.times(2)).minus(c).le(24));
  model.constrain("r1", c.times(8).plus(d.times(6)).minus(b).le(-13));
  return model;
}

for (const solver of ["highs", "highs-native"] as const) {
  describe.skipIf(solver === "highs-native" && missing("highs"))(solver, () => {
    test("an implied integer with a fractional implied bound is solved rightly, even without a second route", async () => {
      withSession(await loadSolver(solver), impliedInteger().compile(), (session) => {
        expect(session.solve()).toMatchObject({ status: "optimal", objective: 1 });
        const started = session.solve({ start: [NaN, 1, 2, 1], nodeLimit: 0, tuning: { presolve: false } });
        expect(started.objective).toBeLessThanOrEqual(3);
      });
    });

    test.each([0, 400])(
      "an unbounded model that HiGHS calls optimal is unbounded (%d spare variables)",
      async (spare) => {
        const model = build(smallModel(19586), { Model, sum });
        model.variables("spare", [spare]);
        // With the clock stopped every solve is cheap, on any machine.
        vi.spyOn(performance, "now").mockReturnValue(0);
        expect((await solve(model, { solver })).status).toBe("unbounded");
      },
    );

    test("an unbounded linear program that presolve calls infeasible is unbounded, even without a second route", async () => {
      const model = build(smallModel(19586), { Model, sum }).compile();
      const { status } = withSession(await loadSolver(solver), model, (session) =>
        session.solve({ relax: true }),
      );
      expect(status).toBe("unbounded");
    });

    test.each([0, 400])("wide integers are solved (%d spare variables)", async (spare) => {
      expect(await solve(wideIntegers(spare), { solver, timeLimit: 60 })).toMatchObject({
        status: "optimal",
        objective: -3_399_999_999,
      });
    });

    test("a program gets its answer and ends, though HiGHS never returns", () => {
      const program = `import { readModel, solve } from "matheur";
        const model = await readModel({ name: "wide.lp", bytes: Buffer.from(process.argv[1]) });
        model.variables("spare", [30000]);
        console.log((await solve(model, { solver: "${solver}", timeLimit: 1.5 })).stoppedBy);`;
      const words = ["--input-type=module", "-e", program, writeLp(wideIntegers())];
      const ran = spawnSync(process.execPath, words, { encoding: "utf8", timeout: 60_000 });
      expect(ran, ran.stderr).toMatchObject({ status: 0, stdout: "time-limit\n" });
    });

    test.each([
      ["minimize", 1000],
      ["maximize", 1000],
      ["maximize", -1000],
    ] as const)(
      "a running tree takes a solution from outside (%s, with a constant of %d)",
      async (sense, offset) => {
        const highs = await loadSolver(solver);
        const split = marketSplit().compile();
        // Sides that a known point meets exactly, which no short search finds.
        const hidden = split.cost.map((_, j) => (j < 50 ? j % 2 : 0));
        const sides = split.rowLower.map((_, i) => dot(split.rows, i, hidden));
        const cost = split.cost.map((each) => (sense === "minimize" ? each : -each));
        let polls = 0;
        const pollSolution = () => {
          if (++polls % 4 === 0)
            expect(withSession(highs, knapsack().model.compile(), (inner) => inner.solve()).objective).toBe(
              23,
            );
          return polls === 1 ? hidden.map(() => 0) : polls === 12 ? hidden : undefined;
        };
        const outcome = withSession(
          highs,
          { ...split, sense, offset, cost, rowLower: sides, rowUpper: sides },
          (session) => session.solve({ pollSolution, nodeLimit: 2000, tuning: { heuristics: false } }),
        );
        expect(outcome).toMatchObject({ status: "optimal", objective: offset, bound: offset });
      },
    );

    test.each([1, 1e-9])("HiGHS's options hold values in the model's terms (costs of %d)", async (unit) => {
      const { model } = knapsack(unit);
      const solveWith = (highs) => solve(model, { solver, tuning: { highs } });
      for (const highs of [
        { objective_bound: 23 * unit },
        { objective_bound: "inf" },
        { objective_target: 30 * unit },
        { solver: "simplex" },
      ])
        expect((await solveWith(highs)).objective! / unit).toBeCloseTo(23);
      expect(await solveWith({ objective_bound: 24 * unit })).toMatchObject({
        status: "unknown",
        bound: 24 * unit,
      });
      expect((await solveWith({ solve_relaxation: true })).objective! / unit).toBeCloseTo(17 + (13 * 4) / 6);
      await expect(solveWith({ threads: 4 })).rejects.toThrow('"threads" cannot be set');
      await expect(solveWith({ mip_max_node: 4 })).rejects.toThrow('no option "mip_max_node"');
    });

    test("a target or a loose gap ends a search without a claim", async () => {
      for (const highs of [{ objective_target: 5000 }, { mip_abs_gap: 5000 }]) {
        const result = await solve(marketSplit(), { solver, tuning: { highs } });
        expect(result).toMatchObject({ status: "feasible", stoppedBy: "gap" });
        expect(result.objective).toBeLessThanOrEqual(5000);
      }
    });

    test("within a range the objective is linear in the cost or side", async () => {
      const highs = await loadSolver(solver);
      let checked = 0;
      for (let seed = 1; seed <= 40; seed++) {
        const model = randomCase(seed, { integers: 0, continuous: 4, squares: 0 }).model.compile();
        withSession(highs, model, (session) => {
          const { ranging, values, duals, objective, status } = session.solve({ ranging: true });
          if (status !== "optimal") return;
          const near = (end: number, from: number) => Math.max(from - 50, Math.min(from + 50, end));
          model.cost.forEach((cost, j) => {
            expect([ranging!.costLower[j] <= cost + 1e-9, cost <= ranging!.costUpper[j] + 1e-9]).toEqual([
              true,
              true,
            ]);
            for (const end of [ranging!.costLower[j], ranging!.costUpper[j]].map(
              (end) => cost + 0.99 * (near(end, cost) - cost),
            )) {
              session.setCosts(j, end);
              expect(session.solve().objective, `seed ${seed}`).toBeCloseTo(
                objective + (end - cost) * values![j],
                6,
              );
            }
            session.setCosts(j, cost);
          });
          model.rowLower.forEach((lower, i) => {
            const upper = model.rowUpper[i];
            if (lower > -Infinity && upper < Infinity && lower < upper) return;
            const side = upper < Infinity ? upper : lower;
            for (const end of [ranging!.sideLower[i], ranging!.sideUpper[i]].map((end) => near(end, side))) {
              session.setRowBounds(i, lower + end - side, upper + end - side);
              expect(session.solve().objective, `seed ${seed}`).toBeCloseTo(
                objective + (end - side) * duals![i],
                6,
              );
              checked += Number(end !== side);
            }
            session.setRowBounds(i, lower, upper);
          });
        });
      }
      expect(checked).toBeGreaterThan(30);
    });

    test.each([1, -1])(
      "a partial start keeps a bound that is whole but for rounding (sign %d)",
      async (sign) => {
        const model = new Model();
        // This is 2.9999999999999996.
        const reach = 0.3 / 0.1;
        const x = model.integer("x", { lower: -reach, upper: reach });
        const y = model.integer("y", { upper: 9 });
        model.maximize(x.times(2 * sign).plus(y));
        model.constrain("total", x.times(sign).plus(y).le(5));
        const outcome = withSession(await loadSolver(solver), model.compile(), (session) =>
          session.solve({ start: [1, NaN] }),
        );
        expect(outcome).toMatchObject({ status: "optimal", objective: 8 });
      },
    );

    test("a solve that is refused leaves no column fixed at its partial start", async () => {
      withSession(await loadSolver(solver), knapsack().model.compile(), (session) => {
        const tuning = { highs: { mip_max_node: 4 } };
        expect(() => session.solve({ start: [0, 0, NaN, NaN], tuning })).toThrow("no option");
        expect(session.solve()).toMatchObject({ status: "optimal", objective: 23 });
      });
    });

    test("the quadratic layer runs on top", async () => {
      const model = new Model();
      const x = model.integer("x", { upper: 9 });
      model.minimize(x.minus(2.4).squared());
      expect((await solve(model, { solver })).objective).toBeCloseTo(0.16);
    });

    test("bad numbers and indices are refused", async () => {
      withSession(await loadSolver(solver), knapsack().model.compile(), (session) => {
        expect(() => session.setBounds(9, 0, 1)).toThrow("HiGHS refused");
        expect(() => session.setCosts(0, NaN)).toThrow("HiGHS refused");
        expect(() => session.setBasis({ columns: new Int32Array(1), rows: new Int32Array(1) })).toThrow(
          "HiGHS refused",
        );
        expect(session.solve().objective).toBe(23);
      });
    });
  });
}

test("an option that would change the model or weaken the proof is held back, with a warning", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const highs = { infinite_bound: 1e15, user_objective_scale: -20, dual_feasibility_tolerance: 10 };
  const { objective } = await solve(knapsack().model, { relax: true, tuning: { highs } });
  expect(objective).toBeCloseTo(17 + (13 * 4) / 6);
  expect(warn.mock.calls.map(([text]) => /"(\w+)"/.exec(text)![1])).toEqual(Object.keys(highs));
  warn.mockRestore();
});

test("an option that cannot reach a quadratic model draws a warning", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const model = new Model();
  model.minimize(model.integer("x", { upper: 9 }).minus(2.4).squared());
  const highs = { time_limit: 60, solve_relaxation: true };
  expect((await solve(model, { tuning: { highs } })).objective).toEqual(expect.closeTo(0));
  expect(warn.mock.calls).toEqual([[expect.stringContaining('"time_limit" is ignored')]]);
});

test("a missing library says how to install it", async () => {
  vi.stubEnv("MATHEUR_HIGHS_LIBRARY", "/no/such/libhighs.so");
  await expect(loadSolver("highs-native")).rejects.toThrow(
    /MATHEUR_HIGHS_LIBRARY names no usable.*conda install/,
  );
  vi.unstubAllEnvs();
});

test("a missing koffi says how to install it", async () => {
  vi.doMock("koffi", () => Promise.reject(new Error("Cannot find package")));
  await expect(loadSolver("highs-native")).rejects.toThrow("npm install koffi");
  vi.doUnmock("koffi");
});

test("a session that HiGHS never leaves is ended by force, and the next solve works", async () => {
  const reasons = withSession(await loadSolver(), wideIntegers().compile(), (session) => [
    session.solve({ timeLimit: 0.2 }).stoppedBy,
    session.solve().stoppedBy,
  ]);
  expect(reasons).toEqual(["time-limit", "time-limit"]);
  expect((await solve(knapsack().model)).objective).toBe(23);
});

test.each([
  [Infinity, "unknown", expect.stringContaining('1e-13 on "x"')],
  [1000, "infeasible", undefined],
])("a coefficient that HiGHS drops, on a variable up to %d, gives %s", async (upper, status, message) => {
  const model = new Model();
  model.constrain("far", model.variable("x", { upper }).times(1e-13).minus(model.variable("y")).ge(1));
  const result = await solve(model);
  expect([result.status, result.message]).toEqual([status, message]);
});

test("a start that the cutoff rules out does not cost the proof", async () => {
  const model = new Model();
  const x = model.binaries("x", [7]);
  const weighed = (weights: number[]) => sum(7, (j) => x(j).times(weights[j]));
  model.maximize(weighed([-19, -8, 19, 14, -2, -2, -13]).times(1e8).plus(1e11));
  model.constrain("most", weighed([9, 5, 7, 4, 6, 7, 6]).le(11));
  model.constrain("least", weighed([5, 1, 6, 8, 4, 2, 6]).ge(12));
  const start = Object.fromEntries([0, 0, 1, 1, 0, 0, 0].map((value, j) => [`x[${j}]`, value]));
  expect((await solve(model, { start, cutoff: 1.053e11 })).status).toBe("infeasible");
});

describe("a variable that presolve finds whole only after other reductions", () => {
  /** Copies of HiGHS's report 3274, each with the optimum 1, whose equation has a further term that comes to 0. */
  function disguised(copies: number, nothing: (model: Model, copy: number) => Expression) {
    const model = new Model();
    const a = model.variables("a", [copies], { upper: 3 });
    const on = model.binaries("on", [copies]);
    const b = model.integers("b", [copies], { lower: -Infinity, upper: 1 });
    const k = model.integers("k", [copies], { lower: -Infinity });
    model.minimize(sum(copies, a));
    model.constrain("most", [copies], (t) => a(t).le(on(t).times(3)));
    model.constrain("least", [copies], (t) => a(t).ge(on(t)));
    model.constrain("cover", [copies], (t) => a(t).times(9).plus(b(t).times(7)).ge(13));
    const terms = Array.from({ length: copies }, (_, t) => nothing(model, t));
    model.constrain("whole", [copies], (t) => a(t).minus(b(t)).minus(k(t)).plus(terms[t]).eq(0));
    return model;
  }

  test.each([0, 0.5])("beside a variable that a row fixes at %d, even a session is right", async (value) => {
    const model = disguised(1, (model) => {
      const w = model.variable("w");
      model.constrain("fix", value === 0 ? w.le(0) : w.eq(value));
      return w.minus(value);
    });
    expect(withSession(await loadSolver(), model.compile(), (session) => session.solve().objective)).toBe(1);
  });

  test("beside two that cancel, the second route finds the optimum of a model that is not tiny", async () => {
    const model = disguised(60, (model, copy) => {
      const [v, w] = model.variables(`pair${copy}`, [2]);
      model.constrain(`equal${copy}`, v.eq(w));
      return w.minus(v);
    });
    // With the clock stopped the second route has time to finish, on any machine.
    vi.spyOn(performance, "now").mockReturnValue(0);
    expect(await solve(model)).toMatchObject({ status: "optimal", objective: expect.closeTo(60) });
  });
});
