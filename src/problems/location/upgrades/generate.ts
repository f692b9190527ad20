import { z } from "zod";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import { InputError } from "../../../runtime/errors.js";
import type { Random } from "../../../runtime/random.js";

const parameters = z.object({
  n: z.int().min(2).max(2000).default(100).describe("nodes"),
  density: z
    .number()
    .min(0)
    .max(1)
    .default(0.25)
    .describe("the share of all pairs that are arcs, beyond one ring"),
  p: z.int().positive().default(5).describe("medians"),
  budget: z.number().nonnegative().default(100).describe("the budget"),
});

/** A random ring through all nodes makes every node reachable. Times are uniform up to 100, demands up to 40. */
function network(
  { n, density, p, budget }: z.output<typeof parameters>,
  random: Random,
  cost: (time: number) => number,
): string {
  if (p > n) throw new InputError(`p is ${p}, but there are only ${n} nodes. Lower p or raise n.`);
  const ring = random.sample(n, n);
  const successors = new Map(Array.from(ring, (node, k) => [node, ring[(k + 1) % n]]));
  const rows: string[] = [];
  for (let from = 0; from < n; from++) {
    for (let to = 0; to < n; to++) {
      if (from === to || (successors.get(from) !== to && random.next() >= density)) continue;
      const time = random.uniform(0, 100);
      rows.push(`${from + 1} ${to + 1} 1 ${time.toFixed(4)} ${cost(time).toFixed(4)}`);
    }
  }
  const demands = Array.from({ length: n }, () => random.uniform(0, 40).toFixed(4));
  return `${[n, rows.length, p, budget].join("\n")}\n${rows.join("\n")}\n${demands.join(" ")}\n`;
}

export const generators: Record<string, Generator> = {
  correlated: defineGenerator({
    summary: "An arc costs 1 to 1.5 times its time (type P of Espejo and Marín 2023)",
    parameters,
    generate: (settings, random) => network(settings, random, (time) => time * random.uniform(1, 1.5)),
  }),
  independent: defineGenerator({
    summary: "An arc costs up to 100, whatever its time (type R of Espejo and Marín 2023)",
    parameters,
    generate: (settings, random) => network(settings, random, () => random.uniform(0, 100)),
  }),
};
