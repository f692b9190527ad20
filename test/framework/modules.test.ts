import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { launch, matheur, sixPoints, until } from "../cli/support.js";
import { scratch } from "../support/scratch.js";
import { depots, methodText, offerMiddle, problemText } from "./support.js";

const path = scratch();
const problem = path("depots.ts", problemText());
const file = path("a.json", JSON.stringify(depots));
const middle = path("middle.ts", methodText(offerMiddle));
const sha256 = (name: string) => createHash("sha256").update(readFileSync(name)).digest("hex");

describe("a parser and formulations are a whole problem", () => {
  test("it is solved, stored with its module's hash, checked and started from", async () => {
    const out = path("result.json");
    const { json } = await matheur(
      `solve ${problem} ${file} --method ${middle} --out ${out} --json --report ${path("r.html")}`,
    );
    expect(json).toMatchObject({ status: "feasible", objective: 12, problem, method: middle });
    expect(json.modules).toEqual({
      problem: { path: problem, sha256: sha256(problem) },
      method: { path: middle, sha256: sha256(middle) },
    });
    expect(json.solution.values).toMatchObject({ "open[0]": 0, "open[1]": 1 });
    expect(readFileSync(path("r.html"), "utf8")).toContain("a.json");
    expect((await matheur(`check ${problem} ${file} ${out} --json`)).json).toMatchObject({
      valid: true,
      objective: 12,
    });
    const started = await matheur(
      `solve ${problem} ${file} --start ${out} --formulation weak --threads 1 --json`,
    );
    expect(started.json).toMatchObject({ status: "optimal", objective: 10, bound: 10 });
    expect(started.json.trace[0].objective).toBe(12);
  });

  test("it is bounded, exported and listed", async () => {
    // With y = Σx / 4, each client pays its cost and a quarter of its site's: 4 × 1.75.
    expect(
      (await matheur(`bound ${problem} ${file} --method lp --formulation weak --json`)).json.bound,
    ).toBeCloseTo(7);
    expect((await matheur(`export ${problem} ${file} --formulation weak --json`)).json).toMatchObject({
      rows: 7,
      columns: 15,
    });
    const { formulations, methods } = (await matheur(`list ${problem} --json`)).json;
    expect(formulations.map(({ name }) => name)).toEqual(["strong", "weak"]);
    expect(methods.map(({ name }) => name)).toEqual(expect.arrayContaining(["auto", "mip"]));
  });

  test("its options become flags, unless the command has them", async () => {
    const withOption = (name: string) =>
      path(
        `${name}.ts`,
        problemText(`options: z.object({ ${name}: z.number().default(0) }),
        parse: (text, options) => ({ ...JSON.parse(text), opening: [3, options.${name}, 3] }),`),
      );
    const cheap = await matheur(
      `solve ${withOption("middleCost")} ${file} --middle-cost 1 --method mip --json`,
    );
    expect(cheap.json.objective).toBe(9);
    expect((await matheur(`solve ${withOption("seed")} ${file}`)).err).toMatch(
      /seed\.ts: Its "seed" would be the flag --seed/,
    );
  });

  test("Ctrl-C ends a method that never looks up, and keeps its solution", async () => {
    const stuck = path("stuck.ts", methodText(`${offerMiddle} for (;;);`));
    const out = path("draft.json", "");
    const { child, ended } = launch(`solve ${problem} ${file} --method ${stuck} --out ${out} --json`);
    await until(() => readFileSync(out, "utf8") !== "");
    child.kill("SIGINT");
    expect(JSON.parse((await ended).out)).toMatchObject({ objective: 12, stoppedBy: "interrupted" });
  });
});

describe("a method in a module", () => {
  test("runs on a built-in problem, with parameters and on every thread", async () => {
    const method = path(
      "split.ts",
      methodText(
        `const medians = [[1, 4], [0, 4]][run.team.index];
       run.details.seen = [data.clients, data.distance(0, 5), parameters.cut];
       data.capacities.fill(0);
       run.offer({ medians, assignment: Int32Array.from({ length: 6 }, (_, i) => medians[Number(i >= parameters.cut)]) });`,
        "parallel: true, parameters: z.object({ cut: z.int() }),",
      ),
    );
    const { json } = await matheur(
      `solve cpmp ${path("six.txt", sixPoints)} --method ${method} --param cut=3 --threads 2 --json`,
    );
    expect(json).toMatchObject({ objective: 10, threads: 2, details: { seen: [6, 11, 3] } });
  });

  test("has another hash when a file that it imports is edited", async () => {
    const method = path("indirect.ts", `import "./helper.js";\n${methodText("")}`);
    const { describeModule } = await import("../../src/framework/node-module-files.js");
    const hashes = ["1", "2"].map((value) => {
      path("helper.ts", `export const value = ${value};`);
      return describeModule(method).sha256;
    });
    expect(hashes[0]).not.toBe(hashes[1]);
  });

  test.each([
    ["a thrown error", "data.nothing.here;", /bad\d+\.ts, line 4: Cannot read properties of undefined/],
    [
      "an infeasible offer",
      'run.offer({ values: { "open[0]": 1 } });',
      /, line 4: .*infeasible solution\. Constraint "served\[0\]"/,
    ],
    [
      "an unknown variable",
      'run.offer({ values: { "opne[0]": 1 } });',
      /, line 4: .*no variable named "opne\[0\]"/,
    ],
    ["an offer of another shape", "run.offer([1, 2]);", /, line 4: Bad solution offered/],
    ["a false bound", `${offerMiddle} run.tighten(13);`, /bad\d+\.ts: The bound 13 is not valid/],
    ["a syntax error", "const = 1;", /, line 4: .*Unexpected token/],
  ])("is blamed for %s", async (title, body, message) => {
    const { code, err } = await matheur(
      `solve ${problem} ${file} --quiet --method ${path(`bad${title.length}${body.length}.ts`, methodText(body))}`,
    );
    expect([code, err]).toEqual([2, expect.stringMatching(message)]);
    expect(err).not.toMatch(/\n\s+at /);
  });
});

test.each([
  [
    "a part that is misspelt",
    problemText("chek() {},"),
    /"chek" is not a part of a problem\. Did you mean "check"/,
  ],
  [
    "a parser that throws",
    problemText("parse: (text) => text.rows.length,"),
    /, line 16: Cannot read .* It was reading .*a\.json/,
  ],
  [
    "a coefficient that is missing",
    problemText("parse: () => ({ opening: [1], costs: [[]] }),"),
    /, line 7: /,
  ],
  [
    "a formulation that returns nothing",
    problemText("formulations: { none() {} },"),
    /formulation "none": The function must return a Model/,
  ],
  [
    "no formulation",
    problemText("formulations: {},"),
    /needs "formulations", or else both "solution" and "check"/,
  ],
  ["a method in its place", methodText(""), /It defines a method/],
  ["no export", "const a = 1;", /End it with `export default defineProblem/],
])("a problem's module with %s is refused", async (title, text, message) => {
  const { code, err } = await matheur(
    `solve ${path(`${title.replaceAll(" ", "-")}.ts`, text)} ${file} --quiet`,
  );
  expect([code, err]).toEqual([2, expect.stringMatching(message)]);
});

test("a formulation in a module that optimises the other way gives no bound", async () => {
  const reversed = path(
    "reversed.ts",
    `import { formulate } from "./depots.js";
    export default (data) => {
      const model = formulate(data, true);
      model.maximize(model.variable("extra", { upper: 99 }));
      return model;
    };`,
  );
  const { code, err } = await matheur(`bound ${problem} ${file} --method lp --formulation ${reversed}`);
  expect([code, err]).toEqual([2, expect.stringMatching(/reversed\.ts: Its sense is "maximize"/)]);
});

test("a data file in the problem's place is not run", async () => {
  const { code, err } = await matheur(`solve ${path("b.txt", 'throw new Error("ran")')} ${file}`);
  expect([code, err]).toEqual([2, expect.stringMatching(/A problem is needed here/)]);
});

test("gap's folder works as a user's module", async () => {
  const stored = JSON.parse(readFileSync("test/fixtures/format-1/gap.result.json", "utf8"));
  const { json } = await matheur(
    "solve src/problems/gap/problem.ts test/fixtures/format-1/gap.txt --threads 1 --json",
  );
  expect(json).toMatchObject({ status: "optimal", objective: stored.objective });
});
