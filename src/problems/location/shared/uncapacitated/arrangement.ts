import { indices } from "../../../../collections/arrays.js";
import { KdTree } from "../../../../geometry/kd-tree.js";
import { scansPoints } from "../../../../geometry/neighbours.js";
import { firstOccurrences } from "../../../../geometry/repeats.js";
import { gatherPoints, type PointSpace, subspace } from "../../../../geometry/space.js";
import { placesOf } from "../site-sets.js";
import type { Siting } from "./costs.js";

/** With fewer points than this, their data stays in the processor's cache in any order. */
const fewestOrdered = 2000;

/** An instance as a method works on it. Every set of its sites costs what it does in the original. */
export interface Arrangement {
  readonly siting: Siting;
  /** By site, its number in the original. */
  readonly originals: Int32Array;
  /** By site of the original, the site that stands for it. */
  readonly places: Int32Array;
}

/** Numbers the clients so that neighbours in space are neighbours in memory. Sites keep their numbers. */
export function withClientsInOrder(siting: Siting): Arrangement {
  const { space, weights } = siting;
  const originals = indices(space.siteCount);
  if (space.kind === "matrix") return { siting, originals, places: originals };
  const clients = indices(space.clientCount);
  const order = inSpatialOrder(space, space.clients, clients);
  if (order === clients) return { siting, originals, places: originals };
  const ordered = { ...space, clients: gatherPoints(space.clients, space.dimension, order) };
  return {
    siting: { ...siting, space: ordered, weights: gatherPoints(weights, 1, order) },
    originals,
    places: originals,
  };
}

/**
 * Merges the clients at one point into one that has their total weight, keeps one site at each point where that loses
 * no optimum, and puts both in spatial order.
 */
export function condensed(siting: Siting): Arrangement {
  const { space, openingCosts, mustOpen, p = 0 } = siting;
  if (space.kind === "matrix") return withClientsInOrder(siting);
  const clients = merged(space, space.clients);
  const weights = new Float64Array(clients.rows.length);
  clients.places.forEach((place, client) => {
    weights[place] += siting.weights[client];
  });

  let sites: Merged = { rows: indices(space.siteCount), places: indices(space.siteCount) };
  // Where opening costs differ, a second cheap site at one point may be the best way to make up p.
  if (openingCosts.every((cost) => cost === openingCosts[0])) {
    const distinct = space.sites === space.clients ? clients : merged(space, space.sites);
    sites = withRepeats(distinct, mustOpen, p);
  }
  const isUnchanged = (rows: Int32Array, count: number): boolean =>
    rows.length === count && rows.every((row, place) => row === place);
  const same = isUnchanged(clients.rows, space.clientCount) && isUnchanged(sites.rows, space.siteCount);
  return {
    siting: {
      // Threads share the original's points, so a copy is made only where it differs.
      space: same ? space : subspace(space, clients.rows, sites.rows),
      weights,
      openingCosts: gatherPoints(openingCosts, 1, sites.rows),
      mustOpen: mustOpen.map((site) => sites.places[site]),
      p: siting.p,
    },
    originals: sites.rows,
    places: sites.places,
  };
}

/** Some rows of a table of points, and for each row of the table the place among them of one that equals it. */
interface Merged {
  readonly rows: Int32Array;
  readonly places: Int32Array;
}

function merged(space: PointSpace, points: Float64Array): Merged {
  const firsts = firstOccurrences(points, space.dimension);
  const rows = inSpatialOrder(
    space,
    points,
    firsts.filter((first, row) => first === row),
  );
  const places = placesOf(rows, firsts.length);
  return { rows, places: firsts.map((first) => places[first]) };
}

/** Brings back the repeated sites that must open, and as many others as it takes to have `fewest`. */
function withRepeats(distinct: Merged, mustOpen: readonly number[], fewest: number): Merged {
  const { rows, places } = distinct;
  if (rows.length >= fewest && mustOpen.every((site) => rows[places[site]] === site)) return distinct;
  const kept = new Set([...rows, ...mustOpen]);
  for (let site = 0; kept.size < fewest; site++) kept.add(site);
  const all = Int32Array.from(kept);
  const own = placesOf(all, places.length);
  return { rows: all, places: places.map((place, site) => (own[site] < 0 ? place : own[site])) };
}

/** Gives `rows` itself where an order would not pay. */
function inSpatialOrder(space: PointSpace, points: Float64Array, rows: Int32Array): Int32Array {
  if (rows.length < fewestOrdered || scansPoints(space, rows.length)) return rows;
  const { order } = new KdTree(gatherPoints(points, space.dimension, rows), space.dimension);
  return order.map((place) => rows[place]);
}
