import {
  boundInstance,
  checkSolution,
  createInstance,
  defineMethod,
  defineProblem,
  Model,
  readInstance,
  solveInstance,
  sum,
  z,
} from "matheur";
import { expect, onTestFinished, test, vi } from "vitest";
import warehouses, { greedy } from "../../models/warehouses.js";
import { sourceOf } from "../support/files.js";
import { scratch } from "../support/scratch.js";
import { depots, problemText } from "./support.js";

const path = scratch();
const items = { profits: [6, 10, 12], weights: [1, 2, 3], room: 5 };

function knapsack({ profits, weights, room }: typeof items, name = "take") {
  const model = new Model();
  const take = model.binaries(name, [profits.length]);
  model.maximize(sum(profits.length, (k) => take(k).times(profits[k])));
  model.constrain("room", sum(profits.length, (k) => take(k).times(weights[k])).le(room));
  return { model, take };
}

const parse = (text: string): typeof items => JSON.parse(text);
const formulations = { plain: (data: typeof items) => knapsack(data).model };

function warnings() {
  const spy = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.join("\n");
}

test("definitions that a module exports run on threads, and repeat under an iteration limit", async () => {
  const instance = await readInstance(warehouses, "instances/warehouses.txt");
  const run = () => solveInstance(instance, { method: greedy, threads: 2, iterations: 20 });
  const [first, second] = [await run(), await run()];
  expect(first).toMatchObject({ status: "feasible", threads: 2, solution: second.solution });
  expect(first.modules?.method?.path).toMatch(/warehouses\.ts#greedy$/);
  expect((await checkSolution(instance, first.solution!)).objective).toBe(first.objective);
});

test("definitions that no module exports run on the calling thread, and say so", async () => {
  const said = warnings();
  const problem = defineProblem({ parse, formulations });
  const method = defineMethod(problem, {
    parallel: true,
    run: (_data, run) => void run.offer({ values: { "take[2]": 1 } }),
  });
  const instance = await createInstance(problem, items);
  expect(instance.facts).toEqual({ profits: 3, weights: 3, room: 5 });
  expect(await solveInstance(instance, { method, threads: 2 })).toMatchObject({ objective: 12, threads: 1 });
  expect(said()).toMatch(/one thread.*Export it from a module/);
  expect(await solveInstance(instance)).toMatchObject({ status: "optimal", objective: 22 });
});

test("a formulation with variables of its own is checked against itself", async () => {
  const problem = defineProblem({
    parse,
    formulations: { ...formulations, other: (data) => knapsack(data, "pick").model },
  });
  const instance = await createInstance(problem, items);
  const { solution } = await solveInstance(instance, { method: "mip", formulation: "other" });
  expect(solution).toEqual({ formulation: "other", values: { "pick[0]": 0, "pick[1]": 1, "pick[2]": 1 } });
  const overfull = { ...solution!, values: { ...solution!.values, "pick[0]": 1 } };
  expect((await checkSolution(instance, overfull)).violations).toHaveLength(1);
});

test("a formulation that shares the first one's variables is checked against the first", async () => {
  const problem = defineProblem({
    parse,
    formulations: { ...formulations, loose: (data) => knapsack({ ...data, room: 6 }).model },
  });
  const result = await solveInstance(await createInstance(problem, items), {
    method: "mip",
    formulation: "loose",
  });
  expect(result).toMatchObject({
    status: "unknown",
    bound: 28,
    message: expect.stringMatching(/fails the checker.*"room"/),
  });
});

test.each(["auto", "lp", "lagrangean", "benders"])(
  "bound %s refuses a restriction as such",
  async (method) => {
    const small = { kind: "restriction", build: formulations.plain } as const;
    const instance = await createInstance(
      defineProblem({ parse, formulations: { ...formulations, small } }),
      items,
    );
    await expect(boundInstance(instance, { method, formulation: "small" })).rejects.toThrow(
      /"small" is a restriction, so it gives no bound/,
    );
  },
);

test("a checker alone sees every variable, and overrules the formulation", async () => {
  const problem = defineProblem({
    parse,
    formulations,
    check: (_data, { values }) => ({
      objective: 0,
      violations: values["take[1]"] === 0 ? ["Item 1 is left."] : [],
    }),
  });
  const verdict = await checkSolution(await createInstance(problem, items), { values: {} });
  expect(verdict.violations).toEqual(["Item 1 is left."]);
});

test("a solution type with decode and encode needs no checker", async () => {
  const problem = defineProblem({
    parse,
    solution: z.object({ taken: z.array(z.int()) }),
    formulations: {
      plain(data) {
        const { model, take } = knapsack(data);
        return {
          model,
          decode: (solution) => ({ taken: [0, 1, 2].filter((k) => solution.value(take(k)) > 0.5) }),
          encode: ({ taken }) => taken.map((k) => [take(k), 1] as const),
        };
      },
      alike: (data) => knapsack(data).model,
    },
  });
  const instance = await createInstance(problem, items);
  const result = await solveInstance(instance, {
    method: "mip",
    formulation: "alike",
    start: { taken: [0] },
  });
  expect(result).toMatchObject({ status: "optimal", solution: { taken: [1, 2] } });
  expect((await checkSolution(instance, { taken: [0, 1, 2] })).violations).toHaveLength(1);
});

test("a problem without a formulation takes its first method as the default", async () => {
  const problem = defineProblem({
    parse: Number,
    solution: z.object({ root: z.number() }),
    check: (square, { root }) => ({ objective: Math.abs(root * root - square), violations: [] }),
    methods: { exact: { run: (square, run) => void run.offer({ root: Math.sqrt(square) }) } },
  });
  expect((await solveInstance(await readInstance(problem, sourceOf("49")))).solution).toEqual({ root: 7 });
});

test("data with functions is read again on each thread, and must come out the same", async () => {
  const withExtra = (name: string, extra: string) =>
    path(
      name,
      problemText(`parse: (text) => ({ ...JSON.parse(text), cost() {}, extra: ${extra} }),`),
    ) as "a.ts";
  const file = sourceOf(JSON.stringify(depots));
  const steady = await readInstance(withExtra("steady.ts", "1"), file);
  expect(await solveInstance(steady, { method: "mip" })).toMatchObject({ status: "optimal", objective: 10 });
  const fickle = await readInstance(withExtra("fickle.ts", "Math.random()"), file);
  await expect(solveInstance(fickle, { method: "mip" })).rejects.toThrow(/two readings differed/);
});

test("an instance of a built-in problem is plain data, and a misspelt option draws a warning", async () => {
  const said = warnings();
  const instance = structuredClone(await readInstance("gap", "test/fixtures/format-1/gap.txt"));
  expect((await solveInstance(instance, { timelimit: 1, solver: "highs", threads: 1 } as never)).status).toBe(
    "optimal",
  );
  expect(said()).toMatch(/no option "timelimit".*Did you mean "timeLimit"/);
});

test("a page without crypto.subtle gets the same hash", async () => {
  const file = sourceOf("1 1\n1\n1\n1\n");
  const withIt = (await readInstance("gap", file)).file?.sha256;
  vi.stubGlobal("crypto", {});
  onTestFinished(() => void vi.unstubAllGlobals());
  expect((await readInstance("gap", file)).file?.sha256).toBe(withIt);
});
