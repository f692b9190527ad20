import { describe, expect, test } from "vitest";
import { MethodRun } from "../../src/framework/method-run.js";
import { loadProblem } from "../../src/problems/catalogue.js";
import { solveInstance } from "../../src/problems/solve.js";
import { alone } from "../../src/runtime/team.js";
import { generated } from "../support/cases.js";

describe.each([
  ["cccp", { n: 150, p: 15, tightness: 0.9 }],
  ["gap", { agents: 10, jobs: 100 }],
  ["mccp", { clients: 80, sites: 25, p: 8 }],
  ["mrcpsp", { activities: 30, capacity: 0.25 }],
  ["upgrades", { n: 40, p: 8 }],
] as const)("the threads of auto for %s", async (name, size) => {
  const problem = await loadProblem(name);
  const instance = await generated(name, Object.keys(problem.generators!)[0], size);
  const { auto } = problem.methods;

  /** Plays one thread of two, which hears `heard` in every round. Thread 1 has no time to search in its rounds. */
  async function play(index: number, heard: unknown[] = []) {
    const sent: unknown[] = [];
    const exchange = (own) => {
      if (own.message !== undefined) sent.push(structuredClone(own));
      return [...heard, own];
    };
    const team = { ...alone, index, size: 2, exchange };
    const check = (solution) => problem.check(instance.data, solution);
    // The first descent of upgrades is often optimal, so there the thread has no time for that either.
    const signal = { aborted: index === 1 && name === "upgrades" };
    const run = new MethodRun({ iterations: 2, signal }, { team, stream: index, check, report() {} });
    let rounds = 0;
    if (index === 1) {
      run.iterate = () => {
        signal.aborted = true;
        return rounds++ < 2;
      };
    }
    await auto.run(instance.data, run, auto.parameters.parse({}));
    return { sent, objective: run.objective };
  }

  test("one that lags takes over what another has sent", async () => {
    const [leader, laggard] = [await play(0), await play(1)];
    expect(laggard.objective).toBeGreaterThan(leader.objective);
    const { objective } = await play(1, leader.sent.slice(-1));
    expect(objective).toBeLessThanOrEqual(leader.objective * (1 + 1e-9));
  });

  test("two real ones repeat a run under an iteration limit", async () => {
    const solve = () => solveInstance(instance, { threads: 2, iterations: 1, seed: 3 });
    const [first, second] = [await solve(), await solve()];
    expect(first).toMatchObject({ threads: 2, objective: expect.any(Number) });
    expect([second.solution, second.bound]).toEqual([first.solution, first.bound]);
  });
});
