import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { launch, matheur, sixPoints, sixPointsSolution, until } from "./support.js";

const path = scratch();
const file = path("six.txt", sixPoints);
const read = (name: string) => readFileSync(path(name), "utf8");
const stored = (result: object) =>
  path("stored.json", JSON.stringify({ solution: sixPointsSolution, ...result }));

describe("solve", () => {
  test("prints and saves one result, which check reads with the same options", async () => {
    const outputs = `--out ${path("result.json")} --report ${path("r.html")} --figures ${path("figures")}`;
    const { code, json } = await matheur(
      `solve --metric squared cpmp ${file} --method mip --time-limit 100 --json ${outputs}`,
    );
    expect(code).toBe(0);
    expect(json).toMatchObject({
      formatVersion: 1,
      status: "optimal",
      objective: 52,
      solution: sixPointsSolution,
    });
    expect(JSON.parse(read("result.json"))).toEqual(json);
    expect(read("r.html")).toContain("<svg");
    expect(readdirSync(path("figures"))).toContain("1-clusters.svg");
    expect((await matheur(`check cpmp ${file} ${path("result.json")}`)).code).toBe(0);
    const overridden = await matheur(`check cpmp ${file} ${path("result.json")} --metric euclidean --json`);
    expect([overridden.code, overridden.json.objective]).toEqual([3, 10]);
  });

  test("the summary states the settings, and a start survives a run of no time", async () => {
    const line = `solve cpmp ${file} --method mip --no-self-service --time-limit 0 --start ${stored({})}`;
    const { code, out } = await matheur(`${line} --out ${path("clusters.csv")}`);
    expect(code).toBe(0);
    expect(out).toMatch(/metric euclidean.*self service no/);
    expect(out).toMatch(/Objective +10\n/);
    expect(read("clusters.csv").trim().split("\n")).toHaveLength(7);
  });

  test("a gzipped result serves check and --start", async () => {
    const packed = path("stored.json.gz");
    writeFileSync(packed, gzipSync(readFileSync(stored({}))));
    for (const line of [
      `check cpmp ${file} ${packed}`,
      `solve cpmp ${file} --time-limit 0 --start ${packed}`,
    ]) {
      const { code, json } = await matheur(`${line} --json`);
      expect([code, json.objective]).toEqual([0, 10]);
    }
  });

  test("an infeasible instance exits with 3 and says why", async () => {
    const { code, out } = await matheur(`solve cpmp ${file} --method mip --capacity 2`);
    expect(code).toBe(3);
    expect(out).toMatch(/infeasible\nReason .*demand/);
  });

  test("finding nothing exits with 4", async () => {
    const { code, json } = await matheur(`solve cpmp ${file} --method mip --time-limit 0 --json`);
    expect([code, json.status, json.solution]).toEqual([4, "unknown", null]);
  });

  test("--out is written during the run, and Ctrl-C returns the best so far", async () => {
    const patient = path(
      "patient.mjs",
      `export default { run(data, run) { run.offer(${JSON.stringify(sixPointsSolution)}); while (!run.stopped); } };`,
    );
    const { child, ended } = launch(
      `solve cpmp ${file} --method ${patient} --time-limit 100 --json --out ${path("live.json")}`,
    );
    await until(() => existsSync(path("live.json")) || child.exitCode !== null);
    const early = JSON.parse(read("live.json"));
    child.kill("SIGINT");
    const { code, out } = await ended;
    expect(code).toBe(0);
    expect(JSON.parse(out)).toMatchObject({ status: "feasible", stoppedBy: "interrupted" });
    expect(JSON.parse(out).objective).toBeLessThanOrEqual(early.objective);
    expect(JSON.parse(read("live.json"))).toEqual(JSON.parse(out));
  });
});

test("bound exits with 0 on a bound alone", async () => {
  const { code, json } = await matheur(
    `bound cpmp ${file} --method lp --formulation weak --time-limit 100 --json`,
  );
  expect([code, json.solution]).toEqual([0, null]);
  expect(json.bound).toBeLessThanOrEqual(10);
});

describe("check", () => {
  test.each([
    [{ objective: 10, bound: 9 }, 0, undefined],
    [{ objective: 9.99 }, 3, "The stated objective is 9.99, but the solution's is 10."],
    [{ objective: 10, bound: 10.5 }, 3, "The stated bound 10.5 is not valid"],
    [{ solution: { medians: [1, 4], assignment: [1, 1, 1, 1, 4, 4] } }, 3, "capacity"],
  ])("%j exits with %i", async (result, code, violation) => {
    const checked = await matheur(`check cpmp ${file} ${stored(result)} --json`);
    expect(checked.code).toBe(code);
    expect(checked.json.violations).toEqual(violation ? [expect.stringContaining(violation)] : []);
  });

  test.each([[{ problem: "gap" }], [{ solution: null }], [{ solution: { medians: "none" } }]])(
    "%j is bad input",
    async (result) => {
      const { code, err } = await matheur(`check cpmp ${file} ${stored(result)}`);
      expect([code, err]).toEqual([2, expect.stringContaining("stored.json")]);
    },
  );
});

test("export writes the format that the file's name asks for", async () => {
  const { json } = await matheur(`export cpmp ${file} --formulation weak --out ${path("weak.mps")} --json`);
  expect(json).toMatchObject({ format: "mps", columns: 6 + 36 });
  expect(read("weak.mps")).toMatch(/^ENDATA$/m);
  expect((await matheur(`export cpmp ${file}`)).out).toMatch(/^Minimize$/m);
});
