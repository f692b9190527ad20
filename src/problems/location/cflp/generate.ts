import { z } from "zod";
import { total } from "../../../collections/arrays.js";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import { sizeParameter } from "../shared/generate.js";

export const generators: Record<string, Generator> = {
  cornuejols: defineGenerator({
    summary:
      "Points in a square, and opening costs that go as the root of the capacity (after Cornuéjols, Sridharan and Thizy 1991)",
    parameters: z.object({
      n: sizeParameter(100, "clients", 10_000),
      sites: sizeParameter(25, "candidate sites", 2000),
      ratio: z.number().min(1).max(1000).default(3).describe("total capacity over total demand"),
    }),
    generate({ n, sites, ratio }, random) {
      const point = (): number[] => [random.next(), random.next()];
      const demands = Array.from({ length: n }, () => random.integer(5, 35));
      const sizes = Array.from({ length: sites }, () => random.uniform(10, 160));
      const scale = (ratio * total(demands)) / total(sizes);
      const siteLines = sizes.map((size) => {
        const opening = random.uniform(0, 90) + random.uniform(100, 110) * Math.sqrt(size);
        return `${Math.ceil(scale * size)} ${Math.round(opening)}\n`;
      });
      const places = sizes.map(point);
      const clientLines = demands.map((demand) => {
        const [x, y] = point();
        const costs = places.map(([across, up]) => Math.round(10 * demand * Math.hypot(across - x, up - y)));
        return `${demand}\n${costs.join(" ")}\n`;
      });
      return `${sites} ${n}\n${siteLines.join("")}${clientLines.join("")}`;
    },
  }),
};
