import { matrixSpace } from "../../../../geometry/space.js";
import { isRecord, looksLikeJson, readJson } from "../../../../io/json.js";
import type { Source } from "../../../../io/source.js";
import { nameKey } from "../../../../io/table/header.js";
import { isNumber } from "../../../../io/table/numbers.js";
import type { TableRequest } from "../../../../io/table/options.js";
import { readGrid, tableOf } from "../../../../io/table/read.js";
import { gridOfJson } from "../../../../io/table/records.js";
import { InputError } from "../../../../runtime/errors.js";
import { parseValue } from "../../../../runtime/options.js";
import type { LocationDraft } from "../format.js";
import { draftLocation, locationInput } from "../input.js";
import { draftOfDistances } from "./align.js";
import { Columns, type Reading, requestFor, type Side, usualNames } from "./columns.js";
import { findEnds, guessEnds, readFromTo, warnOfGuessedEnds } from "./from-to.js";
import { gridOfGeoJson, type PlaceGrid } from "./geojson.js";
import { isSquareMatrix, readMatrix } from "./matrix.js";
import { overlooked, readAmounts, readIds, readSiteTerms } from "./places.js";
import { readPoints, warnOfDegrees } from "./points.js";

/** The main file, where it is a table of clients, a table of distances, or the library's input as JSON. */
export async function readClients(source: Source, reading: Reading): Promise<LocationDraft> {
  const { options, context } = reading;
  const json = jsonOf(source, reading);
  if (isInput(json)) {
    if (options.format === "json") context.used?.("--format");
    return draftOfInput(json, source.name);
  }
  const request = { ...requestFor("clients", options), further: [options.sites, options.distances] };
  const grid = await readPlaces(source, json, "clients", request, reading);
  if (isWrittenAs(options.format, grid)) context.used?.("--format");
  if (options.format === "matrix" || (options.distances === undefined && isSquareMatrix(grid, options))) {
    return draftOfDistances(readMatrix(grid, {}, reading), reading);
  }

  const table = tableOf(grid, request, context);
  const columns = new Columns(table, "clients", options);
  const pairs = new Columns(table, "distances", options);
  const named = options.distances === undefined && (options.fromColumn ?? options.toColumn) !== undefined;
  const points = named ? undefined : readPoints(columns);
  if (options.distances === undefined && (!points || listsPairs(pairs))) {
    const ends =
      findEnds(pairs) ??
      (named
        ? pairs.fail(
            "There is no column for the pairs' other end",
            "--from-column is for a table of distances, with --to-column.",
          )
        : assumeEnds(pairs, reading));
    const given = readFromTo(pairs, ends, [], reading);
    // A matrix may have "customer" in its corner and a site called "depot".
    if (!named && given.rowCount === table.rowCount && given.rowCount > 1 && given.columns?.every(isNumber)) {
      context.warn(
        `${table.file} was read as a from-to table, though each client has one row. To confirm that give ` +
          "--from-column and --to-column, or for a matrix give --format matrix.",
      );
    }
    return draftOfDistances(given, reading);
  }
  if (points && !grid.isGeoJson) warnOfDegrees(points, table.file, reading);
  const demands = readAmounts(columns, "demand");
  const terms = readSiteTerms(columns);
  const ids = readIds(columns, context);
  const unread = demands || options.demandColumn ? undefined : overlooked(columns);
  if (unread) {
    context.warn(
      `Each client of ${source.name} has demand 1. To take it from ${unread}, give --demand-column.`,
    );
  }
  return {
    // Without points, `withDistances` fills the space in.
    space: points ?? matrixSpace(table.rowCount, table.rowCount, new Float64Array()),
    crs: grid.crs,
    sameSites: true,
    demands,
    ...terms,
    clientIds: ids,
    siteIds: ids,
    columns: columns.describe(),
  };
}

/** Whether a table with coordinates has a row for each pair all the same, as a join of clients and distances has. */
function listsPairs({ table, options }: Columns): boolean {
  const [from, to, distance] = (["from", "to", "distance"] as const).map((role) =>
    table.columns.findIndex((name) => usualNames[role].some((usual) => nameKey(usual) === nameKey(name))),
  );
  if (Math.min(from, to, distance) < 0 || table.has("id") || options.idColumn !== undefined) return false;
  const [origins, destinations] = [from, to].map((column) => new Set(table.texts(column)).size);
  return origins > 1 && destinations > 1 && table.rowCount === origins * destinations;
}

/** The ends of a table that has neither coordinates nor telling names, but the shape of a from-to table. */
function assumeEnds(pairs: Columns, reading: Reading): [from: number, to: number] {
  const ends =
    guessEnds(pairs) ??
    pairs.fail(
      "There are no columns of coordinates",
      "Name them with --x-column and --y-column, or --latitude-column and --longitude-column. Or give --distances; " +
        "or if these are distances, give --format matrix, or --from-column and --to-column.",
    );
  warnOfGuessedEnds(pairs, ends, reading);
  return ends;
}

/** The content of a JSON file; nothing for another. */
export function jsonOf(source: Source, { options, context }: Reading): unknown {
  return looksLikeJson(source) ? readJson(source, { encoding: options.encoding, ...context }) : undefined;
}

/** The cells of a table of clients or of sites. `json` is the file's content, if it is JSON. */
export async function readPlaces(
  source: Source,
  json: unknown,
  side: Side,
  request: TableRequest,
  reading: Reading,
): Promise<PlaceGrid> {
  if (!json) return readGrid(source, request, reading.context);
  return gridOfGeoJson(source.name, json, side, reading) ?? gridOfJson(source.name, json, request.names);
}

/** The content decides how a table is read, so a format's name must agree with it. */
function isWrittenAs(format: string | undefined, { sheet, delimiter, isGeoJson }: PlaceGrid): boolean {
  if (format === "matrix") return true;
  if (sheet !== undefined) return format === "xlsx";
  if (delimiter !== undefined) return format === "csv" || (format === "tsv" && /\s/.test(delimiter));
  return format === "json" || (format === "geojson" && isGeoJson === true);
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
