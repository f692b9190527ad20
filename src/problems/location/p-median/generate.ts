import { z } from "zod";
import { total } from "../../../collections/arrays.js";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import { InputError } from "../../../runtime/errors.js";
import { pointTable, randomRows, sizeParameter } from "../shared/generate.js";

const points = sizeParameter(250, "points", 5_000_000);
/** More would not fit into one string. */
const mostCoordinates = 40_000_000;

export const generators: Record<string, Generator> = {
  graph: defineGenerator({
    summary: "A connected graph with n²/50 edges of length 1 to 100, in the pmed format (as Beasley 1985)",
    parameters: z.object({ n: sizeParameter(100, "nodes", 10_000), p: sizeParameter(5, "medians", 10_000) }),
    generate({ n, p }, random) {
      if (p > n || n < 2)
        throw new InputError(`A graph needs at least 2 nodes and at least p, but n is ${n}. Raise n.`);
      const edges = new Set<string>();
      for (let node = 2; node <= n; node++) edges.add(`${random.integer(1, node - 1)} ${node}`);
      while (edges.size < (n * n) / 50) {
        const [from, to] = [random.integer(1, n), random.integer(1, n)];
        if (from < to) edges.add(`${from} ${to}`);
      }
      return `${n} ${edges.size} ${p}\n${[...edges].map((edge) => `${edge} ${random.integer(1, 100)}\n`).join("")}`;
    },
  }),
  uniform: defineGenerator({
    summary: "Uniform points in a square of side 10; solve with -p (Lim, Reese and Holder 2008)",
    parameters: z.object({ n: points }),
    generate: ({ n }, random) =>
      pointTable(["x", "y"], n, () => [random.uniform(0, 10), random.uniform(0, 10)]),
  }),
  clustered: defineGenerator({
    summary: "Gaussian groups in a square of side 10; solve with -p (Lim, Reese and Holder 2008)",
    parameters: z.object({ n: points, groups: sizeParameter(5, "groups of points", 100_000) }),
    generate({ n, groups }, random) {
      const centres = Array.from({ length: groups }, () => [random.uniform(0, 10), random.uniform(0, 10)]);
      const spread = 1 / Math.sqrt(groups);
      return pointTable(["x", "y"], n, () =>
        centres[random.below(groups)].map((mean) => mean + spread * random.normal()),
      );
    },
  }),
  features: defineGenerator({
    summary: "Standard normal centres with unit noise, in many dimensions; solve with -p",
    parameters: z.object({
      n: points,
      features: z.int().min(2).max(10_000).default(50).describe("coordinates of a point"),
      groups: sizeParameter(10, "groups of points", 100_000),
      factors: z.int().min(1).max(100).optional().describe("dimensions that the points span; by default all"),
    }),
    generate({ n, features, groups, factors }, random) {
      if (Math.max(n, groups, factors ?? 0) * features > mostCoordinates)
        throw new InputError(`That is more than ${mostCoordinates} coordinates. Lower n or features.`);
      const normals = (length: number): number[] => Array.from({ length }, () => random.normal());
      const centres = Array.from({ length: groups }, () => normals(factors ?? features));
      const loadings = factors && Array.from({ length: features }, () => normals(factors));
      const columns = Array.from({ length: features }, (_, axis) => `x${axis + 1}`);
      return pointTable(columns, n, () => {
        const point = centres[random.below(groups)].map((mean) => mean + random.normal());
        return loadings ? loadings.map((row) => total(row.map((loading, k) => loading * point[k]))) : point;
      });
    },
  }),
  rw: defineGenerator({
    summary: "An asymmetric matrix of whole numbers from 1 to n; solve with -p (Resende and Werneck 2003)",
    parameters: z.object({ n: sizeParameter(100, "clients, and sites", 2000) }),
    generate({ n }, random) {
      const rows = randomRows(n, 1, n, random).flatMap((row, i) =>
        row.map((cost, j) => `c${i + 1},s${j + 1},${cost}\n`),
      );
      return `client,site,distance\n${rows.join("")}`;
    },
  }),
};
