import { expect, test, vi } from "vitest";
import {
  type DecompositionResult,
  dantzigWolfeBound,
  lagrangeanBound,
  solveByBranchAndPrice,
} from "../../../src/index.js";
import { fuzz } from "../../support/cases.js";
import {
  type BlockData,
  enumerate,
  hullValue,
  leastCost,
  modelOf,
  randomBlocks,
  randomColouring,
  randomPacking,
} from "./random-models.js";

// The heuristics find most of these optima at the root, which would hide a branching rule that loses one.
const tree = vi.hoisted(() => ({ heuristics: true }));
vi.mock("../../../src/algorithms/column-generation/branch-and-price.js", async (original) => {
  const module =
    await original<typeof import("../../../src/algorithms/column-generation/branch-and-price.js")>();
  const branchAndPrice: typeof module.branchAndPrice = (problem, options) =>
    module.branchAndPrice(problem, { ...options, ...tree });
  return { ...module, branchAndPrice };
});

const families: [name: string, cases: number, make: (seed: number) => BlockData, ends: string[]][] = [
  ["recognised blocks", 30, (seed) => randomBlocks(seed, ["knapsack", "opening", "choice", "conflicts"]), []],
  ["general integer blocks", 15, (seed) => randomBlocks(seed, ["integer", "knapsack"]), []],
  ["continuous columns", 20, (seed) => randomBlocks(seed, ["splitDemand", "continuous", "mixed"]), []],
  [
    "unbounded blocks",
    25,
    (seed) => randomBlocks(seed, ["unbounded", "unbounded", "opening"]),
    ["unbounded"],
  ],
  ["identical bins", 15, randomPacking, []],
  ["identical colours", 24, randomColouring, []],
];

/** Checks the three methods on one model, and says how branch-and-price ended. */
async function check(data: BlockData, label: string) {
  const model = modelOf(data);
  const isPure = data.parts.every(({ columns }) => columns.every(({ integer }) => integer));
  const optimum = isPure ? enumerate(data) : await leastCost(model);
  const [linear, hull] = [await leastCost(model, true), await hullValue(data)];
  const size = Math.max(...data.parts.flatMap(({ cost }) => cost.map(Math.abs)), 1);
  const expectRising = (what: string, ...values: number[]) => {
    const rises = values.slice(1).every((value, k) => values[k] <= value + 1e-4 * size);
    expect.soft(rises, `${label}: ${what} ${values.join(" <= ")}`).toBe(true);
  };
  const boundOf = ({ status, bound }: DecompositionResult<unknown>) =>
    status === "infeasible" ? Infinity : data.direction * (bound ?? -data.direction * Infinity);

  const options = { dualize: "link" };
  const dantzigWolfe = boundOf(await dantzigWolfeBound(model, options));
  expectRising("LP, hull, Dantzig-Wolfe, hull, optimum", linear, hull, dantzigWolfe, hull, optimum);
  const lagrangean = boundOf(await lagrangeanBound(model, { ...options, iterations: 8 }));
  expectRising("LP, Lagrangean, Dantzig-Wolfe", linear, lagrangean, dantzigWolfe);

  const result = await solveByBranchAndPrice(model, { ...options, iterations: 5000 });
  const status = Number.isFinite(optimum) ? "optimal" : optimum > 0 ? "infeasible" : "unbounded";
  expect.soft(result.status, label).toBe(status);
  if (status === "unbounded") return status;
  expect.soft(result.message ?? "", label).not.toContain("handed to the solver");
  if (result.solution) {
    expectRising("optimum, branch-and-price, optimum", optimum, data.direction * result.objective!, optimum);
    expect.soft(model.violations(result.solution), label).toEqual([]);
  }
  return Number(result.details?.nodes) > 1 ? "branched" : status;
}

test.each(families)(
  "with %s, the bounds are in order and branch-and-price finds the optimum",
  { timeout: 60_000 * fuzz },
  async (_, cases, make, ends) => {
    const seen = new Set<string>();
    for (let seed = 1; seed <= cases * fuzz; seed++) {
      tree.heuristics = seed % 3 === 0;
      seen.add(await check(make(seed), `seed ${seed}`));
    }
    expect([...seen]).toEqual(expect.arrayContaining(["optimal", "infeasible", "branched", ...ends]));
  },
);
