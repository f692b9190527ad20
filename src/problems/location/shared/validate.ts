import type { MatrixSpace, PointSpace } from "../../../geometry/space.js";
import { grouped, inputLimits } from "../../../io/limits.js";
import { quoted } from "../../../io/text.js";
import { InputError, type Place } from "../../../runtime/errors.js";
import type { LocationData } from "./data.js";

type Named = Pick<LocationData, "clientIds" | "siteIds">;

const { magnitude } = inputLimits;
const largest = grouped(magnitude);

/** A client within a sentence: by its id where it has one, otherwise by its index from 0. */
export function clientName({ clientIds }: Named, client: number): string {
  return `client ${clientIds?.[client] === undefined ? client : quoted(clientIds[client])}`;
}

/** A site within a sentence: by its id where it has one, otherwise by its index from 0. */
export function siteName({ siteIds }: Named, site: number): string {
  return `site ${siteIds?.[site] === undefined ? site : quoted(siteIds[site])}`;
}

/** Throws an `InputError` that names the instance's file, if it has one. */
export function refuse({ file }: Pick<LocationData, "file">, message: string): never {
  throw new InputError(message, file === undefined ? undefined : { file });
}

/** The number of sites to open, for a problem that needs one. */
export function requireP(data: LocationData): number {
  return data.p ?? refuse(data, `The number of sites to open is missing. Give ${data.file ? "-p" : '"p"'}.`);
}

/** The capacities, for a problem that needs them. */
export function requireCapacities(data: LocationData): Float64Array {
  const remedy = data.file ? "--capacity, or a column of capacities" : '"capacity"';
  return data.capacities ?? refuse(data, `The sites have no capacities. Give ${remedy}.`);
}

/** The opening costs, for a problem that needs them. `otherProblem` is its relative with a fixed number of sites. */
export function requireOpeningCosts(data: LocationData, otherProblem: string): Float64Array {
  const remedy = data.file ? "--opening-cost, or a column of opening costs" : '"openingCosts"';
  return (
    data.openingCosts ??
    refuse(data, `The sites have no opening costs. Give ${remedy}, or use problem "${otherProblem}".`)
  );
}

/** Call before allocating a distance matrix. */
export function checkMatrixSize(clients: number, sites: number, place?: Place): void {
  if (clients * sites <= inputLimits.matrixEntries) return;
  throw new InputError(
    `A matrix of ${grouped(clients)} × ${grouped(sites)} distances is beyond the limit of ` +
      `${grouped(inputLimits.matrixEntries)} entries. Give coordinates instead, or fewer sites.`,
    place,
  );
}

/** The rules that hold for every location instance, from a file or from a program. */
export function validateLocation(data: LocationData): LocationData {
  const { space, p, mustOpen = [] } = data;
  const { clientCount, siteCount } = space;
  for (const [count, what] of [
    [clientCount, "clients"],
    [siteCount, "sites"],
  ] as const) {
    if (count === 0) refuse(data, `There are no ${what}.`);
    if (count > inputLimits.points) {
      refuse(
        data,
        `${grouped(count)} ${what} are beyond the limit of ${grouped(inputLimits.points)}. Merge some.`,
      );
    }
  }
  checkIds(data, data.clientIds, clientCount, "client");
  if (data.siteIds !== data.clientIds) checkIds(data, data.siteIds, siteCount, "site");
  if (space.kind === "points") checkPoints(data, space);
  else checkDistances(data, space);
  if (data.points) checkPoints(data, data.points);
  checkAmounts(data, "demands");
  checkAmounts(data, "capacities");
  checkAmounts(data, "openingCosts");

  if (p !== undefined && (p < 1 || p > siteCount)) {
    refuse(data, `p is ${p}, but must be from 1 to the number of sites, ${siteCount}.`);
  }
  const stray = mustOpen.find((site) => !Number.isInteger(site) || site < 0 || site >= siteCount);
  if (stray !== undefined) {
    refuse(data, `Site ${stray} must be open, but the sites count from 0 to ${siteCount - 1}.`);
  }
  if (data.selfService && !data.sameSites) {
    refuse(
      data,
      "A median cannot serve itself, since the sites are not the clients. Leave self-service off.",
    );
  }
  return data;
}

function checkIds(data: LocationData, ids: readonly string[] | undefined, count: number, what: string): void {
  if (!ids) return;
  if (ids.length !== count)
    refuse(data, `There are ${ids.length} ids for ${count} ${what}s. Give one for each.`);
  const seen = new Set<string>();
  for (const id of ids) {
    if (seen.has(id)) refuse(data, `Two ${what}s have the id ${quoted(id)}. Give each its own.`);
    seen.add(id);
  }
}

function checkPoints(data: LocationData, { clients, sites, dimension, metric }: PointSpace): void {
  const onEarth = metric === "haversine";
  if (onEarth && dimension !== 2) {
    refuse(
      data,
      `The haversine metric takes longitude and latitude, but points have ${dimension} coordinates.`,
    );
  }
  for (const points of new Set([clients, sites])) {
    const name = (k: number): string =>
      (points === clients ? clientName : siteName)(data, Math.floor(k / dimension));
    for (let k = 0; k < points.length; k++) {
      const size = Math.abs(points[k]);
      if (!(size <= magnitude)) {
        refuse(data, `A coordinate of ${name(k)} is ${points[k]}, but must be a number within ±${largest}.`);
      }
      if (onEarth && size > (k % 2 ? 90 : 360)) {
        refuse(
          data,
          `The ${k % 2 ? "latitude" : "longitude"} of ${name(k)} is ${points[k]}, which is not on Earth. ` +
            "Check that x is the longitude and y the latitude, in degrees, or choose another metric.",
        );
      }
    }
  }
}

function checkDistances(data: LocationData, { values, siteCount }: MatrixSpace): void {
  for (let k = 0; k < values.length; k++) {
    if ((values[k] >= 0 && values[k] <= magnitude) || values[k] === Infinity) continue;
    const pair = `${clientName(data, Math.floor(k / siteCount))} to ${siteName(data, k % siteCount)}`;
    const fault = values[k] < 0 ? "cannot be negative" : `must be a number up to ${largest}`;
    const forbid = data.file ? "leave it empty" : "give Infinity";
    refuse(data, `The distance from ${pair} is ${values[k]}, but ${fault}. To forbid the pair, ${forbid}.`);
  }
}

function checkAmounts(data: LocationData, key: "demands" | "capacities" | "openingCosts"): void {
  const values = data[key];
  if (!values) return;
  const what = { demands: "demand", capacities: "capacity", openingCosts: "opening cost" }[key];
  const byClient = key === "demands";
  const count = byClient ? data.space.clientCount : data.space.siteCount;
  if (values.length !== count) {
    refuse(
      data,
      `Expected one ${what} for each of ${count} ${byClient ? "clients" : "sites"}, but found ${values.length}.`,
    );
  }
  const k = values.findIndex((value) => !(value >= 0 && value <= magnitude));
  if (k < 0) return;
  const fault = values[k] < 0 ? "cannot be negative" : `must be a number up to ${largest}`;
  refuse(
    data,
    `The ${what} of ${(byClient ? clientName : siteName)(data, k)} is ${values[k]}, but ${fault}.`,
  );
}
