import { describe, expect, test } from "vitest";
import type { Figure, MapFigure } from "../../src/framework/figure.js";
import { pointSpace } from "../../src/geometry/space.js";
import { clusterFigures } from "../../src/problems/location/shared/figures.js";
import { drawFigure, figureFile } from "../../src/report/figures/draw.js";
import { fitScale } from "../../src/report/figures/scale.js";
import { reportHtml } from "../../src/report/html.js";
import { runReport } from "../../src/report/run-report.js";
import { generated, list } from "../support/cases.js";
import { solveInline } from "../support/solve.js";
import { figuresWith, hostile } from "./samples.js";

test("users' text stays text in every part of the page", () => {
  const tables = [{ title: hostile, columns: [hostile], rows: [[hostile]] }];
  const page = (text: string) =>
    reportHtml({
      title: text,
      subtitle: text,
      headline: { [text]: text },
      figures: figuresWith(text),
      tables,
    });
  const tags = (html: string) => html.match(/<\/?[a-z]+/g);
  expect(tags(page(hostile))).toEqual(tags(page("plain")));
  expect(page(hostile)).not.toMatch(/<b>|"quoted"|\0/);
});

test("a figure's file leaves out the page's hover boxes", () => {
  const [, lines] = figuresWith(hostile);
  expect(drawFigure(lines).text).toContain('class="hover"');
  expect(figureFile(lines)).not.toContain("hover");
});

test("figures without data, or with a single value, still draw", () => {
  const axis = { label: "" };
  const figures: Figure[] = [
    { kind: "lines", title: "", x: { ...axis, logarithmic: true }, y: axis, series: [] },
    {
      kind: "lines",
      title: "",
      x: axis,
      y: axis,
      series: [
        {
          name: "",
          points: [
            [0, 0],
            [1, NaN],
            [Infinity, 1],
          ],
        },
      ],
    },
    { kind: "bars", title: "", y: axis, bars: [] },
    { kind: "bars", title: "", y: axis, bars: [{ label: "", value: 0, limit: Infinity }] },
    { kind: "gantt", title: "", activities: [] },
    {
      kind: "map",
      title: "",
      geographic: true,
      points: [3, 4],
      clusters: [0],
      centres: [{ label: "", x: 3, y: 4, load: 0 }],
    },
  ];
  for (const figure of figures) expect(drawFigure(figure).text).not.toMatch(/NaN|Infinity|undefined/);
});

test.each([
  [{}, [0, 97.5], "0 20 40 60 80 100"],
  [{}, [0, 2], "0 1 2"],
  [{}, [100.0001, 100.0005], "100.0001 100.0002 100.0003 100.0004 100.0005"],
  [{ percent: true }, [0, 1], "0% 20% 40% 60% 80% 100%"],
  [{ logarithmic: true }, [0, 1, 30], "1 2 5 10 20"],
])("an axis %o over %o has round and distinct ticks", (axis, values, expected) => {
  const texts = fitScale({ label: "", ...axis }, values, true).ticks.map(({ text }) => text);
  expect(texts.join(" ")).toBe(expected);
});

describe("cluster figures", () => {
  test("give each open site its load and capacity", () => {
    const space = pointSpace("euclidean", 2, Float64Array.of(0, 0, 1, 0, 9, 9));
    const instance = {
      space,
      demands: Float64Array.of(1, 2, 4),
      capacities: Float64Array.of(5, 6, 7),
      siteIds: [..."abc"],
    };
    const [map, loads] = clusterFigures(instance, { assignment: [1, 1, 2] });
    expect(map).toMatchObject({
      clusters: Int32Array.of(0, 0, 1),
      centres: [{ x: 1, y: 0, load: 3 }, { label: "c" }],
    });
    expect(loads).toMatchObject({
      bars: [
        { label: "c", value: 4, limit: 7 },
        { label: "b", value: 3, limit: 6 },
      ],
    });
  });

  test("keep the distances of points that lie in a tilted plane", () => {
    const points = list(12, (k) => [0.6 * k, k % 3, 7, 0.8 * k]);
    const space = pointSpace("euclidean", 4, Float64Array.from(points.flat()));
    const flat = (clusterFigures({ space }, { assignment: list(12, () => 0) })[0] as MapFigure).points;
    expect(Math.hypot(flat[10] - flat[0], flat[11] - flat[1])).toBeCloseTo(Math.hypot(5, 2), 6);
  });
});

test("the report of a run has the problem's figures, the progress and the result", async () => {
  const instance = await generated("mrcpsp", "random", { activities: 8 });
  const result = await solveInline(instance);
  const report = await runReport(instance, result);
  expect(report.figures.map(({ title }) => title)).toEqual(["Schedule", "Renewable resources", "Progress"]);
  expect(report.headline).toMatchObject({ status: "optimal", objective: result.objective, gap: "0%" });
});
