import {
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatJson } from "../../src/io/json.js";
import { readSource, writeAtomically } from "../../src/io/node-files.js";
import { readResult } from "../../src/io/result-file.js";
import { sourceOf } from "../support/files.js";
import { scratch } from "../support/scratch.js";

const pathOf = scratch();

describe("files on disk", () => {
  test("a write makes the folder, replaces the file whole and leaves nothing behind", () => {
    const path = pathOf("new/result.json");
    writeAtomically(path, "one");
    const before = statSync(path).ino;
    writeAtomically(path, "two");
    expect(readFileSync(path, "utf8")).toBe("two");
    expect(statSync(path).ino).not.toBe(before);
    expect(readdirSync(pathOf("new"))).toEqual(["result.json"]);
  });

  test("a write keeps a link, and the file's permissions", () => {
    const [target, link] = [pathOf("target"), pathOf("link")];
    writeFileSync(target, "old", { mode: 0o600 });
    symlinkSync(target, link);
    writeAtomically(link, "new");
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    expect([readFileSync(target, "utf8"), statSync(target).mode & 0o777]).toEqual(["new", 0o600]);
  });

  test("what cannot be read or written is named in plain words", async () => {
    await expect(readSource(pathOf("absent"))).rejects.toThrow("there is no such file");
    await expect(readSource(pathOf("."))).rejects.toThrow("it is a folder");
    expect(() => writeAtomically(pathOf("."), "")).toThrow("Cannot be written: it is a folder");
  });

  test("a file beyond the limit is refused unread", async () => {
    const path = pathOf("sparse");
    writeFileSync(path, "");
    truncateSync(path, 3e9);
    await expect(readSource(path)).rejects.toThrow("larger than the limit of 2 GB");
  });
});

describe("results", () => {
  const read = (value: unknown) => readResult(sourceOf(JSON.stringify(value)), "cpmp");

  test("formatted JSON means what plain JSON does", () => {
    const holds = fc.property(fc.jsonValue(), (value) => {
      expect(JSON.stringify(JSON.parse(formatJson(value)))).toBe(JSON.stringify(value));
    });
    fc.assert(holds, { seed: 1 });
  });

  test("a list of numbers stays on one line", () => {
    expect(formatJson({ gap: undefined, solution: { medians: Int32Array.of(4, 17) } })).toBe(
      '{\n  "solution": { "medians": [4,17] }\n}\n',
    );
  });

  test("a bare solution is taken", () => {
    expect(read({ medians: [1] }).solution).toEqual({ medians: [1] });
  });

  test("a later format, another problem's result and a malformed one are refused", () => {
    expect(() => read({ formatVersion: 2 })).toThrow("Update matheur");
    expect(() => read({ problem: "gap", solution: {} })).toThrow('a result for "gap", not for "cpmp"');
    expect(() => read({ objective: "low", solution: {} })).toThrow('"objective"');
    expect(() => readResult(sourceOf("id,site\n"))).toThrow("It is not a result");
  });
});
