import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  appendRow,
  completeRow,
  logPath,
  type RunRecord,
  readRows,
} from "../../../src/experiments/campaign/log.js";
import { readPlan } from "../../../src/experiments/campaign/plan.js";
import { primalFigures } from "../../../src/experiments/campaign/primal-figure.js";
import {
  addIncumbent,
  type Incumbent,
  primalGap,
  primalIntegral,
} from "../../../src/experiments/campaign/primal-integral.js";
import { formatTables, openCampaign } from "../../../src/experiments/index.js";
import { matheur, sixPoints } from "../../cli/support.js";
import { scratch } from "../../support/scratch.js";

const path = scratch();
path("six.txt", sixPoints);
path("seven.txt", `${sixPoints}\n`);

describe("the summary", async () => {
  path(
    "known.csv",
    "file,options,value,proved\nelsewhere/six.txt,,100.00,no\nseven.txt,,50,yes\nseven.txt,p=3,1,yes\n",
  );
  const file = path(
    "two.yaml",
    "problem: cpmp\ntimeLimit: 15\nbestKnown: known.csv\ninstances: [six.txt, seven.txt]\nmethods: [{ method: mip, formulation: [weak, strong] }]",
  );
  const plan = await readPlan(file, path(""));
  const outcomes: Partial<RunRecord>[] = [
    {
      status: "optimal",
      objective: 99,
      bound: 99,
      gap: 0,
      seconds: 3,
      timeLimit: 15,
      incumbents: [
        [1, 198],
        [2, 99],
      ],
    },
    {
      status: "optimal",
      objective: 99,
      bound: 99,
      gap: 0,
      seconds: 1,
      timeLimit: 15,
      incumbents: [[0.5, 99]],
    },
    { status: "failed", message: "Out of luck.", seconds: 0.1, timeLimit: 15, incumbents: [] },
    {
      status: "feasible",
      objective: 55,
      bound: 52,
      gap: 3 / 55,
      seconds: 7,
      timeLimit: 15,
      incumbents: [[4, 55]],
    },
  ];
  const rowOf = (k: number, more: Partial<RunRecord> = {}) =>
    completeRow({
      ...{ formatVersion: 1, id: plan.jobs[k].id, problem: "cpmp", instance: "", method: "", seed: 1 },
      ...{ version: "", machine: "", finishedAt: "2000", ...outcomes[k], ...more },
    } as RunRecord);
  path("two/.keep", "");
  for (const k of outcomes.keys()) appendRow(logPath(path("two"), k % 2), rowOf(k));
  const summary = (flags: string) => matheur(`bench ${file} --folder ${path("two")} --summary ${flags}`);

  test("merges the shards, and sets them against the records", async () => {
    const { instances, methods, warnings } = (await summary("--json")).json;
    expect(instances.map(({ gapToRecord }) => gapToRecord)).toEqual([-0.01, -0.01, null, 0.1]);
    expect(methods[0]).toMatchObject({ runs: 2, failed: 1, proved: 1, beatRecord: 1 });
    // √(4 · 16) − 1 with the failure at its limit, and √(2 · 8) − 1.
    expect(methods.map(({ seconds }) => seconds)).toEqual([expect.closeTo(7), expect.closeTo(3)]);
    expect(methods[1].meanGapToRecord).toBeCloseTo(0.045);
    expect(warnings).toEqual([
      "seven.txt, mip weak, seed 1: The run failed. Out of luck.",
      "seven.txt, mip strong, seed 1: The bound 52 passes the known value 50.",
    ]);
  });

  test("profiles the methods against each other", async () => {
    const { out } = await summary(`--report ${path("two.html")}`);
    expect(out).toMatch(/Time to a proof.*\n.*\n.*\nmip weak +0% +0% +50% .*\nmip strong +50% +50% +50% /);
    expect(readFileSync(path("two.html"), "utf8")).toContain("Ratio to the fastest method");
  });

  test("integrates the primal gap to the best value known, until the time limit", async () => {
    const { instances, methods } = (await summary("--json")).json;
    // 99 beats the record of 100, and so is the reference. The failed run has no solution for all of its 15 s.
    const integrals = [1 + 0.5, 0.5, 15, 4 + (11 * 5) / 55];
    expect(instances.map((row) => row.primalIntegral)).toEqual(integrals.map((area) => expect.closeTo(area)));
    expect(methods[0]).toMatchObject({ meanPrimalIntegral: 8.25, meanPrimalGap: 0.5 });
  });

  test("plots each method's mean primal gap over time", async () => {
    const [{ series }] = primalFigures((await summary("--json")).json);
    const near = (seconds: number, gap: number) => [expect.closeTo(seconds, 1), expect.closeTo(gap)];
    expect(series.map(({ points }) => points)).toEqual([
      [near(0, 1), near(1, 0.75), near(2, 0.5)],
      [near(0, 1), near(0.5, 0.5), near(4, 5 / 55 / 2)],
    ]);
  });

  test("keeps the labels and the columns that are asked for", async () => {
    const { out } = await summary("--columns SECONDS,value --table csv");
    expect(out.split(/\r?\n/).slice(0, 2)).toEqual([
      "instance,method,seconds,value",
      "six.txt,mip weak,3,99",
    ]);
    expect((await summary("--columns proved")).out).toMatch(
      /^Methods.*\nmethod +proved\n.*\nmip weak +1\nmip strong +1\n$/,
    );
    const wrong = await summary("--columns value,vlaue");
    expect(wrong.err).toContain('There is no column "vlaue"');
    expect(wrong.out).toBe((await summary("")).out);
  });

  test("gives a program the tables that the command prints, from stored JSON too", async () => {
    const data = (await openCampaign(file, { folder: path("two") })).summary();
    const stored = (await summary("--json")).json;
    for (const format of ["text", "csv", "markdown", "latex"] as const) {
      const { out } = await summary(`--table ${format}`);
      expect([formatTables(data, format), formatTables(stored, format)]).toEqual([out, out]);
    }
  });

  test("tells a program that gave one name to give a list", async () => {
    await expect(openCampaign(file, { only: "six" as never })).rejects.toThrow(
      'takes a list, such as ["six"]',
    );
  });

  test("takes the latest row of a run, whichever log holds it", () => {
    path("latest/.keep", "");
    appendRow(logPath(path("latest"), 1), rowOf(2, { status: "unknown", finishedAt: "2001" }));
    appendRow(logPath(path("latest")), rowOf(2));
    expect([...readRows(path("latest")).values()].map(({ status }) => status)).toEqual(["unknown"]);
  });

  test("refuses the log of a later version", () => {
    path("later/runs.jsonl", '{"formatVersion":2}\n');
    expect(() => readRows(path("later"))).toThrow("line 1: A later version");
  });
});

test("the primal gap is Berthold's", () => {
  const pairs = [
    [0, 0],
    [3, 0],
    [-1, 1],
    [-8, -10],
    [12, 9],
  ];
  expect(pairs.map(([value, reference]) => primalGap(value, reference))).toEqual([0, 1, 1, 0.2, 0.25]);
});

test("a run that improves 100,000 times is logged in short, with its integral within 1%", () => {
  const all = Array.from({ length: 100_000 }, (_, k): Incumbent => [0.1 + k / 1000, 100 + 1e5 / (k + 1)]);
  const kept: Incumbent[] = [];
  for (const [seconds, objective] of all) addIncumbent(kept, seconds, objective);
  const [exact, thinned] = [all, kept].map((list) =>
    primalIntegral(list, (value) => primalGap(value, 101), 120),
  );
  expect(kept.length).toBeLessThan(700);
  expect([kept[0], kept.at(-1)]).toEqual([all[0], all.at(-1)]);
  expect(Math.abs(thinned / exact - 1)).toBeLessThan(0.01);
});
