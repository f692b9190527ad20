import { indices } from "../../../../collections/arrays.js";
import { matrixSpace, type PointSpace, subspace } from "../../../../geometry/space.js";
import { warnOfRespellings } from "../../../../io/table/spelling.js";
import { quoted } from "../../../../io/text.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { LocationDraft } from "../format.js";
import { checkMatrixSize, refuse } from "../validate.js";
import type { Reading } from "./columns.js";
import { changesOf, type LabelledDistances, positionsOf, respell, termsOfSites } from "./labels.js";
import { sideOf, withMargins } from "./margins.js";
import { mirrorZeroHalf, withAssumedSymmetry } from "./symmetry.js";

/** An instance that consists of distances alone. */
export function draftOfDistances(written: LabelledDistances, { options, context }: Reading): LocationDraft {
  // A table of sites will choose among the columns later.
  const alone = { options: { ...options, sites: undefined }, context };
  const given = orientByMargins(respellLabels(written, written.rows ?? [], alone), alone);
  const reading = withAssumedSymmetry(given, alone);
  const { rows, columns = [] } = given;
  const oneSet = reading.options.symmetric && (given.kind === "from-to" || sharesLabels(given));
  const clientIds = oneSet ? [...new Set([...(rows ?? []), ...columns])] : rows;
  const count = clientIds?.length ?? given.rowCount;
  const siteCount = given.columns ? count : given.columnCount;
  const sameSites = siteCount === count;
  const space = matrixSpace(count, siteCount, new Float64Array());
  const blank = { space, sameSites, clientIds, siteIds: sameSites ? clientIds : undefined };
  return align(blank, given, reading);
}

/** Gives clients, and perhaps sites, the distances of a further file. */
export function draftWithDistances(
  data: LocationDraft,
  written: LabelledDistances,
  reading: Reading,
): LocationDraft {
  const ids = [...(data.clientIds ?? []), ...(data.siteIds ?? [])];
  const respelt = respellLabels(written, ids, reading);
  const given = data.clientIds ? orient(respelt, data) : orientByMargins(respelt, reading);
  return align(data, given, withAssumedSymmetry(given, reading));
}

function respellLabels(
  given: LabelledDistances,
  ids: readonly string[],
  { context }: Reading,
): LabelledDistances {
  const [rows, columns] = [given.rows, given.columns].map((labels) => labels && respell(labels, ids));
  const changes = new Map([...changesOf(given.rows, rows), ...changesOf(given.columns, columns)]);
  warnOfRespellings(given.file, changes, context);
  return { ...given, rows, columns };
}

function sharesLabels({ rows = [], columns = [] }: LabelledDistances): boolean {
  return positionsOf(rows, columns).some((position) => position >= 0);
}

/** A transportation tableau has a row for each site, with the capacities beside and the demands below. */
function orientByMargins(given: LabelledDistances, { context }: Reading): LabelledDistances {
  const { margins, rows = [], columns = [] } = given;
  const isTurned = margins.some(
    ({ term }) => !margins.some((each) => each.term === term && each.along === sideOf(term)),
  );
  const isPlain = margins.some(({ term }) =>
    margins.every((each) => each.term !== term || each.along === sideOf(term)),
  );
  const samePlaces = rows.length === columns.length && !positionsOf(rows, columns).includes(-1);
  if (!isTurned || isPlain || samePlaces) return given;
  const [line, sign] = [given.kind === "matrix" ? "rows" : "origins", quoted(margins[0].name)];
  context.warn(
    `The ${line} of ${given.file} were read as the sites, going by ${sign}. If they are the clients, rename that.`,
  );
  return transposed(given);
}

/** Turns the distances round where the labels show that the rows are the sites. */
function orient(given: LabelledDistances, { clientIds }: LocationDraft): LabelledDistances {
  const { rows, columns } = given;
  if (!rows || !columns || !clientIds) return given;
  const covers = (labels: readonly string[]): boolean => !positionsOf(clientIds, labels).includes(-1);
  // Where rows and columns share ids, turning them would swap "from" and "to".
  const apart = positionsOf(rows, clientIds).filter((client) => client >= 0).length < clientIds.length / 2;
  return apart && covers(columns) ? transposed(given) : given;
}

function transposed(given: LabelledDistances): LabelledDistances {
  return {
    ...given,
    rows: given.columns,
    columns: given.rows,
    rowCount: given.columnCount,
    columnCount: given.rowCount,
    margins: given.margins.map((margin) => ({
      ...margin,
      along: margin.along === "rows" ? "columns" : "rows",
    })),
    eachPair: (visit) => given.eachPair((row, column, distance) => visit(column, row, distance)),
  };
}

/** Puts the distances in the order of the clients and sites. Pairs that are not given are forbidden. */
function align(before: LocationDraft, given: LabelledDistances, reading: Reading): LocationDraft {
  reading.context.used?.("--symmetric");
  const data = settleSites(adoptIds(before, given), given, reading);
  const { clientCount, siteCount } = data.space;
  checkMatrixSize(clientCount, siteCount, given);
  const clients = match(data, given, "client", reading);
  const sites = match(data, given, "site", reading);
  const values = sharedFloats(clientCount * siteCount).fill(Infinity);
  given.eachPair((row, column, distance) => {
    if (clients[row] >= 0 && sites[column] >= 0) values[clients[row] * siteCount + sites[column]] = distance;
  });
  if (reading.options.symmetric) {
    const { clientIds, siteIds } = data;
    const byLabel = given.rows && given.columns && clientIds && siteIds;
    if (!byLabel && !data.sameSites)
      refuse(given, "--symmetric needs labels, or the clients to be the sites.");
    const backClients = byLabel ? positionsOf(given.columns, clientIds) : sites;
    const backSites = byLabel ? positionsOf(given.rows, siteIds) : clients;
    given.eachPair((row, column, distance) => {
      const back = backClients[column] * siteCount + backSites[row];
      if (backClients[column] >= 0 && backSites[row] >= 0 && values[back] === Infinity)
        values[back] = distance;
    });
  }

  // A shared id means one place, at distance 0 from itself, unless some distance says otherwise.
  const twins = data.sameSites ? indices(siteCount) : positionsOf(data.clientIds ?? [], data.siteIds ?? []);
  const diagonal = [...twins].flatMap((site, client) => (site < 0 ? [] : [client * siteCount + site]));
  const coincide = diagonal.every((k) => values[k] === 0 || values[k] === Infinity);
  if (coincide) for (const k of diagonal) values[k] = 0;
  const selfService = coincide ? data.selfService : (data.selfService ?? false);
  const space = matrixSpace(clientCount, siteCount, values);
  if (data.sameSites) mirrorZeroHalf(space, given.file, reading);
  return withMargins({ ...data, space, selfService }, given, reading);
}

/** Clients that have no ids take the labels of the matrix, row for row. */
function adoptIds(data: LocationDraft, given: LabelledDistances): LocationDraft {
  if (data.clientIds) return data;
  if (given.kind === "from-to")
    refuse(given, "Its pairs go by id, but the clients have none. Give --id-column.");
  const clientIds = given.rows ?? (data.sameSites ? given.columns : undefined);
  if (clientIds?.length !== data.space.clientCount) return data;
  return { ...data, clientIds, siteIds: data.sameSites ? clientIds : data.siteIds };
}

/** Without a table of sites, the labels say which the sites are: all of the clients, some of them, or others. */
function settleSites(data: LocationDraft, given: LabelledDistances, { options }: Reading): LocationDraft {
  const { columns, kind } = given;
  if (!columns) return data;
  if (options.sites !== undefined || !data.sameSites) {
    if (!data.siteIds && kind === "from-to")
      refuse(given, "Its pairs go by id, but the sites have none. Add ids.");
    return data.siteIds || columns.length !== data.space.siteCount ? data : { ...data, siteIds: columns };
  }
  const { clientCount } = data.space;
  const chosen = positionsOf(columns, data.clientIds ?? []);
  const known = chosen.filter((client) => client >= 0).length;
  const among = known === columns.length;
  if (among && (known === clientCount || options.symmetric)) return data;
  if (kind === "from-to" && !among && 2 * known > columns.length && data.capacities) {
    refuse(
      given,
      `${quoted(columns[chosen.indexOf(-1)])} is not a client. Correct it, or list the sites with --sites.`,
    );
  }
  // The clients' own order is kept, so that the order of the distances changes nothing.
  if (among) chosen.sort();
  const terms = among
    ? termsOfSites(data, chosen)
    : { capacities: undefined, openingCosts: undefined, mustOpen: undefined };
  return {
    ...data,
    ...terms,
    space: matrixSpace(clientCount, columns.length, new Float64Array()),
    points:
      among && data.points ? (subspace(data.points, indices(clientCount), chosen) as PointSpace) : undefined,
    sameSites: false,
    selfService: false,
    siteIds: among ? Array.from(chosen, (client) => data.clientIds?.[client] ?? "") : columns,
  };
}

/** For each row of the distances its client, or for each column its site; −1 for one that is not needed. */
function match(
  data: LocationDraft,
  given: LabelledDistances,
  what: "client" | "site",
  reading: Reading,
): Int32Array {
  const [labels, found, ids, count, line] =
    what === "client"
      ? [given.rows, given.rowCount, data.clientIds, data.space.clientCount, "row"]
      : [given.columns, given.columnCount, data.siteIds, data.space.siteCount, "column"];
  if (!labels || !ids) {
    if (found === count) return indices(count);
    const other = "For a from-to table, give --from-column and --to-column.";
    refuse(given, `Expected a ${line} for each of the ${count} ${what}s, but found ${found}. ${other}`);
  }
  const present = reading.options.symmetric ? [...(given.rows ?? []), ...(given.columns ?? [])] : labels;
  const absent = positionsOf(ids, present).indexOf(-1);
  if (absent >= 0 && given.kind === "matrix") {
    refuse(
      given,
      `There is no ${line} for ${what} ${quoted(ids[absent])}. Check that the files use the same ids.`,
    );
  }
  const stray = positionsOf(labels, [...(data.clientIds ?? []), ...(data.siteIds ?? [])]).indexOf(-1);
  if (stray >= 0) {
    const message = `${quoted(labels[stray])} is neither a client nor a site.`;
    if (given.kind === "from-to") refuse(given, `${message} Correct it, or remove its rows.`);
    reading.context.warn(
      `In ${given.file}, ${message} Its ${line}, and any like it, went unused. Correct it, or remove it.`,
    );
  }
  return positionsOf(labels, ids);
}
