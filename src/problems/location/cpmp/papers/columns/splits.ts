import type { Combination, Decision } from "../../../../../algorithms/column-generation/decomposition.js";
import type { Random } from "../../../../../runtime/random.js";
import { integralityTolerance } from "../../../../../runtime/tolerances.js";
import type { Cluster } from "../../cluster.js";
import type { CpmpInstance } from "../../instance.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import { closed, opened, undecided } from "../../lagrangean/site-states.js";

/** A client and the sites that may not serve it. */
interface Ban {
  readonly client: number;
  readonly sites: ReadonlySet<number>;
}

/** A node's latest decision, with all that is settled about the sites there. */
export interface Split extends Decision<Cluster> {
  readonly siteStates: Uint8Array;
  readonly ban?: Ban;
}

/** The relaxation at a node, where some clients are banned from some sites. */
export class NodeKnapsacks extends CpmpRelaxation {
  bans: readonly Ban[] = [];

  override pack(site: number, multipliers: Float64Array): number {
    const banned = this.bans.filter(({ sites }) => sites.has(site)).map(({ client }) => client);
    const held = banned.map((client) => multipliers[client]);
    for (const client of banned) multipliers[client] = -Infinity;
    const value = super.pack(site, multipliers);
    for (const [k, client] of banned.entries()) multipliers[client] = held[k];
    return value;
  }
}

/** For each client, how much of it each site serves. */
export function assignmentShares(
  { columns }: Combination<Cluster>,
  clientCount: number,
): Map<number, number>[] {
  const shares = Array.from({ length: clientCount }, () => new Map<number, number>());
  for (const { column, value } of columns) {
    const { site, clients } = column.data;
    if (value <= integralityTolerance) continue;
    for (const client of clients) shares[client].set(site, value + (shares[client].get(site) ?? 0));
  }
  return shares;
}

type Child = Pick<Split, "siteStates" | "ban">;

/** Strategy 1: the least promising site until p are settled, then a child for each median of the most divided client. */
export function splitOnVariables(
  { p }: CpmpInstance,
  { siteStates, values, bans }: NodeKnapsacks,
  { shares, random }: { shares: Map<number, number>[]; random: Random },
): Child[] | undefined {
  const sites = [...siteStates.keys()];
  const free = sites.filter((site) => siteStates[site] === undecided);
  const missing = p - sites.filter((site) => siteStates[site] === opened).length;
  if (missing > 0 && free.length > missing) {
    const worst = free.reduce((a, b) => (values[b] < values[a] ? b : a));
    return [closed, opened].map((state) => ({ siteStates: siteStates.with(worst, state) }));
  }
  const client = shares.reduce((most, { size }, i) => (size > shares[most].size ? i : most), 0);
  if (shares[client].size < 2) return undefined;
  const settled = siteStates.map((state) => (state === undecided ? (missing > 0 ? opened : closed) : state));
  const medians = sites.filter((site) => settled[site] === opened && !isBanned(bans, client, site));
  return random.shuffle(medians).map((median) => ({
    siteStates: settled,
    ban: { client, sites: new Set(sites.filter((site) => site !== median)) },
  }));
}

/** Strategy 2: the sites of the most divided client are dealt into two halves, and each child bans one. */
export function splitOnAssignments(
  { siteStates, bans, arcs }: NodeKnapsacks,
  shares: Map<number, number>[],
): Child[] | undefined {
  const most = Math.max(...shares.map(({ size }) => size));
  if (most < 2) return undefined;
  const deals = shares.flatMap((share, client) => {
    if (share.size < most) return [];
    const ranked = [...share].sort((a, b) => b[1] - a[1]);
    const imbalance = ranked.reduce((total, [, value], k) => total + (k % 2 ? -value : value), 0);
    return [{ client, used: ranked.map(([site]) => site), imbalance }];
  });
  const { client, used } = deals.reduce((a, b) => (b.imbalance < a.imbalance ? b : a));
  const unused = [...siteStates.keys()].filter(
    (site) => siteStates[site] !== closed && !shares[client].has(site) && !isBanned(bans, client, site),
  );
  const halves = [0, 1].map((half) => used.filter((_, k) => k % 2 === half));

  // The paper leaves open how the unused sites are halved. Each goes with the used sites that it could stand in for.
  const centres = halves.map((sites) =>
    sites.map((site) => {
      const served = [...shares.keys()].filter((i) => shares[i].has(site));
      return served.reduce((a, b) => (arcs.cost(b, site) < arcs.cost(a, site) ? b : a));
    }),
  );
  const leanings = new Map(
    unused.map((site) => {
      const [first, second] = centres.map((clients) => Math.min(...clients.map((i) => arcs.cost(i, site))));
      return [site, first - second || 0];
    }),
  );
  unused.sort((a, b) => Number(leanings.get(a)) - Number(leanings.get(b)) || 0);
  const middle = unused.length >> 1;
  const banned = [halves[1].concat(unused.slice(middle)), halves[0].concat(unused.slice(0, middle))];
  return banned.map((sites) => ({ siteStates: siteStates.slice(), ban: { client, sites: new Set(sites) } }));
}

function isBanned(bans: readonly Ban[], client: number, site: number): boolean {
  return bans.some((ban) => ban.client === client && ban.sites.has(site));
}
