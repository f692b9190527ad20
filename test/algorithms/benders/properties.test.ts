import { expect, test } from "vitest";
import { benders, solve } from "../../../src/algorithms/solve.js";
import { Random } from "../../../src/runtime/random.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { fuzz } from "../../support/cases.js";
import {
  holds,
  integerPoints,
  modelOf,
  type Program,
  randomProgram,
} from "../branch-and-cut/random-programs.js";

const integers = 3;

/** Each row keeps the continuous columns of one block. Some rows switch columns off, and some bounds are infinite. */
function blockProgram(seed: number): Program {
  const random = new Random(seed);
  const blocks = random.integer(1, 3);
  const program = randomProgram(random, integers, 6, random.integer(2, 6));
  const { rows, lower, upper } = program;
  for (const [i, row] of rows.entries()) {
    row.a = row.a.map((value, j) => (j < integers || j % blocks === i % blocks ? value : 0));
    if (row.lower === row.upper || random.next() < 0.5) continue;
    row.lower -= 4;
    row.upper += 4;
  }
  for (let count = random.integer(0, 3); count > 0; count--) {
    const [owner, sign] = [random.integer(0, integers - 1), random.next() < 0.5 ? 1 : -1];
    const a = lower.map((_, j) => (j >= integers && random.next() < 0.3 ? random.integer(-1, 3) : 0));
    a[owner] = sign * [2, 5, 100][random.integer(0, 2)];
    const least = a.reduce(
      (total, value, j) => total + value * (value > 0 === j >= integers ? lower : upper)[j],
      0,
    );
    rows.push({ a, lower: -Infinity, upper: least });
  }
  for (let j = integers; j < lower.length; j++) {
    if (random.next() < 0.3) upper[j] = Infinity;
    if (random.next() < 0.08) lower[j] = -Infinity;
  }
  return program;
}

/** A linear program for each whole choice of the integer columns. */
async function enumerate(program: Program) {
  const session = (await loadSolver()).open(modelOf(program).model.compile());
  const outcomes = [...integerPoints(program)].map((point) => {
    session.setBounds([...point.keys()], point, point);
    return session.solve({ relax: true });
  });
  session.dispose();
  const values = outcomes.filter(({ status }) => status === "optimal").map(({ objective }) => objective);
  if (outcomes.some(({ status }) => status === "unbounded")) return { status: "unbounded" };
  if (values.length === 0) return { status: "infeasible" };
  return { status: "optimal", objective: (program.maximize ? Math.max : Math.min)(...values) };
}

test("Benders decomposition agrees with enumeration, whether or not the master has continuous variables", async () => {
  const statuses = new Set();
  let feasibilityCuts = 0;
  let knapsacks = 0;
  // At seed 1518 an unbounded master leads a subproblem into numerical trouble.
  for (const seed of [...Array(150 * fuzz).keys(), 1518]) {
    const program = blockProgram(seed);
    const truth = await enumerate(program);
    const { model, y, x } = modelOf(program);
    const result = await benders(model, seed % 3 === 0 ? { master: [y, x(0), "x[1]"] } : {});
    expect(result.status, `seed ${seed}`).toBe(truth.status);
    statuses.add(truth.status);
    feasibilityCuts += Number(result.details?.feasibilityCuts);
    knapsacks += Number(result.details?.knapsacks);
    if (truth.objective === undefined) continue;
    expect(result.objective, `seed ${seed}`).toBeCloseTo(truth.objective, 4);
    expect(program.rows.every((row) => holds(row, result.solution?.columns ?? []))).toBe(true);

    const direction = program.maximize ? -1 : 1;
    const root = direction * Number(result.details?.rootBound);
    expect(root, `seed ${seed}`).toBeLessThan(direction * truth.objective + 1e-5);
    const relaxed = await solve(model, { relax: true });
    expect(root, `seed ${seed}`).toBeGreaterThan(direction * Number(relaxed.objective) - 1e-4);
  }
  expect(statuses).toEqual(new Set(["optimal", "infeasible", "unbounded"]));
  expect(Math.min(feasibilityCuts, knapsacks)).toBeGreaterThan(20);
});
