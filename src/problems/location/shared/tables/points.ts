import { type PointSpace, pointSpace } from "../../../../geometry/space.js";
import { isCounting } from "../../../../io/table/header.js";
import type { NumberColumn } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { Columns, Reading } from "./columns.js";
import { looksLikeDegrees } from "./reference-system.js";

const globe: readonly NumberColumn[] = [
  { lowest: -180, highest: 360 },
  { lowest: -90, highest: 90 },
];
const geometryNames = ["wkt", "geometry", "geom", "wkt geom", "the geom", "shape"];
const wellKnownPoint =
  /^(?:SRID=\d+;)?(?:MULTI)?POINT ?Z?M? ?\(+ ?([^\s(),]+) ([^\s(),]+)(?: [^\s(),]+)* ?\)+$/i;

/** The table's points, with the haversine metric where they are longitudes and latitudes. */
export function readPoints(columns: Columns): PointSpace | undefined {
  const found = findAxes(columns);
  if (!found) return readGeometry(columns);
  const { table, options } = columns;
  const { axes, onEarth } = found;
  const twice = axes.find((column, axis) => axes.indexOf(column) < axis);
  if (twice !== undefined)
    table.fail(`Column ${quoted(table.columns[twice])} is named for two coordinates. Name one for each.`, -1);
  const names = onEarth ? ["longitude", "latitude"] : axes.length <= 3 ? ["x", "y", "z"] : [];
  const checked = onEarth && (options.metric ?? "haversine") === "haversine";
  const points = sharedFloats(table.rowCount * axes.length);
  for (const [axis, column] of axes.entries()) {
    const values = table.numbers(
      columns.use(column, names[axis] ?? "coordinate"),
      checked ? globe[axis] : {},
    );
    for (let row = 0; row < values.length; row++) points[row * axes.length + axis] = values[row];
  }
  return pointSpace(onEarth ? "haversine" : "euclidean", axes.length, points);
}

function findAxes(columns: Columns): { axes: number[]; onEarth: boolean } | undefined {
  const { table, options } = columns;
  if (options.coordinateColumns !== undefined) {
    const axes = options.coordinateColumns
      .split(",")
      .map((name) => table.named(name, "--coordinate-columns"));
    return { axes, onEarth: false };
  }
  // Where a table has both kinds, a flag decides, or else the metric.
  const plane = { roles: ["x", "y"] as const, onEarth: false };
  const earth = { roles: ["longitude", "latitude"] as const, onEarth: true };
  const flagged = [earth, plane].find(({ roles }) =>
    roles.some((role) => columns.flagged(role) !== undefined),
  );
  const kinds = flagged
    ? [flagged]
    : (options.metric ?? "haversine") === "haversine"
      ? [earth, plane]
      : [plane, earth];
  for (const { roles, onEarth } of kinds) {
    const [first, second] = roles.map((role) => columns.find(role));
    if (first === undefined || second === undefined) {
      const missing = roles[first === undefined ? 0 : 1];
      if (flagged) columns.fail(`There is no column for ${missing}`, `Name it with --${missing}-column.`);
      continue;
    }
    const height = onEarth || flagged || options.metric === "haversine" ? undefined : table.find(["z"]);
    return { axes: height === undefined ? [first, second] : [first, second, height], onEarth };
  }
  if (table.columns.length === 2 && isCounting(table.columns)) return { axes: [0, 1], onEarth: false };
  const numbered: number[] = [];
  for (let axis = table.find(["x0"]) === undefined ? 1 : 0; ; axis++) {
    const column = table.find([`x${axis}`]);
    if (column === undefined) break;
    numbered.push(column);
  }
  const alone = numbered.length > 1 && table.find(["y0", "y1"]) === undefined;
  if (alone) return { axes: numbered, onEarth: false };
  const axes = earth.roles.flatMap((role) => columns.find(role) ?? columns.translated(role) ?? []);
  // Beside distances, coordinates are not needed, and "Länge" and "Breite" may as well be a length and a width.
  return axes.length === 2 && options.distances === undefined ? { axes, onEarth: true } : undefined;
}

/** A column of points in well-known text, POINT (x y), as GDAL, PostGIS and GeoPandas write them. */
function readGeometry(columns: Columns): PointSpace | undefined {
  const { table } = columns;
  const column = table.find(geometryNames);
  if (column === undefined || !/^(SRID=\d+;)?[A-Z]+ ?Z?M? ?\(/i.test(String(table.cell(0, column))))
    return undefined;
  const points = sharedFloats(2 * table.rowCount);
  for (const [row, text] of table.texts(columns.use(column, "coordinates")).entries()) {
    const [, x, y] = wellKnownPoint.exec(text) ?? [];
    points.set([Number(x), Number(y)], 2 * row);
    if (Number.isFinite(Number(x) + Number(y))) continue;
    table.failAt(row, column, "a point such as POINT (8.5 47.4)", "Replace shapes by their centroids.");
  }
  return pointSpace("euclidean", 2, points);
}

/** GIS programs call longitude and latitude X and Y, and distances in degrees are distorted. */
export function warnOfDegrees(
  { clients, dimension, metric }: PointSpace,
  file: string,
  { options, context }: Reading,
): void {
  if (metric !== "euclidean" || options.metric || options.distances !== undefined) return;
  if (dimension < 2 || dimension > 3 || options.coordinateColumns !== undefined) return;
  const [xs, ys] = [0, 1].map((axis) => clients.filter((_, k) => k % dimension === axis));
  const asGiven = looksLikeDegrees(xs, ys);
  // Only a y beyond the poles shows that the two are the other way round.
  if (!asGiven && !(ys.some((y) => Math.abs(y) > 90) && looksLikeDegrees(ys, xs))) return;
  const remedy = asGiven ? "--metric haversine" : "--latitude-column and --longitude-column";
  context.warn(
    `The coordinates in ${file} look like degrees, but were read as points of a plane. If they are degrees, project ` +
      `them or give ${remedy}; if not, give --metric euclidean.`,
  );
}
