import { expect, test } from "vitest";
import { runInChildProcess } from "../../src/experiments/child-process.js";

test("a process that dies or hangs is a failure, not an exception", async () => {
  const task = { request: {}, signal: new AbortController().signal, onUpdate: () => {} };
  expect(await runInChildProcess({ ...task, entry: "missing.js" })).toMatchObject({ cause: "crash" });
  expect(await runInChildProcess({ ...task, entry: "campaign/child.js", deadline: 0 })).toMatchObject({
    cause: "deadline",
  });
});
