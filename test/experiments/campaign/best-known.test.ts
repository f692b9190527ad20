import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { readBestKnown } from "../../../src/experiments/campaign/best-known.js";
import { problemNames } from "../../../src/problems/catalogue.js";

test.each(readdirSync("instances/best-known").filter((name) => name.endsWith(".csv")))(
  "%s is readable",
  async (name) => {
    const problem = name.replace(".csv", "");
    expect(problemNames).toContain(problem);
    await expect(readBestKnown(problem)).resolves.toBeTypeOf("function");
  },
);
