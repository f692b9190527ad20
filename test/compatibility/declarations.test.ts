import { spawnSync } from "node:child_process";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";

function compile(files: string[], flags = "") {
  const strict = `--ignoreConfig --noEmit --strict --module nodenext --target es2022 ${flags}`
    .trim()
    .split(" ");
  const { status, stdout } = spawnSync("node_modules/.bin/tsc", [...strict, ...files], { encoding: "utf8" });
  return { status, stdout };
}

const compiles = { status: 0, stdout: "" };

// The build strips @internal members, and does not notice a declaration that still names one.
test("the emitted declarations compile for a strict consumer that checks libraries", () => {
  const entries = ["", "algorithms/", "experiments/", "io/"].map((folder) => `dist/${folder}index.d.ts`);
  expect(compile(entries, "--exactOptionalPropertyTypes")).toEqual(compiles);
});

test("every widened signature can stand in for its released form", () => {
  expect(compile(["test/compatibility/earlier-signatures.ts"])).toEqual(compiles);
});

test("the examples in models/, and the problem gap, compile against the emitted declarations", () => {
  expect(compile(globSync(["models/*.ts", "src/problems/gap/**/*.ts"]), "--types node --lib es2023")).toEqual(
    compiles,
  );
});
