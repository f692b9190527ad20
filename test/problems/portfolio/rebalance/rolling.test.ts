import { expect, test, vi } from "vitest";
import { z } from "zod";
import { MethodRun } from "../../../../src/framework/method-run.js";
import { createInstance, readInstance } from "../../../../src/problems/instance.js";
import { check } from "../../../../src/problems/portfolio/rebalance/check.js";
import type { RebalanceInstance } from "../../../../src/problems/portfolio/rebalance/instance.js";
import { annotate, summarize } from "../../../../src/problems/portfolio/rebalance/output.js";
import { searchQuickly } from "../../../../src/problems/portfolio/rebalance/quick-search.js";
import { rolling } from "../../../../src/problems/portfolio/rebalance/rolling.js";
import type { Rebalancing } from "../../../../src/problems/portfolio/rebalance/solution.js";
import type { StopReason } from "../../../../src/runtime/result.js";
import { alone } from "../../../../src/runtime/team.js";
import { loadSolver } from "../../../../src/solvers/load.js";
import { sum } from "../../../support/cases.js";
import { solveInline } from "../../../support/solve.js";
import { tinyMarket } from "../shared/tiny.js";

/** Simulates with a method that does nothing, and ends for this reason. */
async function simulate(timeLimit: number, signal?: AbortSignal, reason: StopReason = "time-limit") {
  const options = { window: 6, simulate: true, maxTrade: 0.5 };
  const fund = (await readInstance("rebalance", "instances/portfolio/four-stocks.csv", options))
    .data as RebalanceInstance;
  const method = rolling({ summary: "", parameters: z.object({}), run: (_, run) => run.halt(reason) });
  const run = new MethodRun<Rebalancing>(
    { timeLimit, signal },
    { team: alone, check: (solution) => check(fund, solution), report() {} },
  );
  await method.run(fund, run, {});
  return {
    ...annotate(fund, run.best!),
    summary: summarize(fund, run.best!),
    stoppedBy: run.result().stoppedBy,
  };
}

test("a decision that runs out of time gets the heuristic's answer where that is better, and says so", async () => {
  const { decisions, summary, stoppedBy } = await simulate(1e6);
  expect(decisions![0].cash).toBeLessThan(0.05);
  for (const { trades, outOfTime } of decisions!)
    expect(outOfTime).toBe(trades!.length > 0 ? "heuristic" : undefined);
  expect([summary.outOfTime, stoppedBy]).toEqual([
    expect.stringMatching(/\d of 6 decisions got the answer/),
    "time-limit",
  ]);
});

test("the answer of a method that was not cut short stands", async () => {
  const { decisions } = await simulate(1e6, undefined, "finished");
  expect(decisions!.map(({ cash, outOfTime }) => [cash, outOfTime])).toEqual(
    new Array(6).fill([1, undefined]),
  );
});

test("where the time would not cover the solver's overrun, the heuristic takes every decision", async () => {
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  const { decisions } = await simulate(0.1, undefined, "finished").finally(() => clock.mockRestore());
  expect(decisions!.map(({ outOfTime }) => outOfTime)).toEqual(new Array(6).fill("heuristic"));
  expect(decisions![0].cash).toBeLessThan(0.05);
});

test("decisions that have no time at all are said to be skipped", async () => {
  expect((await simulate(1e-9)).summary.outOfTime).toContain("6 of 6 decisions were skipped");
  expect((await simulate(1e6, AbortSignal.abort())).summary.outOfTime).toContain(
    "6 of 6 decisions were skipped",
  );
});

test("the decisions use the solver that the user chose", async () => {
  const options = { window: 10, simulate: true, maxTrade: 0.5 };
  const instance = await readInstance("rebalance", "instances/portfolio/four-stocks.csv", options);
  const highs = await loadSolver();
  const open = vi.fn((model) => highs.open(model));
  await solveInline(instance, { method: "mip", iterations: 1, solver: { name: "spy", open } });
  expect(open).toHaveBeenCalledTimes(instance.facts.decisions as number);
});

const decisionRun = (fund: RebalanceInstance) =>
  new MethodRun<Rebalancing>({}, { team: alone, check: (solution) => check(fund, solution), report() {} });

test.each([
  ["a withdrawal", { cash: -30 }],
  ["a weight above its limit", { maxWeight: 0.22 }],
  ["too many holdings", { holdings: 3, maxWeight: 0.5 }],
])("the heuristic needs no solver for %s", async (_, limits) => {
  const { prices, index } = tinyMarket(1, 4, 12);
  const current = prices.map((series) => 25 / series[11]);
  const instance = await createInstance("rebalance", { prices, index, current, maxTrade: 0.5, ...limits });
  const fund = instance.data as RebalanceInstance;
  const run = decisionRun(fund);
  await searchQuickly(fund, run, 0);
  expect([run.isFeasible({ weights: [...fund.held] }), run.result().status, run.usedSolver]).toEqual([
    false,
    "feasible",
    false,
  ]);
});

test("the heuristic asks the solver where selling is not enough", async () => {
  const { prices, index } = tinyMarket(1, 4, 12);
  const stockLimits = [{ ticker: 2, groups: ["Energy"] }];
  const groupLimits = [{ group: "Energy", minWeight: 0.4 }];
  const instance = await createInstance("rebalance", {
    prices,
    index,
    maxTrade: 0.5,
    stockLimits,
    groupLimits,
  });
  const run = decisionRun(instance.data as RebalanceInstance);
  await searchQuickly(instance.data as RebalanceInstance, run, 1e6);
  expect(run.best!.weights[2]).toBeGreaterThan(0.4 - 1e-6);
  expect(sum(run.best!.weights)).toBeGreaterThan(0.95);
});
