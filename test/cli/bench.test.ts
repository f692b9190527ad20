import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { logPath } from "../../src/experiments/campaign/log.js";
import { scratch } from "../support/scratch.js";
import { launch, matheur, sixPoints, until } from "./support.js";

const path = scratch();
path("six.txt", sixPoints);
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

test("a file in place of the folder is bad input", async () => {
  const plan = path("plain.yaml", "problem: cpmp\ninstances: [six.txt]");
  const { code, err } = await matheur(`bench ${plan} --folder ${plan}`);
  expect([code, err]).toEqual([2, expect.stringContaining("Give another --folder.")]);
});
