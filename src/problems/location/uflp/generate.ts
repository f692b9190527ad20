import { z } from "zod";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import { pointTable, randomRows, sizeParameter } from "../shared/generate.js";

export const generators: Record<string, Generator> = {
  "koerkel-ghosh": defineGenerator({
    summary: "Costs from 1,000 to 2,000, in UflLib's format (Körkel 1989; Ghosh 2003)",
    parameters: z.object({
      n: sizeParameter(50, "clients, and sites", 5000),
      class: z
        .enum(["a", "b", "c"])
        .default("b")
        .describe("opening costs from 100, 1,000 or 10,000 to twice that"),
      symmetric: z.boolean().default(false).describe("whether the costs are the same both ways"),
    }),
    generate({ n, class: kind, symmetric }, random) {
      const cheapest = { a: 100, b: 1000, c: 10_000 }[kind];
      const rows = randomRows(n, 1000, 2000, random).map((row, site, all) => {
        const costs = row.map((cost, client) => (symmetric && client < site ? all[client][site] : cost));
        return `${site + 1} ${random.integer(cheapest, 2 * cheapest)} ${costs.join(" ")}\n`;
      });
      return `FILE: koerkel-ghosh\n${n} ${n} 0\n${rows.join("")}`;
    },
  }),
  med: defineGenerator({
    summary:
      "Uniform points in a square, each opening at √n / divisor times its side (Barahona and Chudak 1999)",
    parameters: z.object({
      n: sizeParameter(500, "points", 5_000_000),
      divisor: sizeParameter(100, "10, 100 or 1,000 in the literature", 1e6),
    }),
    generate({ n, divisor }, random) {
      const side = 10_000;
      const opening = Math.round((side * Math.sqrt(n)) / divisor);
      return pointTable(["x", "y", "opening cost"], n, () => [
        random.integer(0, side),
        random.integer(0, side),
        opening,
      ]);
    },
  }),
};
