// The files in test/fixtures/format-1 stand for what users have stored. Add to them, and never change one.

import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { flagOf } from "../../src/io/option-use.js";
import { matheur } from "../cli/support.js";
import { scratch } from "../support/scratch.js";

const folder = "test/fixtures/format-1";
const inScratch = scratch();
const results = readdirSync(folder).filter((name) => name.endsWith(".result.json"));

describe.each(results)("%s", (name) => {
  const path = join(folder, name);
  const stored = JSON.parse(readFileSync(path, "utf8"));
  const operands = `${stored.problem} ${join(folder, stored.instance.name)}`;

  test("passes the check, with its own objective", async () => {
    const checked = await matheur(`check ${operands} ${path} --json`);
    expect(checked).toMatchObject({ code: 0, err: "" });
    expect(checked.json.objective / stored.objective).toBeCloseTo(1, 9);
  });

  test("starts a run, whose result has all the stored keys", async () => {
    const flags = Object.entries(stored.instance.options)
      .filter(([, value]) => value !== false)
      .map(([key, value]) => `${flagOf(key)} ${value}`);
    const line = `solve ${operands} ${flags.join(" ")} --start ${path} --iterations 1 --threads 1 --json`;
    const { json } = await matheur(line);
    const { details: _, ...contract } = stored;
    expect(json.objective).toBeLessThanOrEqual(stored.objective + 1e-9 * Math.abs(stored.objective));
    expect(Object.keys(json)).toEqual(expect.arrayContaining(Object.keys(contract)));
    expect(Object.keys(json.solution)).toEqual(expect.arrayContaining(Object.keys(stored.solution)));
  });
});

test("a stored campaign is complete, and repeats no run", async () => {
  const log = inScratch("campaign/runs.jsonl");
  cpSync(join(folder, "campaign"), inScratch("campaign"), { recursive: true });
  const before = readFileSync(log, "utf8");
  const { code, out } = await matheur(`bench ${folder}/plan.yaml --folder ${inScratch("campaign")}`);
  expect(code).toBe(0);
  expect(out).toContain("osman-christofides");
  expect(readFileSync(log, "utf8")).toBe(before);
});
