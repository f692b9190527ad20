import { type PointSpace, pointSpace } from "../../../../geometry/space.js";
import { isMissing, isNumber } from "../../../../io/table/numbers.js";
import type { NumberColumn, Table } from "../../../../io/table/table.js";
import { quoted } from "../../../../io/text.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { LocationData } from "../data.js";
import { type Columns, labelNames, type Role } from "./columns.js";

/** What a table may say of sites. */
export type SiteTerms = Pick<LocationData, "capacities" | "openingCosts" | "mustOpen">;

const globe: readonly NumberColumn[] = [
  { lowest: -180, highest: 360 },
  { lowest: -90, highest: 90 },
];

export function readAmounts(columns: Columns, role: Role): Float64Array | undefined {
  return columns.read(role, (column) => columns.table.numbers(column, { lowest: 0 }));
}

export function readSiteTerms(columns: Columns): SiteTerms {
  const { table, options } = columns;
  return {
    capacities: options.capacity === undefined ? readAmounts(columns, "capacity") : undefined,
    openingCosts: readAmounts(columns, "openingCost"),
    mustOpen: columns.read("mustOpen", (column) =>
      table.booleans(column).flatMap((open, site) => (open ? [site] : [])),
    ),
  };
}

/** The table's points, with the haversine metric where they are longitudes and latitudes. */
export function readPoints(columns: Columns): PointSpace | undefined {
  const found = findAxes(columns);
  if (!found) return undefined;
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
    if (first === undefined || second === undefined) continue;
    const height = onEarth || flagged ? undefined : table.find(["z"]);
    return { axes: height === undefined ? [first, second] : [first, second, height], onEarth };
  }
  if (!table.hasHeader && table.columns.length === 2) return { axes: [0, 1], onEarth: false };
  const numbered: number[] = [];
  for (let axis = table.find(["x0"]) === undefined ? 1 : 0; ; axis++) {
    const column = table.find([`x${axis}`]);
    if (column === undefined) break;
    numbered.push(column);
  }
  const alone = numbered.length > 1 && table.find(["y0", "y1"]) === undefined;
  return alone && !flagged ? { axes: numbered, onEarth: false } : undefined;
}

/** Call last, as a column that serves nothing else may hold the ids. */
export function readIds(columns: Columns): string[] | undefined {
  const { table, side } = columns;
  const named = columns.read("id", (column) => requireIds(table, column));
  if (named) return named;
  const labels = labelNames(side).map((name) => table.find([name]));
  const first = table.hasHeader && table.texts(0).every((text) => /^\d+$/.test(text) || !isNumber(text));
  const { unused } = columns;
  for (const column of [...labels, first ? 0 : undefined]) {
    if (column === undefined || !unused.includes(column)) continue;
    const ids = table.texts(column);
    if (ids.includes("") || new Set(ids).size < ids.length) continue;
    columns.use(column, "id");
    return ids;
  }
  return undefined;
}

/** A column in which every row has an id of its own. */
export function requireIds(table: Table, column: number): string[] {
  const ids = table.texts(column);
  const seen = new Set<string>();
  for (const [row, id] of ids.entries()) {
    if (id === "") table.failAt(row, column, "an id", "Give one, or remove the row.");
    if (seen.has(id))
      table.fail(`The id ${quoted(id)} is taken by an earlier row. Give each row its own.`, row);
    seen.add(id);
  }
  return ids;
}

/** The names of unused columns that hold numbers or yes and no, and so may be what the user meant. */
export function overlooked({ table, unused }: Columns): string | undefined {
  const names = unused
    .filter((column) => {
      const cell = table.cell(0, column);
      return !isMissing(cell) && (isNumber(cell) || /^(yes|no|true|false)$/i.test(String(cell)));
    })
    .map((column) => quoted(table.columns[column]));
  return names.length > 0 ? names.slice(0, 5).join(", ") : undefined;
}
