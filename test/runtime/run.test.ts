import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../src/runtime/random.js";
import { Run } from "../../src/runtime/run.js";
import { mergeReports } from "../../src/runtime/supervise.js";
import { version } from "../../src/runtime/version.js";

test("a run is optimal only once its bound meets its objective", () => {
  const run = new Run<string>();
  expect(run.result()).toMatchObject({ status: "unknown", objective: null, bound: null, gap: null });
  run.record("first", 200);
  run.tighten(150);
  expect(run.record("worse", 201)).toBe(false);
  expect(run.result()).toMatchObject({ status: "feasible", solution: "first", gap: 0.25 });
  run.tighten(199.99);
  expect(run.stopped).toBe(false);
  run.tighten(199.9999);
  expect(run.result()).toMatchObject({ status: "optimal", stoppedBy: "finished" });
});

test("bounds round to whole objectives, but not on the strength of noise", () => {
  const least = new Run({}, { objectiveStep: 1 });
  least.tighten(712.0000001);
  expect(least.bound).toBe(712);
  least.tighten(712.01);
  expect(least.bound).toBe(713);
  const most = new Run({}, { objectiveStep: 5, sense: "maximize" });
  most.tighten(19);
  expect(most.bound).toBe(15);
});

test("a bound beyond a solution is a fault, never a result", () => {
  const run = new Run<string>();
  run.record("solution", 10);
  run.tighten(11);
  expect(() => run.result()).toThrow(/is not valid/);
});

test("each limit gives its own reason", () => {
  const byGap = new Run<string>({ gap: 0.1 });
  byGap.record("solution", 100);
  byGap.tighten(91);
  expect(byGap.stoppedBy).toBe("gap");
  expect(new Run({ timeLimit: 0 }).stoppedBy).toBe("time-limit");
  expect(new Run({ signal: AbortSignal.abort() }).stoppedBy).toBe("interrupted");
  const counted = new Run({ iterations: 3 });
  while (counted.iterate());
  expect([counted.iteration, counted.stoppedBy]).toEqual([3, "iterations"]);
});

test.each([{ timeLimit: -1 }, { timeLimit: NaN }, { iterations: 1.5 }, { gap: -0.1 }, { seed: 0.5 }])(
  "%o is refused",
  (options) => expect(() => new Run(options)).toThrow(/must be/),
);

test("a long trace is thinned and keeps its ends", () => {
  const run = new Run<number>();
  for (let objective = 5000; objective > 0; objective--) run.record(objective, objective);
  const { trace } = run.result();
  expect(trace.length).toBeLessThanOrEqual(400);
  expect([trace[0].objective, trace.at(-1)!.objective]).toEqual([5000, 1]);
});

test("a tie between threads goes to the first, whichever reports first", () => {
  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    const run = new Run<number>();
    const merge = mergeReports(run);
    for (const thread of order) merge({ kind: "solution", solution: thread, objective: 7 }, thread);
    expect(run.best).toBe(0);
  }
});

test("seeds repeat, streams differ, and draws are even", () => {
  const draws = (random: Random) => Array.from({ length: 10_000 }, () => random.below(10));
  expect(draws(new Random(4))).toEqual(draws(new Random(4)));
  expect(draws(new Random(4, 1))).not.toEqual(draws(new Random(4)));
  const sample = draws(new Random(4));
  for (let digit = 0; digit < 10; digit++) {
    expect(Math.abs(sample.filter((draw) => draw === digit).length - 1000)).toBeLessThan(120);
  }
});

test("the version is the package's", () => {
  expect(version).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});
