import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { renderProgress } from "../../src/index.js";
import { figureFile } from "../../src/report/figures/draw.js";
import { drawNames } from "../../src/report/figures/map-names.js";
import { matheur } from "../cli/support.js";
import { scratch } from "../support/scratch.js";
import { figuresWith } from "./samples.js";

const path = scratch();
const textsOf = (svg: string) => [...svg.matchAll(/<text[^>]*>([^<]*)/g)].map((match) => match[1]);
const resultWith = (objective: number | null, bound: number | null) =>
  ({
    status: "unknown",
    stoppedBy: "finished",
    solution: null,
    seconds: 2,
    objective,
    bound,
    gap: null,
    trace: [],
  }) as const;

test("a convergence plot has a curve for each value that a run found", async () => {
  expect(textsOf(await renderProgress(resultWith(9, 7))).slice(0, 2)).toEqual(["Best solution", "Bound"]);
  const both = await renderProgress(
    { "a<b": resultWith(9, null), trace: resultWith(null, 7) },
    { width: 420 },
  );
  expect(textsOf(both).slice(0, 2)).toEqual(["a&#60;b: best solution", "trace: bound"]);
  expect(both).toContain('viewBox="0 0 420 ');
});

test("a shorter run's curve ends sooner", async () => {
  const plot = await renderProgress({
    short: { ...resultWith(9, null), seconds: 1 },
    long: resultWith(8, null),
  });
  const [short, long] = [...plot.matchAll(/d="M[\d.]+ [\d.]+H([\d.]+)" fill="none"/g)].map((match) =>
    Number(match[1]),
  );
  expect(short / long).toBeCloseTo(0.5, 1);
});

test("a convergence plot of nothing is refused", async () => {
  await expect(renderProgress(resultWith(null, null))).rejects.toThrow("nothing to plot");
  for (const wrong of [undefined, {}, { a: 1 }, Promise.resolve(resultWith(9, 7))])
    await expect(renderProgress(wrong as never)).rejects.toThrow("takes a result");
  await expect(renderProgress(resultWith(9, 7), { width: NaN })).rejects.toThrow("from 300 to 4000");
});

test.each(figuresWith("name"))("a narrow figure of the kind $kind keeps its text inside", (figure) => {
  const places = [...figureFile(figure, 300).matchAll(/<text x="([\d.]+)"/g)].map((match) =>
    Number(match[1]),
  );
  expect(places.length).toBeGreaterThan(0);
  expect(Math.max(...places)).toBeLessThan(300);
});

test("names on a map give way to each other and to the edge", () => {
  const at = (x: number) => ["a", "b", "c", "d", "e"].map((text) => ({ text, x, y: 50, bold: false }));
  expect(textsOf(drawNames(at(50), 100, 100).text)).toEqual(["a", "b", "c", "d"]);
  expect(textsOf(drawNames(at(94), 100, 100).text)).toEqual(["a", "b", "c"]);
});

test("the command saves a map with its names, at the width that is asked for", async () => {
  const solve = `solve cpmp ${path("towns.csv", "id,x,y\nAlp,0,0\nBay,5,0\nCove,9,3\n")} -p 1 --capacity 3 --threads 1`;
  expect((await matheur(`${solve} --figure-width 420`)).err).toContain("Give --figures too");
  await matheur(`${solve} --figure-width 420 --figures ${path("figures")}`);
  const map = readFileSync(path("figures/1-clusters.svg"), "utf8");
  expect(map).toContain('viewBox="0 0 420 ');
  expect(textsOf(map)).toEqual(["Bay", "Alp", "Cove"]);
});
