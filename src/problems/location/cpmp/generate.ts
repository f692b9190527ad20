import { z } from "zod";
import { total } from "../../../collections/arrays.js";
import { defineGenerator, type Generator } from "../../../framework/problem.js";
import { InputError } from "../../../runtime/errors.js";
import type { Random } from "../../../runtime/random.js";

const count = (fallback: number, meaning: string, most = 5_000_000): z.ZodDefault<z.ZodInt> =>
  z.int().min(1).max(most).default(fallback).describe(meaning);
const tightness = (fallback: number): z.ZodDefault<z.ZodNumber> =>
  z.number().positive().max(1).default(fallback).describe("total demand as a share of total capacity");

const side = 10_000;
const mostNumbers = 100_000_000;

const uniform = defineGenerator({
  summary: "Uniform points, demands from 1 to 100 (as Stefanello, de Araújo and Müller 2015)",
  parameters: z.object({
    n: count(200, "points"),
    p: count(20, "medians"),
    dimension: count(2, "coordinates of a point", 10_000),
    tightness: tightness(0.8),
    spread: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe("how far a site's capacity may lie from the mean, as a share of it"),
  }),
  generate: (parameters, random) =>
    pointFile(
      parameters,
      () => random.integer(1, 100),
      () => random.integer(0, side),
      random,
    ),
});

const clustered = defineGenerator({
  summary: "Points in Gaussian groups of unequal size and spread, demands from 1 to 100",
  parameters: uniform.parameters.extend({ groups: count(10, "groups of points", 10_000) }),
  generate(parameters, random) {
    const groups = Array.from({ length: parameters.groups }, () => ({
      centre: Array.from({ length: parameters.dimension }, () => random.uniform(0, side)),
      spread: (side * random.uniform(0.1, 0.3)) / Math.sqrt(parameters.groups),
    }));
    let group = groups[0];
    const coordinate = (_point: number, axis: number): number => {
      if (axis === 0) group = groups[Math.floor(random.next() ** 1.5 * groups.length)];
      return Math.round(group.centre[axis] + group.spread * random.normal());
    };
    return pointFile(parameters, () => random.integer(1, 100), coordinate, random);
  },
});

const osmanChristofides = defineGenerator({
  summary:
    "Coordinates from 1 to 100, demands from 1 to 20; solve with --metric floor (Osman and Christofides 1994)",
  parameters: z.object({ n: count(50, "points"), p: count(5, "medians"), tightness: tightness(0.89) }),
  generate: (parameters, random) =>
    pointFile(
      { ...parameters, dimension: 2 },
      () => random.integer(1, 20),
      () => random.integer(1, 100),
      random,
    ),
});

const mulveyBeck = defineGenerator({
  summary: "p Gaussian groups along a line, fractional demands (Mulvey and Beck 1984)",
  parameters: z.object({
    n: count(100, "points"),
    p: count(10, "medians and groups"),
    scale: z
      .number()
      .positive()
      .max(1e6)
      .default(1)
      .describe("multiplies the groups' spacing and spread; 10 gives objectives like the paper's"),
  }),
  generate: ({ n, p, scale }, random) =>
    pointFile(
      { n, p, dimension: 2, tightness: 1 / 1.2 },
      () => random.integer(1, 1000) / 1000,
      (point, axis) =>
        Math.round([35_000, 95_000][axis] + scale * 500 * ((point % p) + 1) + scale * 250 * random.normal()),
      random,
    ),
});

export const generators: Record<string, Generator> = {
  uniform,
  clustered,
  "osman-christofides": osmanChristofides,
  "mulvey-beck": mulveyBeck,
};

interface Shape {
  readonly n: number;
  readonly p: number;
  readonly dimension: number;
  readonly tightness: number;
  readonly spread?: number;
}

/** The point format, with Q = Σq / (p × tightness), rounded up and no less than the largest demand. */
function pointFile(
  { n, p, dimension, tightness, spread = 0 }: Shape,
  demand: () => number,
  coordinate: (point: number, axis: number) => number,
  random: Random,
): string {
  if (p > n) throw new InputError(`p is ${p}, but there are only ${n} points. Lower p or raise n.`);
  if (n * dimension > mostNumbers) {
    throw new InputError(`${n} points in ${dimension} dimensions are too many for one file. Lower either.`);
  }
  const demands = Array.from({ length: n }, demand);
  const resolution = demands.every(Number.isInteger) ? 1 : 1000;
  const share = Math.ceil((resolution * total(demands)) / (p * tightness)) / resolution;
  const capacity = demands.reduce((most, value) => Math.max(most, value), share);
  const capacityOfSite = (): number =>
    spread > 0 ? Math.round(capacity * random.uniform(1 - spread, 1 + spread)) : capacity;
  const rows = demands.map((value, point) =>
    [
      ...Array.from({ length: dimension }, (_, axis) => coordinate(point, axis)),
      capacityOfSite(),
      value,
    ].join(" "),
  );
  return `${n} ${p}\n${rows.join("\n")}\n`;
}
