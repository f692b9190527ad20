import { expect, test } from "vitest";
import { z } from "zod";
import { MethodRun } from "../../../../src/framework/method-run.js";
import { readInstance } from "../../../../src/problems/instance.js";
import { check } from "../../../../src/problems/portfolio/rebalance/check.js";
import type { RebalanceInstance } from "../../../../src/problems/portfolio/rebalance/instance.js";
import { annotate, summarize } from "../../../../src/problems/portfolio/rebalance/output.js";
import { rolling } from "../../../../src/problems/portfolio/rebalance/rolling.js";
import type { Rebalancing } from "../../../../src/problems/portfolio/rebalance/solution.js";
import { alone } from "../../../../src/runtime/team.js";

/** Simulates with a method that always runs out of time, and a fallback that invests the first capital. */
async function simulate(timeLimit: number, signal?: AbortSignal) {
  const options = { window: 6, simulate: true, maxTrade: 0.5 };
  const fund = (await readInstance("rebalance", "instances/portfolio/four-stocks.csv", options))
    .data as RebalanceInstance;
  const method = rolling(
    { summary: "", parameters: z.object({}), run: (_, run) => run.halt("time-limit") },
    ({ held }, run) => {
      if (held[0] === 0) run.offer({ weights: [0.24, 0.24, 0.24, 0.24] });
    },
  );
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
  expect(decisions![0].weights).toEqual([0.24, 0.24, 0.24, 0.24]);
  expect(decisions!.map(({ outOfTime }) => outOfTime)).toEqual([
    "heuristic",
    ...new Array(5).fill(undefined),
  ]);
  expect([summary.outOfTime, stoppedBy]).toEqual([
    expect.stringContaining("1 of 6 decisions got the answer"),
    "time-limit",
  ]);
});

test("decisions that have no time at all are said to be skipped", async () => {
  expect((await simulate(1e-9)).summary.outOfTime).toContain("6 of 6 decisions were skipped");
  expect((await simulate(1e6, AbortSignal.abort())).summary.outOfTime).toContain(
    "6 of 6 decisions were skipped",
  );
});
