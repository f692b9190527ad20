// Every flag of every problem is used or refused, on every sample of its formats. The flags come from the schemas.
import { describe, expect, test } from "vitest";
import { z } from "zod";
import type { Problem } from "../../src/framework/problem.js";
import { describeFields, type Field } from "../../src/framework/schema-fields.js";
import { flagOf, readUsingOptions, scopeOf } from "../../src/io/option-use.js";
import { loadProblem, problemNames } from "../../src/problems/catalogue.js";
import { readInstance } from "../../src/problems/instance.js";
import { InputError } from "../../src/runtime/errors.js";
import { matheur, sixPoints, sixPointsSolution } from "../cli/support.js";
import { samples as allSamples, type Sample, samplesOf } from "../fuzz/samples.js";
import { contextOf, sourceOf } from "../support/files.js";
import { scratch } from "../support/scratch.js";

/** These settle a doubt, so a file without that doubt reads alike under each value. Other tests show their effect. */
const tieBreakers = new Set(["decimal", "dateOrder", "missing", "symmetric"]);

/** What a reading comes to: its refusal, or else the instance as text. */
async function outcome(problem: Problem, { files, options }: Sample, change: object) {
  const given = problem.options.parse({ ...options, ...change });
  const used = new Set<string>();
  const spy: Problem["read"] = (source, settings, context) =>
    problem.read(source, settings, {
      ...context,
      used(flag) {
        used.add(flag);
        context.used?.(flag);
      },
    });
  try {
    const reader = { options: problem.options, read: spy };
    const data = await readUsingOptions(
      reader,
      sourceOf(files.main),
      given,
      contextOf(files),
      Object.keys(change),
    );
    return { used, instance: JSON.stringify(data, (_, value) => (value === Infinity ? "inf" : value)) };
  } catch (error) {
    if (error instanceof InputError) return { used, refusal: error.message };
    throw error;
  }
}

/** Values of which any two must give different instances. A name of nothing must be refused. */
function probesOf({ choices, type }: Field, schema: z.ZodType) {
  const all =
    choices ?? (type === "boolean" ? [true, false] : [1, 2, 0.125, 0.25, 3, 4, [1], [2], "nonesuch"]);
  return all.filter((value) => schema.safeParse(value).success).slice(0, choices?.length ?? 2);
}

/** The flags that a reading of this sample neither uses nor refuses. */
async function ignoredFlags(problem: Problem, sample: Sample) {
  const ignored: string[] = [];
  for (const field of describeFields(problem.options.shape)) {
    const schema = problem.options.shape[field.name] as z.ZodType;
    const probes = probesOf(field, schema);
    const outcomes = [];
    for (const value of probes) outcomes.push(await outcome(problem, sample, { [field.name]: value }));
    const read = outcomes.filter(({ refusal }) => refusal === undefined);
    const distinct = new Set(read.map(({ instance }) => instance)).size === read.length;
    const applies = !scopeOf(schema) || read.some(({ used }) => used.has(flagOf(field.name)));
    const heeded = probes.includes("nonesuch")
      ? read.length === 0
      : distinct || (tieBreakers.has(field.name) && applies);
    if (probes.length === 0 || !heeded) ignored.push(flagOf(field.name));
  }
  return ignored;
}

/** Problems share readers, so each also gets the others' samples that it can read, with the settings that it needs. */
async function readableSamples(name: string, problem: Problem) {
  const known = (options: object) =>
    Object.fromEntries(Object.entries(options).filter(([key]) => key in problem.options.shape));
  const needs = [
    {},
    { p: 1, q: 1, openingCost: 1, holdings: 2 },
    { p: 1, capacity: 9, metric: "euclidean" },
    { p: 1, capacity: 9 },
    { capacity: 9, openingCost: 1 },
    { window: 4, horizon: 0, holdings: 2 },
  ];
  const readable: Sample[] = [];
  for (const sample of new Set([...samplesOf(name, problem), ...Object.values(allSamples).flat()])) {
    for (const need of needs) {
      const options = known({ ...sample.options, ...need });
      if (
        !problem.options.safeParse(options).success ||
        !(await outcome(problem, { ...sample, options }, {})).instance
      )
        continue;
      readable.push({ ...sample, options });
      break;
    }
  }
  return readable;
}

describe.each(problemNames)("%s", async (name) => {
  const problem = await loadProblem(name);
  const samples = await readableSamples(name, problem);

  test("has a sample of each of its formats", async () => {
    expect(samples).not.toEqual([]);
    const format = describeFields(problem.options.shape).find((field) => field.name === "format");
    if (!format) return;
    const listing = async () => (await outcome(problem, samples.at(-1)!, { format: "nonesuch" })).refusal;
    const formats = format.choices ?? /Choose from: (.*)\./.exec((await listing())!)![1].split(", ");
    const unread = [];
    for (const each of formats) {
      let isRead = false;
      for (const sample of samples) isRead ||= !!(await outcome(problem, sample, { format: each })).instance;
      if (!isRead) unread.push(each);
    }
    expect(unread).toEqual(unreadFormats[name] ?? []);
  });

  test.each(samples)("heeds every flag on $name", async (sample) => {
    expect(await ignoredFlags(problem, sample)).toEqual([]);
  });
});

/** A module is no file of data, and centroids cannot be had from distances. */
const unreadFormats: Record<string, string[]> = {
  model: ["module"],
  cccp: ["ceselli", "orlib-cap", "ufllib", "pmed", "matrix"],
};

test("a flag that a reader forgets is noticed", async () => {
  const gap = await loadProblem("gap");
  const forgetful = {
    ...gap,
    options: gap.options.extend({ scale: z.number().optional(), unit: z.string().optional() }),
  };
  expect(await ignoredFlags(forgetful, allSamples.gap[0])).toEqual(["--scale", "--unit"]);
});

describe("a flag without a use", () => {
  const path = scratch();

  test("is refused on the command line, but only draws a warning from a stored result", async () => {
    const file = path("six.txt", sixPoints);
    const options = { idColumn: "name", decimal: "comma" };
    const result = path(
      "result.json",
      JSON.stringify({ solution: sixPointsSolution, instance: { options } }),
    );
    const stored = await matheur("check cpmp", file, result);
    expect([stored.code, stored.err]).toEqual([0, expect.stringMatching(/--id-column[\s\S]*--decimal/)]);
    const typed = await matheur("check cpmp --decimal comma", file, result);
    expect([typed.code, typed.err]).toEqual([2, expect.stringContaining("Leave out --decimal")]);
  });

  test("is refused in a program, unless it only says how a file is written", async () => {
    const file = sourceOf(sixPoints);
    await expect(readInstance("cpmp", file, { idColumn: "name" })).rejects.toThrow("Leave out --id-column");
    expect((await readInstance("cpmp", file, { decimal: "comma" })).warnings).toEqual([
      expect.stringContaining("--decimal"),
    ]);
  });

  test.each([
    ["cpmp", { p: 1, capacity: 9, capacityColumn: "k" }, "--capacity takes the place of --capacity-column"],
    [
      "uflp",
      { openingCost: 9, openingCostColumn: "k" },
      "--opening-cost takes the place of --opening-cost-column",
    ],
    ["p-median", { p: 1, coordinateColumns: "x,y", xColumn: "k" }, "Leave out --x-column"],
    ["p-median", { p: 1, latitudeColumn: "k" }, "Name it with --longitude-column"],
  ] as const)("may be one that another overrules: %s with %j", async (problem, options, message) => {
    await expect(readInstance(problem, sourceOf("x,y,k\n1,2,3\n"), options)).rejects.toThrow(message);
  });
});
