import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { launch, matheur, until } from "../cli/support.js";
import { scratch } from "../support/scratch.js";
import { depots, methodText, offerMiddle, problemText } from "./support.js";

const path = scratch();
const problem = path("depots.ts", problemText());
const file = path("a.json", JSON.stringify(depots));
let count = 0;
const moduleOf = (text: string) => path(`module${count++}.ts`, text);
const solveBy = (body: string, flags = "") =>
  `solve ${problem} ${file} --method ${moduleOf(methodText(body))} --json --quiet ${flags}`.trim();

describe("a method", () => {
  test.each([
    ["exits", "process.exit(0);", /line 4: It calls process\.exit/],
    ["waits for ever", "await new Promise(() => {});", /awaits a promise that nothing will settle/],
    ["throws a text", 'throw "oops";', /It threw 'oops'/],
    ["states a false bound", "run.tighten(13);", /The bound 13 is not valid/],
    ["proves what cannot be proved", 'run.prove("optimal");', /line 4: run\.prove takes/],
    ["keeps a BigInt among its details", "run.details.n = 1n;", /run\.details must hold/],
  ])("that %s is blamed, and its best solution is saved", async (_title, body, message) => {
    const out = path(`result${count}.json`);
    const values = `{ "open[0]": 1, "assign[0,0]": 1, "assign[1,0]": 1, "assign[2,0]": 1, "assign[3,0]": 1 }`;
    const { code, err } = await matheur(
      solveBy(`run.offer({ values: ${values} }); ${offerMiddle} ${body}`, `--out ${out}`),
    );
    expect([code, err]).toEqual([2, expect.stringMatching(message)]);
    expect(JSON.parse(readFileSync(out, "utf8"))).toMatchObject({
      status: "feasible",
      objective: 12,
      bound: null,
    });
  });

  test.each([
    ["returns its solution", "return { values: {} };", /Pass solutions to run\.offer/],
    ["finds only infeasible ones", "run.offerIfFeasible({ values: {} });", /failed the check.*served\[0\]/],
  ])("that %s is told why it has none", async (_title, body, message) => {
    const { code, json } = await matheur(solveBy(body));
    expect([code, json.message]).toEqual([4, expect.stringMatching(message)]);
  });

  test("prints to standard error, and at once", async () => {
    const { child, ended } = launch(
      solveBy(`${offerMiddle} console.log("a"); process.stdout.write("b"); for (;;);`),
    );
    let printed = "";
    child.stderr.on("data", (chunk) => (printed += chunk));
    await until(() => printed === "a\nb");
    child.kill("SIGINT");
    expect(JSON.parse((await ended).out).objective).toBe(12);
  });

  test("may be CommonJS", async () => {
    const text = `module.exports = require("matheur").defineMethod({ run(data, run) { ${offerMiddle} } });`;
    expect(
      (await matheur(`solve ${problem} ${file} --method ${path("m.cjs", text)} --json`)).json.objective,
    ).toBe(12);
  });
});

describe("a problem", () => {
  const solving = `solve % ${file} --method mip`;

  test.each([
    ['parse() { throw "no header"; },', solving, /It threw 'no header'.* It was reading/],
    ["parse: BigInt,", solving, /module\d+\.ts: Cannot convert/],
    ['formulations: { async late() { throw new Error("x"); } },', solving, /cannot be async/],
    ['async check() { throw new Error("x"); },', solving, /"check" returned a promise/],
    ['sense: () => "max",', solving, /Bad result of "sense"/],
    ['figures: () => [{ kind: "pie" }],', `${solving} --report ${path("r.html")}`, /Bad result of "figures"/],
    ["writers: { csv: () => [1] },", `${solving} --out ${path("r.csv")}`, /Bad result of writer "csv"/],
    ["generators: { g: { parameters: z.object({}), generate: () => ({}) } },", "generate %", /generator "g"/],
    [
      "check: (data) => ({ objective: 20 + Math.random(), violations: [] }),",
      solving,
      /gave one solution the objectives/,
    ],
  ])("with %s is blamed", async (parts, line, message) => {
    const { code, err } = await matheur(line.replace("%", moduleOf(problemText(parts))));
    expect([code, err]).toEqual([2, expect.stringMatching(message)]);
  });

  test("whose summary fails still shows its result", async () => {
    const { code, out } = await matheur(
      solving.replace("%", moduleOf(problemText("summarize: (data) => data.a.b,"))),
    );
    expect([code, out]).toEqual([2, expect.stringMatching(/Objective +10/)]);
  });

  test("keeps its data, whatever its formulations and methods do to it", async () => {
    const parts = `parse: (text) => ({ ...JSON.parse(text), extra: new Map([["cost", 0]]) }),
      formulations: { only(data) {
        const model = formulate({ ...data, opening: data.opening.map((cost) => cost + data.extra.get("cost")) }, true);
        data.costs.pop();
        data.extra.set("cost", 100);
        return model;
      } },
      methods: { own: { run(data, run) { data.opening.fill(0); ${offerMiddle} } } },`;
    const line = `solve ${moduleOf(problemText(parts))} ${file} --json --method`;
    expect((await matheur(line, "mip")).json).toMatchObject({ status: "optimal", objective: 10 });
    expect((await matheur(line, "own")).json.objective).toBe(12);
  });

  test("whose forgotten promise fails is blamed at that line", async () => {
    const text = problemText().replace("\n", '\nPromise.reject(new Error("late"));\n');
    const { code, err } = await launch(`solve ${moduleOf(text)} ${file}`).ended;
    expect([code, err]).toEqual([2, expect.stringMatching(/^error: .*, line 2: late\n$/)]);
  });

  test("is not replaced by the result, though an export is named", async () => {
    const { err } = await matheur(`solve ${problem}#default ${file} --out ${problem}`);
    expect(err).toMatch(/one of the inputs/);
  });

  test("whose formulation never ends is ended by Ctrl-C", async () => {
    const endless = moduleOf(problemText('formulations: { endless() { console.log("in"); for (;;); } },'));
    const { child, ended } = launch(`solve ${endless} ${file}`);
    child.stderr.once("data", () => child.kill("SIGINT"));
    await ended;
    expect(child.signalCode).toBe("SIGINT");
  });
});
