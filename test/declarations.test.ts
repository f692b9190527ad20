import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

// The build strips @internal members, and does not notice a declaration that still names one.
test("the emitted declarations compile for a strict consumer that checks libraries", () => {
  const flags = "--ignoreConfig --noEmit --strict --module nodenext --target es2022".split(" ");
  const { status, stdout } = spawnSync("node_modules/.bin/tsc", [...flags, "dist/index.d.ts"], {
    encoding: "utf8",
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
