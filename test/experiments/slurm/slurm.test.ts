// Slurm is played by two shell scripts here. scripts/test-slurm.sh tests against a real one.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { beforeEach, expect, test, vi } from "vitest";
import { appendRow, completeRow, logPath } from "../../../src/experiments/campaign/log.js";
import { openCampaign } from "../../../src/experiments/index.js";
import { shellWord } from "../../../src/experiments/slurm/job-array.js";
import { matheur, sixPoints } from "../../cli/support.js";
import { scratch } from "../../support/scratch.js";

const path = scratch();
path("six.txt", sixPoints);
path("broken.txt", "6 2\n");
path("jobs.txt", readFileSync("instances/gap/d-5x30.txt", "utf8"));

const program = (name: string, body: string) => chmodSync(path(`bin/${name}`, `#!/bin/sh\n${body}\n`), 0o755);
program("sbatch", `echo "$*" >> '${path("submitted")}'; echo "Charged to 1 account"; echo "4711;far"`);
// The job is in the queue of cluster "far" alone, for as many questions as the file "queued" has lines.
program(
  "squeue",
  `case "$*" in *"-M far"*) echo "CLUSTER: far"; head -n 1 '${path("queued")}'; sed -i.old 1d '${path("queued")}';; esac`,
);
vi.stubEnv("PATH", `${path("bin")}:${process.env.PATH}`);
vi.stubEnv("SBATCH_TIMELIMIT", undefined);
beforeEach(() => {
  path("submitted", "");
  path("queued", "");
  rmSync(path("log"), { recursive: true, force: true });
});

const planWith = (text: string, problem = "cpmp") =>
  path("plan.yaml", `problem: ${problem}\nmethods: [mip]\n${text}`);
const bench = (flags: string) =>
  matheur(`bench ${path("plan.yaml")} --folder ${path("log")} --json ${flags}`);
const submissions = () => readFileSync(path("submitted"), "utf8").split("\n").length - 1;

test("a job on another cluster is submitted once, and waited for there", async () => {
  planWith("instances: [six.txt]\ntimeLimit: 5");
  expect((await bench("--slurm")).json).toMatchObject({ job: "4711", cluster: "far", runs: 1 });
  path("queued", "4711\n".repeat(4));
  expect((await bench("--slurm")).json.error).toContain(
    'still at work on this campaign. Use --wait or --summary, or end it with "scancel -M far 4711"',
  );
  await bench("--wait");
  expect([submissions(), readFileSync(path("queued"), "utf8")]).toEqual([1, ""]);
});

test("a job that was noted without its cluster is looked for where the plan sent it", async () => {
  planWith("instances: [six.txt]\nslurm: { options: [--clusters=far] }");
  path("log/slurm/job-id", "4711");
  path("queued", "4711\n");
  expect([(await bench("--slurm")).code, submissions()]).toEqual([2, 0]);
});

test.each([
  // 300 s for the task, and 1.1 × the limit + 10 s for each of its 20 runs.
  ["instances: [jobs.txt]\ntimeLimit: 100", "--time=45"],
  // The default limit of `gap` is 10 s up to 200 jobs, and 30 s beyond.
  ["instances: [jobs.txt]", "--time=12"],
  ["instances: [{ generate: { jobs: 201 } }]", "--time=20"],
  ["instances: [broken.txt]", "--time=9"],
])("the wall time of %j is %s", async (text, option) => {
  planWith(`${text}\nseeds: [${Array.from({ length: 20 }, (_, k) => k)}]\nslurm: { tasks: 1 }`, "gap");
  const { json, err } = await bench("--slurm --dry-run");
  expect([json.slurm.options, err]).toEqual([expect.arrayContaining([option]), ""]);
});

test("where iterations alone limit the runs, the user is told what to set", async () => {
  planWith("instances: [six.txt]\niterations: 5");
  expect((await bench("--slurm")).err).toMatch(/warning: .*Set "timeLimit" in the plan, or .*--time=/);
  planWith("instances: [six.txt]\niterations: 5\nslurm: { options: [-t30] }");
  expect((await bench("--slurm")).err).toBe("");
});

test("the shards share out the runs, and only those with runs left are submitted", async () => {
  const plan = planWith("instances: [six.txt]\nseeds: [1, 2, 3, 4]\nslurm: { tasks: 3 }");
  const folder = path("log");
  const shards = await Promise.all(
    [1, 2, 3].map((index) => openCampaign(plan, { folder, shard: { index, count: 3 } })),
  );
  expect(shards.map((shard) => shard.pending().map(({ seed }) => seed))).toEqual([[1, 4], [2], [3]]);
  path("log/.keep", "");
  const done = { formatVersion: 1, problem: "cpmp", status: "unknown", seconds: 1 } as const;
  appendRow(
    logPath(folder, 2),
    completeRow({ ...shards[1].pending()[0], ...done, version: "", machine: "", finishedAt: "" }),
  );
  const array = await (await openCampaign(plan, { folder, solvers: ["highs"] })).jobArray();
  expect(array?.options).toContain("--array=1,3");
  expect(array?.script).toContain('--solver=highs --shard "$SLURM_ARRAY_TASK_ID/3"');
});

test("names stay text in a shell script", () => {
  const words = ["it's", "$(echo no) `echo no` $HOME", "two\nlines; *", "", '"\\'];
  const printed = execFileSync("sh", ["-c", `printf '%s\\0' ${words.map(shellWord).join(" ")}`], {
    encoding: "utf8",
  });
  expect(printed.split("\0").slice(0, -1)).toEqual(words);
});
