import { spawnSync } from "node:child_process";
import { readInstance, solveInstance } from "matheur";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { depots, methodText, offerMiddle, problemText } from "./support.js";

const path = scratch();
const problem = path("depots.ts", problemText()) as "depots.ts";
const file = path("a.json", JSON.stringify(depots));

async function run(name: string, body: string, options = {}) {
  const method = path(`${name}.ts`, methodText(body, "parallel: true,"));
  return solveInstance(await readInstance(problem, file), { method, threads: 1, ...options });
}

test("a thread that ignores the signal is ended, and what it found stands", async () => {
  const controller = new AbortController();
  const result = await run("deaf", `${offerMiddle} for (;;);`, {
    signal: controller.signal,
    onSolution: () => controller.abort(),
  });
  expect(result).toMatchObject({ objective: 12, stoppedBy: "interrupted" });
});

test.each(["onSolution", "onProgress"])("an %s that throws ends the run with its error", async (listener) => {
  const error = new Error("mine");
  const fail = () => {
    throw error;
  };
  const endless = `${offerMiddle} while (!run.stopped);`;
  await expect(run(listener, endless, { [listener]: fail, iterations: 1 })).rejects.toBe(error);
});

test("a thread that runs out of memory ends the run, and what it found stands", async () => {
  const result = await run("greedy", `${offerMiddle} new ArrayBuffer(2 ** 52);`);
  expect(result).toMatchObject({ objective: 12, stoppedBy: "memory" });
});

test("a method's small solves stay on its own thread", async () => {
  const body = `const { Model, solve } = await import("matheur");
    run.details.threads = 0;
    process.on("worker", () => run.details.threads++);
    const model = new Model();
    model.maximize(model.integer("x", { upper: 2.5 }));
    run.details.value = (await solve(model, { ...run.limits.nested(60), onLog() {} })).objective;`;
  expect((await run("nested", body)).details).toEqual({ threads: 0, value: 2 });
});

test("threads get each other's messages and solutions, and never their own", async () => {
  const body = `const heard = run.exchange(run.team.index === 1 ? undefined : run.team.index);
    if (run.team.index === 2) ${offerMiddle}
    run.shareBest();
    run.details["thread" + run.team.index] = [heard, run.objective];`;
  const { details } = await run("chatty", body, { threads: 3, iterations: 1 });
  expect(details).toEqual({ thread0: [[2], 12], thread1: [[0, 2], 12], thread2: [[0], 12] });
});

describe.skipIf(process.platform !== "linux")("under ulimit -v 8000000", () => {
  const model = path("two.lp", "Maximize\n 3 x + 2 y\nSubject To\n x + y <= 4\nBounds\n x <= 3\nEnd\n");
  const limited = (...words: string[]) =>
    spawnSync("sh", ["-c", 'ulimit -v 8000000 && exec "$@"', "sh", process.execPath, ...words], {
      encoding: "utf8",
    });

  test("the command solves a model", () => {
    const { stdout, stderr } = limited("dist/cli/main.js", "solve", "model", model, "--json");
    expect(JSON.parse(stdout), stderr).toMatchObject({ status: "optimal", objective: 11 });
  });

  test("so does a program", () => {
    const program = `import { readModel, solve } from "matheur";
      console.log((await solve(await readModel(process.argv[1]))).objective);`;
    const { stdout, stderr } = limited("--input-type=module", "-e", program, model);
    expect(stdout, stderr).toBe("11\n");
  });
});
