import type { Centre, MapFigure } from "../../framework/figure.js";
import { KdTree } from "../../geometry/kd-tree.js";
import { counted } from "../../io/wording.js";
import { type Markup, markup } from "../markup.js";
import { readablePercent, readableValue } from "../readable-numbers.js";
import { drawNames, type Name } from "./map-names.js";
import { extent } from "./scale.js";
import { ink, palette, svg } from "./theme.js";

/** Coordinates are whole multiples of this part of a pixel: short to write, and fine enough to zoom into. */
const unitsPerPixel = 50;
const margin = 16;
const greatestHeightPerWidth = 17 / 22;
/** A map of more points has no spokes, and the page paints its dots on a canvas. */
const mostSparsePoints = 6000;
/** More names than these would hide the map. */
const mostNamed = { centres: 12, points: 40 };

type Point = readonly [x: number, y: number];

/**
 * A cluster is a few paths however many points it has, which keeps a large map quick. A dot is a stroke of length zero
 * with round caps; `data-width` lets the page thin such strokes as it zooms in.
 */
export function drawMap(figure: MapFigure, figureWidth: number): Markup {
  const { points, clusters } = figure;
  const { place, height } = fitMap(figure, figureWidth);
  const centres = figure.centres.map(({ x, y }) => place(x, y));
  const members = centres.map((): Point[] => []);
  for (let k = 0; k < clusters.length; k++)
    members[clusters[k]].push(place(points[2 * k], points[2 * k + 1]));
  const colours = contrastingColours(centres);
  const dense = clusters.length > mostSparsePoints;
  const spacing = (count: number): number => Math.sqrt((figureWidth * height) / Math.max(1, count));
  const dotSize = Math.max(1.2, Math.min(7, 0.19 * spacing(clusters.length)));
  const centreSize = Math.max(dotSize + 1.6, Math.min(dotSize + 4, 0.2 * spacing(centres.length)));
  const layer = (pixels: number, content: Markup | Markup[]): Markup =>
    markup`<g stroke-width="${pixels * unitsPerPixel}" data-width="${pixels * unitsPerPixel}">${content}</g>`;

  const hulls = centres.map((centre, k) => {
    const outline = convexHull([centre, ...members[k]]).join(" ");
    const tip = describeCluster(figure.centres[k], members[k].length);
    return markup`<path class="cluster" d="M${outline}z" fill="${colours[k]}" stroke="${colours[k]}" data-tip="${tip}"/>`;
  });
  const spokes = (dense ? [] : centres).map((centre, k) => {
    const path = members[k].map((point) => `M${centre}L${point}`).join("");
    return markup`<path d="${path}" stroke="${colours[k]}"/>`;
  });
  const clients = members.map((cluster, k) => markup`<path d="${dots(cluster)}" stroke="${colours[k]}"/>`);
  const rings = markup`<path d="${dots(centres)}" stroke="#fff"/>`;
  const marks = markup`<path d="${dots(centres)}" stroke="${ink}"/>`;
  return svg(
    figure.title,
    figureWidth,
    height,
    markup`<g transform="scale(${1 / unitsPerPixel})" fill="none" stroke-linecap="round" stroke-linejoin="round"><g fill-opacity="0.13" stroke-opacity="0.3">${layer(0.8, hulls)}</g><g pointer-events="none"><g stroke-opacity="0.45">${layer(Math.min(1, dotSize / 5), spokes)}</g><g class="${dense ? "crowd" : "clients"}">${layer(dotSize, clients)}</g>${layer(1.35 * centreSize, rings)}${layer(centreSize, marks)}</g></g>${drawNames(namesOf(figure, place), figureWidth, height)}`,
  );
}

/** Keeps the proportions; for degrees, those at the middle latitude. */
function fitMap(
  { points, centres, geographic }: MapFigure,
  figureWidth: number,
): {
  place(x: number, y: number): Point;
  height: number;
} {
  const coordinates = Array.from(points).concat(centres.flatMap(({ x, y }) => [x, y]));
  const [west, east] = extent(coordinates.filter((_, k) => k % 2 === 0));
  const [south, north] = extent(coordinates.filter((_, k) => k % 2 === 1));
  const squeeze = geographic ? Math.max(0.1, Math.cos(((south + north) * Math.PI) / 360)) : 1;
  const fit = Math.min(
    (figureWidth - 2 * margin) / (squeeze * (east - west)),
    (greatestHeightPerWidth * figureWidth - 2 * margin) / (north - south),
  );
  const zoom = Number.isFinite(fit) ? fit : 1;
  const height = Math.max(160, Math.ceil(zoom * (north - south)) + 2 * margin);
  const place = (x: number, y: number): Point => [
    Math.round(unitsPerPixel * (figureWidth / 2 + zoom * squeeze * (x - (west + east) / 2))),
    Math.round(unitsPerPixel * (height / 2 - zoom * (y - (south + north) / 2))),
  ];
  return { place, height };
}

/** The centres' names come first, and a client that stands on a centre has no second one. */
function namesOf(
  { centres, points, labels = [] }: MapFigure,
  place: (x: number, y: number) => Point,
): Name[] {
  if (centres.length > mostNamed.centres) return [];
  const name = (text: string, x: number, y: number, bold: boolean): Name => {
    const [across, down] = place(x, y);
    return { text, x: across / unitsPerPixel, y: down / unitsPerPixel, bold };
  };
  const ofCentres = centres.map(({ label, x, y }) => name(label, x, y, true));
  if (labels.length > mostNamed.points) return ofCentres;
  const ofPoints = labels
    .map((label, k) => name(label, points[2 * k], points[2 * k + 1], false))
    .filter(({ x, y }) => !ofCentres.some((centre) => centre.x === x && centre.y === y));
  return [...ofCentres, ...ofPoints];
}

function dots(points: readonly Point[]): string {
  return points
    .map(([x, y], k) => (k === 0 ? `M${x},${y}h0` : `m${x - points[k - 1][0]},${y - points[k - 1][1]}h0`))
    .join("");
}

function describeCluster({ label, load, capacity }: Centre, size: number): string {
  const share = capacity ? ` of ${readableValue(capacity)} (${readablePercent(load / capacity)})` : "";
  return `${label}\n${counted(size, "client")}\nload ${readableValue(load)}${share}`;
}

/** Gives each centre in turn the colour whose nearest use is farthest away. */
function contrastingColours(centres: readonly Point[]): string[] {
  const flat = Float64Array.from(centres.flat());
  const tree = new KdTree(flat, 2);
  const nearest = new Int32Array(3 * palette.length);
  const colours: string[] = [];
  for (let k = 0; k < centres.length; k++) {
    const found = tree.nearestInto(flat, k, nearest.length, nearest);
    const free = new Set(palette.map((_, shift) => palette[(k + shift) % palette.length]));
    for (let rank = 0; rank < found && free.size > 1; rank++) free.delete(colours[nearest[rank]]);
    colours.push([...free][0]);
  }
  return colours;
}

/** Andrew's monotone chain. Sorts `points`. */
function convexHull(points: Point[]): Point[] {
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  if (points.length < 3) return points;
  const chain = (ordered: readonly Point[]): Point[] => {
    const kept: Point[] = [];
    for (const point of ordered) {
      while (kept.length > 1 && !turnsLeft(kept[kept.length - 2], kept[kept.length - 1], point)) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return [...chain(points), ...chain(points.toReversed())];
}

function turnsLeft(a: Point, b: Point, c: Point): boolean {
  return (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
}
