import { indices } from "../../../../collections/arrays.js";
import {
  matrixSpace,
  type PointSpace,
  pointSpace,
  type Space,
  subspace,
} from "../../../../geometry/space.js";
import { openSheet, tableOf } from "../../../../io/table/read.js";
import { warnOfRespellings } from "../../../../io/table/spelling.js";
import { quoted } from "../../../../io/text.js";
import type { LocationData } from "../data.js";
import { jsonOf, readPlaces } from "./clients.js";
import { Columns, type Reading, requestFor } from "./columns.js";
import { changesOf, positionsOf, respell, termsOfSites } from "./labels.js";
import { overlooked, readIds, readSiteTerms } from "./places.js";
import { readPoints } from "./points.js";
import { systemCode } from "./reference-system.js";

/** Replaces the sites by those of a second table. */
export async function withSites(data: LocationData, path: string, reading: Reading): Promise<LocationData> {
  const { options, context } = reading;
  const { source, ...naming } = await openSheet(path, context);
  const request = { ...requestFor("sites", options), ...naming, further: [options.distances] };
  const grid = await readPlaces(source, jsonOf(source, reading), "sites", request, reading);
  const columns = new Columns(tableOf(grid, request, context), "sites", options);
  const own = readPoints(columns);
  const terms = readSiteTerms(columns);
  const siteIds = readIds(columns, context);
  const unread = !(terms.capacities && terms.openingCosts && terms.mustOpen) && overlooked(columns);
  if (unread) {
    const flags = "--capacity-column, --opening-cost-column or --must-open-column";
    context.warn(`Of ${source.name}, ${unread} went unused. Name what is needed with ${flags}.`);
  }

  const { clientCount } = data.space;
  const { rowCount } = columns.table;
  const clients = data.space.kind === "points" ? data.space : undefined;
  const everyClient = rowCount === clientCount && data.sameSites;
  let space: Space;
  let sameSites = everyClient && !!siteIds?.every((id, site) => id === data.clientIds?.[site]);
  let inherited: Partial<LocationData> = {};
  if (own && clients) {
    if (clients.metric !== "haversine") checkSystems(data.crs, grid.crs, columns);
    sameSites &&= own.clients.every((value, k) => value === clients.clients[k]);
    space = sameSites ? clients : joinPoints(clients, own, columns);
  } else if (options.distances !== undefined) {
    // `withDistances` fills the space in.
    space = matrixSpace(clientCount, rowCount, new Float64Array());
  } else {
    const chosen = findAmongSites(data, siteIds, columns, reading);
    sameSites = everyClient && chosen.every((site, k) => site === k);
    space = sameSites ? data.space : subspace(data.space, indices(clientCount), chosen);
    inherited = termsOfSites(data, chosen);
  }
  return {
    ...data,
    space,
    crs: data.crs ?? (own && grid.crs),
    points: sameSites ? data.points : undefined,
    sameSites,
    selfService: false,
    siteIds: siteIds ?? (sameSites ? data.clientIds : undefined),
    capacities: terms.capacities ?? inherited.capacities,
    openingCosts: terms.openingCosts ?? inherited.openingCosts,
    mustOpen: terms.mustOpen ?? inherited.mustOpen,
    columns: `${data.columns ? `${data.columns}; ` : ""}sites: ${columns.describe()}`,
  };
}

/** Datums in degrees agree to some hundred metres, but projections need not agree at all. */
function checkSystems(clients: string | undefined, sites: string | undefined, { table }: Columns): void {
  if (clients === undefined || sites === undefined || systemCode(clients) === systemCode(sites)) return;
  table.fail(
    `The sites are in the system ${quoted(sites)}, but the clients in ${quoted(clients)}. Save both in one.`,
    -1,
  );
}

function joinPoints(clients: PointSpace, sites: PointSpace, { table, options }: Columns): PointSpace {
  const kind = ({ metric, dimension }: PointSpace): string =>
    metric === "haversine" && !options.metric ? "latitudes and longitudes" : `${dimension} plain coordinates`;
  if (kind(clients) !== kind(sites)) {
    table.fail(
      `The sites have ${kind(sites)}, but the clients have ${kind(clients)}. Give both the same.`,
      -1,
    );
  }
  return pointSpace(clients.metric, clients.dimension, clients.clients, sites.clients);
}

/** Sites that have no place of their own are among the main file's: by id, or else row for row. */
function findAmongSites(
  data: LocationData,
  ids: readonly string[] | undefined,
  columns: Columns,
  { context }: Reading,
): Int32Array {
  const { table } = columns;
  if (ids && data.siteIds) {
    const respelt = respell(ids, data.siteIds);
    warnOfRespellings(table.file, new Map(changesOf(ids, respelt)), context);
    const chosen = positionsOf(respelt, data.siteIds);
    const stray = chosen.indexOf(-1);
    if (stray < 0) return chosen;
    table.fail(
      `Site ${quoted(ids[stray])} is not in ${data.file}. Give coordinates for both, or --distances.`,
      stray,
    );
  }
  if (table.rowCount === data.space.siteCount) {
    if (data.siteIds) {
      context.warn(
        `${table.file} has no ids, so its rows were matched to the sites of ${data.file} in order. To be sure, add a column "id".`,
      );
    }
    return indices(table.rowCount);
  }
  return columns.fail(
    "Nothing says where the sites are",
    "Give coordinates, ids that both files share, or --distances.",
  );
}
