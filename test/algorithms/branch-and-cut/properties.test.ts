import { expect, test } from "vitest";
import { zeroHalfCuts } from "../../../src/algorithms/branch-and-cut/zero-half.js";
import { solve } from "../../../src/algorithms/solve.js";
import { Random } from "../../../src/runtime/random.js";
import { fuzz } from "../../support/cases.js";
import {
  dot,
  enumerate,
  holds,
  integerPoints,
  modelOf,
  type Program,
  randomProgram,
} from "./random-programs.js";

/** Half of the rows are lazy. They come one at a time, all at once whether violated or not, or as cuts too. */
function withHiddenRows(program: Program, seed: number) {
  const listed = program.rows.length >> 1;
  const { model, relation } = modelOf(program, listed);
  const hidden = program.rows.slice(listed);
  const violated = (x: Float64Array) => hidden.filter((row) => !holds(row, x)).map(relation);
  model.lazy("hidden", ({ columns }) => {
    expect(columns.subarray(0, program.integers).every(Number.isInteger)).toBe(true);
    return seed % 3 === 0 ? hidden.map(relation) : violated(columns).slice(0, 1);
  });
  if (seed % 3 === 1) model.cuts("hidden", ({ columns }) => violated(columns));
  return model;
}

async function expectOptimum(program: Program, seed: number, optimum: number | null, options = {}) {
  const result = await solve(withHiddenRows(program, seed), options);
  expect(result.status, `seed ${seed}`).toBe(optimum === null ? "infeasible" : "optimal");
  if (optimum === null) return;
  expect(result.objective, `seed ${seed}`).toBeCloseTo(optimum, 3);
  expect(program.rows.every((row) => holds(row, result.solution?.columns ?? []))).toBe(true);
  for (const { bound } of result.trace)
    if (bound !== null) expect((program.maximize ? -1 : 1) * (bound - optimum)).toBeLessThan(1e-4);
}

test.each([
  ["highs", 150],
  ["javascript-lp-solver", 15],
])(
  "with %s, integer programs with lazy rows have the optimum that enumeration finds",
  async (solver, count) => {
    let infeasible = 0;
    for (let seed = 0; seed < count * fuzz; seed++) {
      const program = randomProgram(new Random(seed), 6, 0, 8);
      const optimum = enumerate(program);
      if (optimum === null) infeasible++;
      await expectOptimum(program, seed, optimum, { solver });
    }
    expect(infeasible).toBeGreaterThan(0);
    expect(infeasible).toBeLessThan((count * fuzz) / 2);
  },
);

test.each([
  ["mixed", 6, 4, 10, 40],
  ["continuous", 0, 8, 10, 30],
  ["larger integer", 26, 0, 16, 15],
  ["larger mixed", 20, 6, 16, 10],
])(
  "%s programs have the optimum of the model with all its rows listed",
  async (_, integers, continuous, rows, count) => {
    for (let seed = 0; seed < count * fuzz; seed++) {
      const program = randomProgram(new Random(seed), integers, continuous, rows);
      await expectOptimum(program, seed, (await solve(modelOf(program).model)).objective);
    }
  },
);

test("a {0, ½}-cut removes the point and no solution", () => {
  let found = 0;
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const program = randomProgram(random, 5, 0, 5);
    const x = Float64Array.from(
      program.lower,
      (lower, j) => random.integer(2 * lower, 2 * program.upper[j]) / 2,
    );
    const rows = program.rows.map(({ a }) => ({ a, lower: -Infinity, upper: Math.ceil(dot(a, x)) }));
    const indices = Int32Array.from(x.keys());
    const cuts = zeroHalfCuts(
      rows.map((row) => ({ ...row, indices, values: Float64Array.from(row.a) })),
      { lower: Float64Array.from(program.lower), upper: Float64Array.from(program.upper) },
      x,
    );
    const solutions = [...integerPoints(program)].filter((point) => rows.every((row) => holds(row, point)));
    for (const cut of cuts) {
      const at = (point: ArrayLike<number>) =>
        cut.values.reduce((total, a, k) => total + a * point[cut.indices[k]], 0);
      expect(at(x)).toBeGreaterThan(cut.upper);
      expect(solutions.filter((point) => at(point) > cut.upper)).toEqual([]);
      found++;
    }
  }
  expect(found).toBeGreaterThan(50);
});
