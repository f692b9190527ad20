// Every reader, given a damaged file, must return an instance or throw an InputError.
// For a longer campaign: FUZZ_ROUNDS=5000 FUZZ_SEED=2 npx vitest run test/fuzz
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import type { Problem } from "../../src/framework/problem.js";
import { readResult } from "../../src/io/result-file.js";
import { loadProblem, problemNames } from "../../src/problems/catalogue.js";
import { checkSolution, readInstance } from "../../src/problems/instance.js";
import { InputError } from "../../src/runtime/errors.js";
import { Random } from "../../src/runtime/random.js";
import { contextOf, sourceOf } from "../support/files.js";
import { mutate } from "./mutate.js";
import { type Sample, samplesOf } from "./samples.js";

const rounds = Number(process.env.FUZZ_ROUNDS ?? 100);
const seed = Number(process.env.FUZZ_SEED ?? 1);

/** Has `attempt` try mutations of a file, and lists each different failure that is not an input error. */
async function fuzz(content: string | Uint8Array, attempt: (bytes: Uint8Array) => unknown) {
  const { bytes } = sourceOf(content);
  await attempt(bytes);
  const random = new Random(seed);
  const faults = new Map<string, string>();
  // A large file gets fewer rounds, for the same time.
  for (let round = 0; round < rounds / Math.max(1, bytes.length / 4000); round++) {
    const mutant = mutate(bytes, random);
    try {
      await attempt(mutant);
    } catch (error) {
      if (error instanceof InputError && !/(?<!received )\bundefined\b|\[object /.test(error.message))
        continue;
      const trace = inspect(error).split("\n").slice(0, 3).join("\n");
      faults.set(
        trace.replace(/\d+/g, ""),
        `${trace}\non ${JSON.stringify(Buffer.from(mutant).toString().slice(0, 600))}`,
      );
    }
  }
  return [...faults.values()];
}

/** Reads, and then asks what every run asks before its method starts. */
async function read(problem: Problem, { files, options }: Sample) {
  const context = contextOf(files);
  const data = await problem.read(sourceOf(files.main), problem.options.parse(options ?? {}), context);
  expect(Object.values(problem.describe(data))).not.toContain(NaN);
  expect(problem.defaultTimeLimit(data)).toBeGreaterThan(0);
  problem.infeasibility?.(data);
  problem.objectiveStep?.(data);
}

describe.each(problemNames)("%s", async (name) => {
  const problem = await loadProblem(name);
  const own = samplesOf(name, problem);

  test("has samples", () => expect(own).not.toEqual([]));

  for (const sample of own) {
    test.each(Object.keys(sample.files))(`${sample.name}, with faults in the file %s`, async (path) => {
      const attempt = (bytes: Uint8Array) =>
        read(problem, { ...sample, files: { ...sample.files, [path]: bytes } });
      expect(await fuzz(sample.files[path], attempt)).toEqual([]);
    });
  }
});

test("a result file, and the checker behind it", async () => {
  const instance = await readInstance("cpmp", sourceOf("3 2\n0 0 9 1\n3 4 9 1\n6 8 9 1\n"));
  const solution = { medians: [0, 2], assignment: [0, 0, 2] };
  const result = { formatVersion: 1, problem: "cpmp", status: "optimal", objective: 5, solution };
  const attempt = (bytes: Uint8Array) =>
    checkSolution(instance, readResult(sourceOf(bytes)).solution as never);
  expect(await fuzz(JSON.stringify(result, null, 1), attempt)).toEqual([]);
});
