import { describe, expect, test } from "vitest";
import { readPlan } from "../../../src/experiments/campaign/plan.js";
import type { PlanOverrides } from "../../../src/experiments/campaign/plan-input.js";
import { sixPoints } from "../../cli/support.js";
import { scratch } from "../../support/scratch.js";

const path = scratch();
for (const name of ["a2.txt", "a10.txt", "other/a2.txt"]) path(`data/set/${name}`, sixPoints);
path("data/set/matrix.grd", "0 1\n1 0\n");
const plan = (text: string, overrides?: PlanOverrides) =>
  readPlan(path("plan.yaml", `problem: cpmp\n${text}`), path("data"), overrides);
const names = async (text: string, overrides?: PlanOverrides) =>
  (await plan(text, overrides)).jobs.map(
    (job) => `${job.instance.name} | ${job.configuration.name} | ${job.seed}`,
  );

const grid = `seeds: [1, 2]
instances: [{ files: set/a*.txt, options: { p: [2, 3] } }]
methods: [{ method: mip, formulation: [weak, strong] }, { bound: lp }]`;

test("a plan is every combination, with files in natural order", async () => {
  const runs = await names(grid);
  expect(new Set(runs).size).toBe(2 * 2 * 3 * 2);
  expect([runs[0], runs.at(-1)]).toEqual(["a2.txt p=2 | mip weak | 1", "a10.txt p=3 | bound:lp | 2"]);
});

test("flags pick a sample", async () => {
  expect(await names(grid, { only: ["set/a10.*p=3"], methods: ["mip"], seed: 7 })).toEqual([
    "a10.txt p=3 | mip weak | 7",
    "a10.txt p=3 | mip strong | 7",
  ]);
  await expect(plan(grid, { only: ["none"] })).rejects.toThrow("No instance matches");
  await expect(plan(grid, { methods: ["mop"] })).rejects.toThrow('Did you mean "mip"?');
  await expect(plan(grid, { parameters: { alpha: 1 } })).rejects.toThrow('"alpha" is not a parameter');
});

test("files of one name are told apart by their folders", async () => {
  expect(await names("instances: [set/**/a2.txt]\nmethods: [mip]")).toEqual([
    "set/a2.txt | mip | 1",
    "other/a2.txt | mip | 1",
  ]);
});

test("the most particular limit holds, and a flag beats all", async () => {
  const text = `timeLimit: 1
instances: [set/a2.txt, { files: set/a10.txt, time-limit: 2 }]
methods: [mip, { method: mip, timeLimit: 3 }]`;
  const limits = async (overrides?: PlanOverrides) =>
    (await plan(text, overrides)).jobs.map((job) => job.settings.timeLimit);
  expect(await limits()).toEqual([1, 3, 2, 3]);
  expect(await limits({ timeLimit: 9 })).toEqual([9, 9]);
});

test("a run's identity follows the content of its files and its limits, not its name", async () => {
  const id = async (method: string, overrides?: PlanOverrides) =>
    (
      await plan(
        `instances: [{ files: set/a2.txt, options: { distances: matrix.grd } }]\nmethods: [${method}]`,
        overrides,
      )
    ).jobs[0].id;
  const first = await id("mip");
  expect(await id("{ name: other, method: mip }")).toBe(first);
  expect(await id("mip", { timeLimit: 5 })).not.toBe(first);
  path("data/set/matrix.grd", "0 2\n2 0\n");
  expect(await id("mip")).not.toBe(first);
});

test.each(["book.xlsx", "other.xlsx"])(
  "a sheet of %s is found beside the plan, and counts by its name and the workbook's content",
  async (book) => {
    path("book.xlsx", "clients");
    const run = async (sheet: string, content: string) => {
      path(book, content);
      const entry = `{ files: "book.xlsx#Clients", options: { sites: "${book}#${sheet}", p: 2 } }`;
      return (await plan(`instances: [${entry}]`)).jobs[0];
    };
    const { id, instance } = await run("North", "first");
    expect(instance.source).toEqual({ path: path("book.xlsx#Clients") });
    expect(instance.options.sites).toBe(path(`${book}#North`));
    expect((await run("North", "first")).id).toBe(id);
    expect((await run("South", "first")).id).not.toBe(id);
    expect((await run("North", "second")).id).not.toBe(id);
  },
);

test("each method runs with each solver, and naming the default changes no id", async () => {
  const methods = "instances: [set/a2.txt]\nmethods: [mip, { bound: lp, solver: highs }]";
  const several = `${methods}\nsolver: [highs, javascript-lp-solver]`;
  expect(await names(several)).toEqual([
    "a2.txt | mip solver=highs | 1",
    "a2.txt | mip solver=javascript-lp-solver | 1",
    "a2.txt | bound:lp solver=highs | 1",
  ]);
  const [named, other] = (await plan(several)).jobs;
  const [plain] = (await plan(methods)).jobs;
  expect([named.id === plain.id, other.id === plain.id]).toEqual([true, false]);
  const { jobs } = await plan(methods, { solvers: ["javascript-lp-solver"] });
  expect(jobs.map(({ settings }) => settings.solver)).toEqual([
    "javascript-lp-solver",
    "javascript-lp-solver",
  ]);
});

const list = `[${Array.from({ length: 300 }, (_, k) => k + 1)}]`;

test.each([
  `seeds: ${list}\ninstances: [{ files: set/a2.txt, options: { p: ${list} } }]\nmethods: [{ method: irma, parameters: { alpha: ${list} } }]`,
  `instances: [{ generate: { n: ${list}, p: ${list} }, seeds: ${list} }]`,
  `options: { p: ${list}, capacity: ${list} }\ninstances: [{ files: set/a2.txt, options: { p: ${list} } }]`,
])("a plan of 27 million runs is refused without being spelt out (%#)", async (text) => {
  await expect(plan(text)).rejects.toThrow(/has 27,000,000 runs .* the limit is 250,000/);
});

test("a plan written as an object has the runs of its file, and its mistakes have a place", async () => {
  const object = {
    problem: "cpmp",
    instances: "set/a2.txt",
    methods: [{ method: "mip", formulation: ["weak", "strong"] }],
    gap: undefined,
  };
  const fromFile = await readPlan(path("plan.json", JSON.stringify(object)), path("data"));
  expect((await readPlan(object, path("data"))).jobs).toEqual(fromFile.jobs);
  object.methods[0].formulation[1] = "string";
  await expect(readPlan(object, path("data"))).rejects.toThrow(
    'plan.methods[0].formulation[1]: "string" is not',
  );
});

describe("a mistake is reported with its line", () => {
  test.each([
    [
      "instances: [set/a2.txt]\ntimelimit: 3",
      'line 3: "timelimit" is not a key of a plan. Did you mean "timeLimit"?',
    ],
    ["instances: [set/a2.txt]\ntimeLimit: soon", 'line 3: Bad value of "timeLimit"'],
    ["instances: [set/a2.txt]\nmethods:\n  - mip\n  - mop", 'line 5: "mop" is not a method for cpmp'],
    [
      "instances: [set/a2.txt]\nmethods:\n  - method: mip\n    formulation: week",
      'line 5: "week" is not a formulation',
    ],
    [
      "instances: [set/a2.txt]\nmethods:\n  - method: mip\n    parameters:\n      alpha: 1",
      'line 6: "alpha" is not a parameter',
    ],
    [
      "instances: [set/a2.txt]\nmethods:\n  - { name: x, method: mip }\n  - { name: x, bound: lp }",
      'line 5: Two methods are named "x"',
    ],
    ["methods: [mip]\ninstances:\n  - set/a2.txt\n  - set/b*.txt", 'line 5: No file matches "set/b*.txt"'],
    ["methods: [mip]\ninstances:\n  - set: sjc", 'line 4: Set "sjc" is not complete'],
    [
      "methods: [mip]\ninstances:\n  - files: set/a2.txt\n    options:\n      p:\n        - 2\n        - 2.5",
      'line 8: Bad value of "p"',
    ],
    [
      "methods: [mip]\ninstances:\n  - files: set/a2.txt\n    options: { distances: lost.grd }",
      'line 5: There is no file "lost.grd"',
    ],
    ["methods: [mip]\ninstances:\n  - generate: { m: 3 }", 'line 4: "m" is not a parameter of generator'],
    ["methods: [mip]\ninstances: []", "line 3: This list is empty"],
    ["methods: [mip]\nmethods: [mip]", "line 3: This is not valid YAML"],
    ["instances:\n  - *.txt", "Put quotes around"],
    ["instances: [set/a2.txt]\nsolver:\n  - highs\n  - higgs", 'line 5: "higgs" is not a solver'],
    ["methods: [mip]", 'no "instances"'],
  ])("%j", async (text, message) => {
    await expect(plan(text)).rejects.toThrow(message);
  });
});
