import { z } from "zod";
import { defineGenerator } from "../../../framework/problem.js";
import { InputError } from "../../../runtime/errors.js";

export const uniform = defineGenerator({
  summary:
    "Unit demands of one type each, uniform distances and capacities (de Araújo, Guedes and Prata 2022)",
  parameters: z.object({
    clients: z.int().min(1).max(20_000).default(250).describe("clients"),
    sites: z.int().min(1).max(5000).default(50).describe("candidate sites"),
    p: z.int().min(1).default(12).describe("sites to open"),
    types: z.int().min(1).max(100).default(6).describe("types of demand"),
    capacity: z.int().min(1).max(1e9).default(100).describe("capacities are drawn from 1 to this"),
  }),
  generate({ clients, sites, p, types, capacity }, random) {
    if (p > Math.min(clients, sites)) {
      throw new InputError(`p is ${p}, but there are ${clients} clients and ${sites} sites. Lower p.`);
    }
    const rows = (count: number, row: () => number[]): string[] =>
      Array.from({ length: count }, () => row().join(" "));
    const draws = (length: number, highest: number): number[] =>
      Array.from({ length }, () => random.integer(1, highest));
    const lines = [
      `${clients} ${sites} ${p} ${types}`,
      ...rows(clients, () => new Array(types).fill(0).with(random.below(types), 1)),
      ...rows(sites, () => draws(types, capacity)),
      ...rows(clients, () => draws(sites, 100)),
    ];
    return `${lines.join("\n")}\n`;
  },
});
