import { matrixSpace } from "../../../../geometry/space.js";
import { isRecord, looksLikeJson, readJson } from "../../../../io/json.js";
import type { Source } from "../../../../io/source.js";
import type { Grid } from "../../../../io/table/grid.js";
import { readGrid, tableOf } from "../../../../io/table/read.js";
import { gridOfJson } from "../../../../io/table/records.js";
import { InputError } from "../../../../runtime/errors.js";
import { parseValue } from "../../../../runtime/options.js";
import type { LocationDraft } from "../format.js";
import { draftLocation, locationInput } from "../input.js";
import { draftOfDistances } from "./align.js";
import { Columns, headerNames, type Reading } from "./columns.js";
import { readFromTo } from "./from-to.js";
import { gridOfGeoJson } from "./geojson.js";
import { isSquareMatrix, readMatrix } from "./matrix.js";
import { overlooked, readAmounts, readIds, readPoints, readSiteTerms } from "./places.js";

/** The main file, where it is a table of clients, a table of distances, or the library's input as JSON. */
export async function readClients(source: Source, reading: Reading): Promise<LocationDraft> {
  const { options, context } = reading;
  const json = jsonOf(source, reading);
  if (isInput(json)) return draftOfInput(json, source.name);
  const request = { ...options, names: headerNames(options) };
  const grid = json ? gridOfPlaces(source.name, json) : await readGrid(source, request, context);
  if (options.format === "matrix") return draftOfDistances(readMatrix(grid, {}, reading), reading);
  if (options.distances === undefined && isSquareMatrix(grid)) {
    return draftOfDistances(readMatrix(grid, {}, reading), reading);
  }

  const table = tableOf(grid, request, context);
  const columns = new Columns(table, "clients", options);
  const points = readPoints(columns);
  if (!points && options.distances === undefined) {
    const pairs = readFromTo(new Columns(table, "distances", options));
    if (pairs) return draftOfDistances(pairs, reading);
    columns.fail(
      "There are no columns of coordinates",
      "Name them with --x-column and --y-column, or --latitude-column and --longitude-column. " +
        "Or give --distances, or --format matrix if this is a matrix.",
    );
  }
  const demands = readAmounts(columns, "demand");
  const terms = readSiteTerms(columns);
  const ids = readIds(columns);
  const unread = demands ? undefined : overlooked(columns);
  if (unread) {
    context.warn(
      `Each client of ${source.name} has demand 1. To take it from ${unread}, give --demand-column.`,
    );
  }
  return {
    // Without points, `withDistances` fills the space in.
    space: points ?? matrixSpace(table.rowCount, table.rowCount, new Float64Array()),
    sameSites: true,
    demands,
    ...terms,
    clientIds: ids,
    siteIds: ids,
    columns: columns.describe(),
  };
}

/** The content of a JSON file; nothing for another. */
export function jsonOf(source: Source, { options, context }: Reading): unknown {
  return looksLikeJson(source) ? readJson(source, { ...options, warn: context.warn }) : undefined;
}

export function gridOfPlaces(file: string, json: unknown): Grid {
  return gridOfGeoJson(file, json) ?? gridOfJson(file, json);
}

function isInput(json: unknown): boolean {
  const rows = isRecord(json) && (json.distances ?? json.points);
  return Array.isArray(rows) && !isRecord(rows[0]);
}

function draftOfInput(json: unknown, file: string): LocationDraft {
  const input = parseValue(locationInput, json, "instance", { file });
  try {
    return draftLocation(input);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, { file }) : error;
  }
}
