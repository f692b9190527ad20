// These load every problem, which is slow enough to be done in one file only.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { readPlan } from "../../src/experiments/campaign/plan.js";
import { problemNames } from "../../src/problems/catalogue.js";
import { dataFile, noData } from "../support/data.js";
import { matheur } from "./support.js";

test.each(problemNames)("the schemas of %s give flags that clash with no command's", async (problem) => {
  const { options } = (await matheur(`list ${problem} --json`)).json;
  for (const command of ["solve", "check", "export", "compare"]) {
    const { code, out } = await matheur(`${command} ${problem} --help`);
    expect(code).toBe(0);
    const own = out.slice(out.indexOf(`Options of ${problem}:`));
    for (const { name } of options) {
      // A model is read with its solver, which the commands that solve take for every problem.
      expect(name === "solver" ? out : own).toContain(
        `-${name.replace(/[A-Z]/g, (letter: string) => `-${letter.toLowerCase()}`)}`,
      );
    }
  }
  expect((await matheur(`generate ${problem} --help`)).code).toBe(0);
});

test("list names every problem, and narrows to one method", async () => {
  expect((await matheur("list --json")).json.problems.map(({ name }) => name)).toEqual(problemNames);
  const { methods, generators } = (await matheur("list cpmp mip --json")).json;
  expect([methods.map(({ name }) => name), generators]).toEqual([["mip"], []]);
});

test.each(readdirSync("scripts/plans"))("the plan %s is valid", async (name) => {
  const reading = readPlan(`scripts/plans/${name}`, dataFile(""));
  // A plan's keys and methods are checked before its files are looked for.
  const outcome = await reading.then(
    ({ jobs }) => `${jobs.length} runs`,
    (error) => error.message,
  );
  expect(outcome).toMatch(noData ? /^[1-9]\d* runs$|Run "matheur fetch/ : /^[1-9]\d* runs$/);
});
