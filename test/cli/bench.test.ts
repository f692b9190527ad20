import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readBestKnown } from "../../src/experiments/campaign/best-known.js";
import { appendRow, completeRow, logPath, type Row, readRows } from "../../src/experiments/campaign/log.js";
import { readPlan } from "../../src/experiments/campaign/plan.js";
import { runIsolated } from "../../src/experiments/child-process.js";
import { jobsOfShard, planArray, shellWord } from "../../src/experiments/slurm/slurm.js";
import { problemNames } from "../../src/problems/catalogue.js";
import { launch, matheur, scratch, sixPoints, until } from "./support.js";

const path = scratch();
path("six.txt", sixPoints);
path("seven.txt", `${sixPoints}\n`);
path("broken.txt", "6 2\n0 0 3 1\n1 0 3\n");

test("after kill -9 the same command makes just the missing runs, and a refused file is a row", async () => {
  const plan = path(
    "kill.yaml",
    "problem: cpmp\ninstances: [six.txt, broken.txt, { generate: { n: 6, p: 2 } }]\ntimeLimit: 100\nmethods: [mip]",
  );
  const line = `bench ${plan} --folder ${path("kill")} --keep-results --json`;
  const log = logPath(path("kill"));
  const { child, ended } = launch(line);
  await until(() => (existsSync(log) && readFileSync(log, "utf8").endsWith("\n")) || child.exitCode !== null);
  child.kill("SIGKILL");
  await ended;
  appendFileSync(log, '{"formatVersion":1,"id":"half a li');
  const before = readFileSync(log, "utf8");

  const { code, json, err } = await matheur(line);
  const after = readFileSync(log, "utf8");
  expect(code).toBe(0);
  expect(after.startsWith(before)).toBe(true);
  expect(after.match(/"finishedAt"/g)).toHaveLength(3);
  expect(json.runs.map(({ status }) => status)).toEqual(["optimal", "failed", "optimal"]);
  expect(json.runs[0]).toMatchObject({
    objective: 10,
    megabytes: expect.any(Number),
    firstSeconds: expect.any(Number),
  });
  expect(err).toMatch(/warning: broken.txt, mip, seed 1: The run failed/);
  const kept = readdirSync(path("kill/results")).find((name) => name.startsWith("six"));
  expect((await matheur(`check cpmp ${path("six.txt")} ${path(`kill/results/${kept}`)}`)).code).toBe(0);

  const left = async (flags: string) => (await matheur(`${line} --dry-run ${flags}`)).json.runs.length;
  expect([await left(""), await left("--retry"), await left("--time-limit 7")]).toEqual([0, 1, 3]);
  await matheur(`${line} --fresh --only broken`);
  expect(await left("")).toBe(2);
});

test("a process that dies or hangs is a failure, not an exception", async () => {
  const errand = { request: {}, signal: new AbortController().signal, onUpdate: () => {} };
  expect(await runIsolated({ ...errand, entry: "missing.js" })).toMatchObject({ cause: "crash" });
  expect(await runIsolated({ ...errand, entry: "campaign/child.js", deadline: 0 })).toMatchObject({
    cause: "deadline",
  });
});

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
  const outcomes: Partial<Row>[] = [
    { status: "optimal", objective: 99, bound: 99, gap: 0, seconds: 3 },
    { status: "optimal", objective: 99, bound: 99, gap: 0, seconds: 1 },
    { status: "failed", message: "Out of luck.", seconds: 0.1, timeLimit: 15 },
    { status: "feasible", objective: 55, bound: 52, gap: 3 / 55, seconds: 7 },
  ];
  const rowOf = (k: number, more: Partial<Row> = {}) =>
    completeRow({
      ...{ formatVersion: 1, id: plan.jobs[k].id, problem: "cpmp", instance: "", method: "", seed: 1 },
      ...{ version: "", machine: "", finishedAt: "2000", ...outcomes[k], ...more },
    } as Row);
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

  test("the shards share out the runs, and only those with runs left are submitted", () => {
    const shards = [1, 2, 3].map((index) => jobsOfShard(plan.jobs, { index, count: 3 }));
    expect(new Set(shards.flat())).toEqual(new Set(plan.jobs));
    const { options, script } = planArray(
      { ...plan, slurm: { tasks: 3 } },
      (job) => job !== plan.jobs[1],
      "f",
      ["bench"],
    );
    expect(options).toContain("--array=1,3");
    expect(script).toContain('bench --shard "$SLURM_ARRAY_TASK_ID/3"');
  });
});

test("names stay text in a shell script", () => {
  const words = ["it's", "$(echo no) `echo no` $HOME", "two\nlines; *", "", '"\\'];
  const printed = execFileSync("sh", ["-c", `printf '%s\\0' ${words.map(shellWord).join(" ")}`], {
    encoding: "utf8",
  });
  expect(printed.split("\0").slice(0, -1)).toEqual(words);
});

test.each(readdirSync("instances/best-known").filter((name) => name.endsWith(".csv")))(
  "%s is readable",
  async (name) => {
    const problem = name.replace(".csv", "");
    expect(problemNames).toContain(problem);
    await expect(readBestKnown(problem)).resolves.toBeTypeOf("function");
  },
);
