import { expect, test } from "vitest";
import { MethodRun } from "../../../../../src/framework/method-run.js";
import { createInstance, solveInstance } from "../../../../../src/index.js";
import { CpmpIncumbent } from "../../../../../src/problems/location/cpmp/auto/incumbent.js";
import { AssignmentCosts } from "../../../../../src/problems/location/cpmp/auto/solutions/costs.js";
import {
  fromCpmpSolution,
  toCpmpSolution,
} from "../../../../../src/problems/location/cpmp/auto/solutions/solution.js";
import { check } from "../../../../../src/problems/location/cpmp/check.js";
import { Random } from "../../../../../src/runtime/random.js";

/** Two incumbents that message each other, on ten groups of three points, each served from its first point at 3. */
async function twoThreads() {
  const points = Array.from({ length: 30 }, (_, k) => [100 * Math.floor(k / 3) + (k % 3)]);
  const { data } = await createInstance("cpmp", { points, capacity: 3, p: 10 });
  const inboxes: unknown[][] = [[], []];
  const sent: { patch?: unknown; whole?: unknown }[] = [];
  /** `moves` gives the place, within its group, of some groups' medians. */
  const solution = (moves: Record<number, number>) => {
    const assignment = points.map((_, k) => k - (k % 3) + (moves[Math.floor(k / 3)] ?? 0));
    return fromCpmpSolution({ medians: [...new Set(assignment)], assignment });
  };
  const threads = [0, 1].map((index) => {
    const send = (message) => void (sent.push(message) && inboxes[1 - index].push(message));
    const team = { index, size: 2, send, receive: () => inboxes[index].splice(0) };
    const run = new MethodRun({}, { team, check: (offered) => check(data, offered), report() {} });
    // Each reading of the clock is a second later, so no exchange is ever put off.
    let seconds = 0;
    Object.defineProperty(run.limits, "elapsed", { get: () => seconds++ });
    const incumbent = new CpmpIncumbent(run, new AssignmentCosts(data));
    incumbent.consider(solution({}));
    return incumbent;
  });
  const exchange = (rounds: number) => {
    sent.length = 0;
    for (let round = 0; round < rounds; round++) for (const thread of threads) thread.share();
    return sent;
  };
  exchange(3);
  return { threads, solution, exchange };
}

test("gains in different places add up, and only the changed clusters are sent", async () => {
  const { threads, solution, exchange } = await twoThreads();
  threads[0].consider(solution({ 2: 1 }));
  threads[1].consider(solution({ 7: 1 }));
  expect(exchange(2).map(({ patch, whole }) => [patch?.clients.length, whole])).toEqual([
    [3, undefined],
    [3, undefined],
  ]);
  for (const { best } of threads)
    expect(toCpmpSolution(best!)).toEqual(toCpmpSolution(solution({ 2: 1, 7: 1 })));
});

test("after a conflict the threads agree on the best of both, and fall silent", async () => {
  const { threads, solution, exchange } = await twoThreads();
  threads[0].consider(solution({ 2: 1, 3: 1 }));
  threads[1].consider(solution({ 3: 1, 4: 1 }));
  exchange(4);
  expect(threads.map(({ best }) => best!.total)).toEqual([27, 27]);
  expect(exchange(1)).toEqual([]);
});

test("three threads find a large instance's start and bound together, the same for auto and exact", async () => {
  const random = new Random(1);
  const points = Array.from({ length: 2200 }, () => [random.below(1e4), random.below(1e4)]);
  const instance = await createInstance("cpmp", { points, p: 3, capacity: 760 });
  const solve = (method: string) => solveInstance(instance, { method, threads: 3, iterations: 0 });
  const [first, second] = [await solve("auto"), await solve("exact")];
  expect(first.gap).toBeLessThan(0.02);
  expect([second.objective, second.bound, second.solution]).toEqual([
    first.objective,
    first.bound,
    first.solution,
  ]);
});
