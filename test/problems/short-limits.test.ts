import { existsSync, readFileSync } from "node:fs";
import { describe, expect, type TestContext, test } from "vitest";
import { loadProblem, problemNames } from "../../src/problems/catalogue.js";
import { readInstance } from "../../src/problems/instance.js";
import { boundInstance, solveInstance } from "../../src/problems/solve.js";

/** A problem that is newer than the first release has its stored result in a folder of its own. */
const folderOf = (name: string) =>
  `test/fixtures/${existsSync(`test/fixtures/format-1/${name}.result.json`) ? "" : "since-"}format-1`;

/** The decompositions find out only from the model that they do not apply. Any other error fails the test. */
const skipIfUnsuited = (context: TestContext) => (error: Error) => {
  if (error.name === "InputError" && /linear model.* quadratic|leaves no subproblem/.test(error.message))
    context.skip();
  throw error;
};

describe.each(problemNames)("%s, with no time to work", async (name) => {
  const folder = folderOf(name);
  const stored = JSON.parse(readFileSync(`${folder}/${name}.result.json`, "utf8"));
  const instance = await readInstance(name, `${folder}/${stored.instance.name}`, stored.instance.options);
  const problem = await loadProblem(name);
  const direction = problem.sense?.(instance.data) === "maximize" ? -1 : 1;
  const worst = direction * stored.objective + 1e-9 * Math.abs(stored.objective);
  const accepting = (methods: typeof problem.methods) =>
    Object.keys(methods).filter((method) => !methods[method].refusal?.(instance.data));

  test.for(accepting(problem.methods))("method %s returns its start, or better", async (method, context) => {
    for (const timeLimit of [0, 0.001]) {
      const result = await solveInstance(instance, {
        method,
        timeLimit,
        start: stored.solution,
        inline: true,
      }).catch(skipIfUnsuited(context));
      expect(["feasible", "optimal"]).toContain(result.status);
      expect(direction * result.objective!).toBeLessThanOrEqual(worst);
    }
  });

  test.for(accepting(problem.bounds))("bounding method %s claims nothing false", async (method, context) => {
    const { status, bound } = await boundInstance(instance, { method, timeLimit: 0.001, inline: true }).catch(
      skipIfUnsuited(context),
    );
    expect(["unknown", "feasible", "optimal"]).toContain(status);
    // So short a run need not have a bound.
    if (bound !== null) expect(direction * bound).toBeLessThanOrEqual(worst + 1e-6 * Math.abs(worst));
  });

  test("a thread that has not even started loses no start", async () => {
    const result = await solveInstance(instance, { timeLimit: 0.001, start: stored.solution, threads: 1 });
    expect(["feasible", "optimal"]).toContain(result.status);
    expect(direction * result.objective!).toBeLessThanOrEqual(worst);
  });
});
