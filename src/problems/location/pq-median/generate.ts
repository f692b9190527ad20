import { z } from "zod";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import { pointTable } from "../shared/generate.js";

export const generators: Record<string, Generator> = {
  towns: defineGenerator({
    summary: "Towns in a square of 100 km, a few large and many small; solve with -p and -q",
    parameters: z.object({ n: z.int().min(2).max(1_000_000).default(25).describe("towns") }),
    generate: ({ n }, random) =>
      pointTable(["x", "y", "population"], n, () => [
        random.uniform(0, 100),
        random.uniform(0, 100),
        Math.ceil(1000 * Math.exp(random.normal())),
      ]),
  }),
};
