import { describe, expect, test } from "vitest";
import { sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { emptyModel } from "../../src/model/sparse.js";
import { findConflict } from "../../src/solvers/conflict.js";
import { loadSolver, solverNames } from "../../src/solvers/load.js";
import { solve } from "../../src/solvers/solve.js";
import { sparseVector, withSession } from "../../src/solvers/solver.js";
import { missing } from "../support/programs.js";
import { knapsack, marketSplit } from "./random-models.js";
import { build, enumerate, smallModel } from "./small-models.js";

const programs = { "highs-native": "highs", scip: "scip", cbc: "cbc" };
const slices = { highs: 240, "highs-native": 60, scip: 12, cbc: 24, "javascript-lp-solver": 120 };

for (const solver of solverNames) {
  describe.skipIf(solver in programs && missing(programs[solver]))(solver, () => {
    test("its claims on small models agree with enumeration", async () => {
      let unsettled = 0;
      for (let seed = 1; seed <= slices[solver]; seed++) {
        const data = smallModel(seed, { enumerable: true });
        const model = build(data, { Model, sum });
        if (model.compile().sets?.length && ["cbc", "javascript-lp-solver"].includes(solver)) continue;
        const optimum = enumerate(data);
        const { status, objective } = await solve(model, { solver });
        if (status === "feasible" || status === "unknown") {
          unsettled++;
          continue;
        }
        const expected = { [Infinity]: "infeasible", [-Infinity]: "unbounded" }[data.direction * optimum];
        expect(status, `seed ${seed}`).toBe(expected ?? "optimal");
        if (!expected)
          expect(Math.abs(objective! - optimum), `seed ${seed}`).toBeLessThan(
            1e-5 + 1e-6 * Math.abs(optimum),
          );
      }
      // The library's fixed precision leaves it without a certificate beside wide bounds.
      expect(unsettled).toBeLessThanOrEqual(solver === "javascript-lp-solver" ? 6 : 0);
    });

    test("models that some solver calls infeasible or optimal, and SCIP's exact mode unbounded, are unbounded", async () => {
      for (const seed of [2, 326, 19586]) {
        const { status } = await solve(build(smallModel(seed), { Model, sum }), {
          solver,
          relax: seed === 19586,
        });
        expect(status, `seed ${seed}`).toBe("unbounded");
      }
    });

    test("objectives, duals and cutoffs are in the model's own units and sense", async () => {
      const { model, take, weight } = knapsack(1e-9, 1e8, 5e-9);
      const relaxed = await solve(model, { solver, relax: true });
      expect(relaxed.objective! * 1e9).toBeCloseTo(22 + (13 * 4) / 6, 7);
      expect(relaxed.solution!.dual(weight) * 1e17).toBeCloseTo(13 / 6, 7);
      expect(relaxed.solution!.reducedCost(take(3)) * 1e9).toBeCloseTo(8 - (5 * 13) / 6, 7);
      expect((await solve(model, { solver, cutoff: 27.5e-9 })).objective! * 1e9).toBeCloseTo(28, 7);
      expect(await solve(model, { solver, cutoff: 28.5e-9, start: { "take[0]": 1 } })).toMatchObject({
        status: "infeasible",
        message: expect.stringContaining("cutoff"),
      });
    });

    test("a session grows by columns and rows, and gives rays", async () => {
      withSession(await loadSolver(solver), emptyModel([1, 1], [1, 1]), (session) => {
        session.addColumns({ cost: 3, entries: sparseVector([0], 1) });
        expect(session.solve({ rays: true }).dualRay![1]).toBe(1);
        session.addColumns({ cost: 4, entries: sparseVector([1], 1) });
        const both = session.addColumns({ cost: 5, entries: sparseVector([0, 1], 1) });
        session.addRows({ lower: 0, upper: 0.5, entries: sparseVector([both], 1) });
        expect([...session.solve().duals!]).toEqual([3, 4, -2].map((dual) => expect.closeTo(dual)));
        expect(() => session.setInteger(both + 1, true)).toThrow("There is no column 3: the model has 3.");
        session.setInteger(both, true);
        expect(session.solve().objective).toBe(7);
        session.setInteger(both, false);
        session.addColumns({ cost: -1, entries: sparseVector([], 1) });
        expect([...session.solve({ rays: true }).primalRay!]).toEqual([0, 0, 0, 1]);
      });
    });

    test("each limit stops a search with a valid bound, and a start is never lost", async () => {
      const model = marketSplit();
      const start = Object.fromEntries(Array.from({ length: 6 }, (_, i) => [`miss[${i}]`, 1237]));
      for (const [limit, stoppedBy] of [
        [{ timeLimit: 0.001 }, "time-limit"],
        [{ timeLimit: 0.3 }, "time-limit"],
        [{ iterations: 3 }, "iterations"],
        [{ signal: AbortSignal.abort() }, "interrupted"],
      ] as const) {
        const result = await solve(model, { solver, start, ...limit });
        expect(result).toMatchObject({ status: "feasible", stoppedBy });
        expect(result.bound ?? 0).toBeLessThan(1);
      }
      const values = model.compile().cost.map((cost) => 1237 * cost);
      const outcome = withSession(await loadSolver(solver), model.compile(), (session) =>
        session.solve({ start: values, timeLimit: 0 }),
      );
      expect(outcome.objective).toBeLessThanOrEqual(6 * 1237);
    });

    test("a session hears a signal in the middle of a search", async () => {
      const deadline = Date.now() + 400;
      const signal = {
        get aborted() {
          return Date.now() > deadline;
        },
      };
      const outcome = withSession(await loadSolver(solver), marketSplit().compile(), (session) =>
        session.solve({ signal }),
      );
      expect(outcome.stoppedBy).toBe("interrupted");
    });

    test("it serves as a name or as an object", async () => {
      const { model, take } = knapsack();
      const object = await loadSolver(solver);
      expect((await solve(model, { solver: object, signal: new AbortController().signal })).objective).toBe(
        23,
      );
      model.constrain("many", sum(take).ge(3));
      model.setBounds(take(0), 0, 0);
      expect((await findConflict(model, { solver: object }))!.constraints).toEqual(["weight", "many"]);
    });

    test.skipIf(solver === "javascript-lp-solver")(
      "its log comes line by line, and a listener's error comes out as it is",
      async () => {
        const lines: string[] = [];
        await solve(knapsack().model, { solver, onLog: (line) => lines.push(line) });
        expect(lines.join("\n")).toMatch(/optimal/i);
        expect(lines.some((line) => line.includes("\n"))).toBe(false);
        const onLog = () => {
          throw "my own";
        };
        await expect(solve(marketSplit(), { solver, onLog })).rejects.toBe("my own");
        expect((await solve(knapsack().model, { solver })).objective).toBe(23);
      },
    );
  });
}
