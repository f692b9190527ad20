import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { parseParameters } from "../../src/framework/schema-fields.js";
import { scratch } from "../support/scratch.js";
import { launch, matheur, matheurOn, sixPoints } from "./support.js";

const path = scratch();
const file = path("six.txt", sixPoints);
const commands = ["solve", "bound", "check", "export", "compare", "bench", "generate", "fetch", "list"];

describe("help", () => {
  test.each(commands)("%s has help with examples", async (command) => {
    const { code, out } = await matheur(`${command} --help`);
    expect(code).toBe(0);
    expect(out).toContain(`Examples:\n  matheur ${command}`);
    expect((await matheur(`help ${command}`)).out).toBe(out);
  });
});

describe("bad usage", () => {
  test.each([
    ["solv cpmp FILE", "Did you mean solve?"],
    ["solve cpmd FILE -p 2", 'Did you mean "cpmp"?'],
    ["solve cpmp FILE --method mipp", 'Did you mean "mip"?'],
    ["solve cpmp FILE --method mip --formulation stronk", 'Did you mean "strong"?'],
    ["solve cpmp FILE --metric flor", 'Did you mean "floor"?'],
    ["solve cpmp FILE --time-limt 3", "Did you mean --time-limit?"],
    ["solve cpmp FILE --time-limit 3s", '--time-limit takes a plain number, not "3s"'],
    ["solve cpmp FILE --method mip --time-limit -1", "time limit must be"],
    ["solve cpmp FILE -p 2.5", 'Bad value "2.5" for -p'],
    ["solve cpmp FILE --method mip --param alpha", "name=value"],
    ["solve cpmp FILE --method mip --out FILE", "one of the inputs"],
    ["solve cpmp FILE --method mip --out FILE/below.json", "Cannot be written"],
    ["solve cpmp FILE --method mip --out FILE.xlsx", "Choose from: .json, .csv, .geojson"],
    ["solve cpmp FILE --method mip --out FILE.json --report FILE.json", "Two outputs"],
    ["solve model FILE --solver gurobi", '"gurobi" is not a value for --solver. Choose from: highs, '],
    ["bound cpmp FILE --solver scp", 'Did you mean "scip"?'],
    ["solve cpmp FILE.missing --method mip", "no such file"],
    ["solve cpmp", "missing required argument 'file'"],
    ["solve FILE cpmp", "The problem comes first"],
    ["generate cpmp --param tihgtness=0.5", 'Did you mean "tightness"?'],
    ["export cpmp FILE --out FILE.doc", "must end in .lp or .mps"],
  ])("%s", async (line, message) => {
    const { code, json, err } = await matheur(`${line.replaceAll("FILE", file)} --json`);
    expect([code, json.exitCode]).toEqual([2, 2]);
    expect(json.error).toContain(message);
    expect(err).toBe(`error: ${json.error}\n`);
    expect(readFileSync(file, "utf8")).toBe(sixPoints);
  });
});

describe("no output replaces an input", () => {
  const text = "precious";
  path("distances.yaml", "problem: cpmp\ninstances: [six.txt]\noptions: { distances: input.csv }");
  path("instances.yaml", "problem: cpmp\ninstances: [input.csv]");
  test.each([
    ["input.csv", "compare cpmp FILE --distances INPUT --out INPUT"],
    ["input.csv", `bench ${path("distances.yaml")} --folder ${path("log")} --out INPUT`],
    ["input.csv", `bench ${path("instances.yaml")} --folder ${path("log")} --out INPUT`],
    ["input.xlsx", "solve cpmp INPUT#Shops --method mip --report INPUT"],
    ["input.json", "solve cpmp FILE --method mip --start INPUT --report INPUT"],
    ["input.dec", "bound model FILE --method lagrangean --param decomposition=INPUT --out INPUT"],
  ])("%s in case %#", async (name, line) => {
    const input = path(name, text);
    const { code, err } = await matheur(line.replaceAll("FILE", file).replaceAll("INPUT", input));
    expect([code, err]).toEqual([2, expect.stringContaining("one of the inputs")]);
    expect(readFileSync(input, "utf8")).toBe(text);
  });
});

test("a parameter is read as its schema wants it", () => {
  const { shape } = z.object({
    timeShare: z.number(),
    restart: z.boolean(),
    label: z.string(),
    size: z.union([z.int(), z.literal("auto")]),
    weights: z.array(z.number()),
  });
  const parse = (...pairs: string[]) => parseParameters(pairs, shape, "parameter");
  expect(parse("time-share=1e-2", "restart=no", "label=007", "size=auto", "weights=1,2.5")).toEqual({
    ...{ timeShare: 0.01, restart: false, label: "007", size: "auto", weights: [1, 2.5] },
  });
  expect(parse("restart=1", "size=3", "weights=4")).toEqual({ restart: true, size: 3, weights: [4] });
  for (const pair of ["timeShare=", "timeShare=0x10", "restart=2", "constructor=1"]) {
    expect(() => parse(pair)).toThrow(pair.split("=")[0]);
  }
});

test("colour needs a terminal, and yields to NO_COLOR", async () => {
  const coloured = async (setup: object) => (await matheurOn(setup, "list cpmp")).out.includes("\x1b[");
  expect(await coloured({ isTTY: true })).toBe(true);
  expect(await coloured({ isTTY: true, environment: { NO_COLOR: "1" } })).toBe(false);
  expect(await coloured({})).toBe(false);
});

describe("generate", () => {
  test("a seed gives one instance, by flags or by --param", async () => {
    const { out } = await matheur("generate cpmp -n 12 -p 3 --seed 5");
    expect(out.trim().split("\n")).toHaveLength(13);
    await matheur(`generate cpmp --param n=12 --param p=3 --seed 5 --out ${path("twelve.txt")}`);
    expect(readFileSync(path("twelve.txt"), "utf8")).toBe(out);
    expect((await matheur("generate cpmp -n 12 -p 3 --seed 6")).out).not.toBe(out);
  });

  test("a flag has the range and default of the chosen generator", async () => {
    expect((await matheur("generate cpmp --help")).out).toMatch(/-n <integer> .*default: 200/);
    expect((await matheur("generate cpmp --generator=mulvey-beck --help")).out).toMatch(
      /-n <integer> .*default: 100/,
    );
  });

  test("a pipe that closes early is no error", async () => {
    const { child, ended } = launch("generate cpmp -n 20000");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, err: "" });
  });
});
