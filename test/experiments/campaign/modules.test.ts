import { copyFileSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test, vi } from "vitest";
import warehouses, { greedy } from "../../../models/warehouses.js";
import { readRows } from "../../../src/experiments/campaign/log.js";
import { openCampaign, type PlanInput, runCampaign } from "../../../src/experiments/index.js";
import { defineMethod } from "../../../src/index.js";
import { launchWithin, matheur, sixPoints } from "../../cli/support.js";
import { scratch } from "../../support/scratch.js";

const path = scratch();
path("plans/six.txt", sixPoints);

const method = `import { defineMethod } from "matheur";
import { medians } from "./medians.js";
export default defineMethod({
  run: (data, run) => void run.offer({ medians, assignment: [0, 0, 0, 1, 1, 1].map((k) => medians[k]) }),
});`;

/** A plan in a folder of its own, with a method that serves the first three points from `first`. */
function planWithMethod(name: string, methods: string) {
  const serveFrom = (first: unknown) =>
    path(`plans/${name}/medians.ts`, `\nexport const medians = [${first}, 4];`);
  serveFrom(0);
  path(`plans/${name}/mine.ts`, method);
  const text = `problem: cpmp\ninstances: ../six.txt\nthreads: 1\niterations: 3\nmethods: ${methods}`;
  return { plan: path(`plans/${name}/plan.yaml`, text), folder: path(`logs/${name}`), serveFrom };
}

test("a user's method stands beside auto, and is run again when a file that it imports is edited", async () => {
  const { plan, folder, serveFrom } = planWithMethod("edited", "[auto, ./mine.ts]");
  const first = await matheur(`bench ${plan} --folder ${folder}`);
  expect(first.out).toMatch(/\nsix.txt +auto +\w+ +10 .*\nsix.txt +\.\/mine.ts +feasible +11 /);

  serveFrom(1);
  const made: string[] = [];
  const { runs } = await runCampaign(plan, { folder, onRunStart: ({ method }) => made.push(method) });
  expect([made, runs.map(({ objective }) => objective)]).toEqual([["./mine.ts"], [10, 10]]);
  const modules = [...readRows(folder).values()].flatMap((row) => row.modules?.method ?? []);
  expect(modules.map((each) => each.path)).toEqual(["./mine.ts", "./mine.ts"]);
  expect(modules[0].sha256).not.toBe(modules[1].sha256);

  path("plans/edited/renamed.ts", method);
  const moved = path("plans/edited/moved.yaml", readFileSync(plan, "utf8").replace("mine", "renamed"));
  expect((await openCampaign(moved, { folder })).pending()).toEqual([]);
});

test("a run whose module is edited under it is not logged", async () => {
  const { plan, folder, serveFrom } = planWithMethod("racing", "./mine.ts");
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const { finished } = await runCampaign(plan, { folder, onRunStart: () => serveFrom(1) });
  warn.mockRestore();
  expect([finished, readRows(folder).size]).toEqual([0, 0]);
});

test.each(["nowhere", "("])("the mistake `%s` is reported with both lines before any run", async (slip) => {
  const { plan, folder, serveFrom } = planWithMethod(`slip${slip.length}`, "[auto, ./mine.ts]");
  serveFrom(slip);
  const { code, err } = await matheur(`bench ${plan} --folder ${folder}`);
  expect([code, readRows(folder).size]).toEqual([2, 0]);
  expect(err).toMatch(/plan.yaml, line 5: .*medians.ts, line 2: /);
});

test.skipIf(process.platform !== "linux")(
  "a user's problem runs with its own generator, methods and bounds, under ulimit -v",
  async () => {
    copyFileSync(resolve("models/warehouses.ts"), path("plans/warehouses.ts"));
    const plan = path(
      "plans/own.yaml",
      `problem: ./warehouses.ts
instances: [{ generate: { sites: 2, clients: 4 } }]
methods: [mip, { method: "./warehouses.ts#greedy", threads: 2 }, { bound: dantzig-wolfe, formulation: weak }]`,
    );
    const { out } = await launchWithin("ulimit -v 8000000", `bench ${plan} --folder ${path("own")} --json`)
      .ended;
    const [mip, greedy, bound] = JSON.parse(out).runs;
    expect([mip.status, greedy.status, greedy.threads]).toEqual(["optimal", "feasible", 2]);
    expect(greedy.objective).toBeGreaterThanOrEqual(mip.objective);
    expect(bound.bound).toBeGreaterThan(0);
    expect(bound.bound).toBeLessThanOrEqual(mip.objective + 1e-6);
  },
);

test("definitions stand for the modules that export them, in a plan that is an object", async () => {
  const instances = [{ generate: { sites: 2, clients: 4 } }];
  const ids = async (problem: PlanInput["problem"], methods: PlanInput["methods"]) =>
    (await openCampaign({ problem, instances, methods }, { folder: path("objects") }))
      .pending()
      .map(({ id }) => id);
  const byPath = await ids("models/warehouses.ts", "models/warehouses.ts#greedy");
  expect(byPath).toHaveLength(1);
  expect(await ids(warehouses, greedy)).toEqual(byPath);
  await expect(ids(warehouses, defineMethod({ run() {} }))).rejects.toThrow("Export it from a module");
});

test("a missing solver is refused before any run, with the way to install it", async () => {
  const plan = path(
    "plans/solvers.yaml",
    "problem: cpmp\ninstances: six.txt\nmethods: mip\nsolver: [highs, scip]",
  );
  const { code, err } = await launchWithin("PATH=/", `bench ${plan} --folder ${path("solvers")}`).ended;
  expect([code, readRows(path("solvers")).size]).toEqual([2, 0]);
  expect(err).toMatch(/scip is not on the PATH. Install it/);
});
