import type { Found, Layout } from "./layout.js";
import type { Region } from "./region.js";

/** A way to serve some clusters' clients with one median more, or one fewer. */
interface Offer {
  /** The change in cost. */
  readonly change: number;
  readonly closes: readonly number[];
  readonly opens: readonly number[];
  /** The clients of the sites that close, with their sites before and after. */
  readonly clients: readonly number[];
  readonly before: readonly number[];
  readonly after: readonly number[];
}

/** One median more, or one fewer. */
export type Side = 1 | -1;

/**
 * Moves medians between places that no region spans. A region that would gain much from one more median is matched
 * with any other that would lose less by giving one up, so each is solved once instead of once for every partner.
 */
export class Market {
  private offers: Record<Side, Offer[]> = { 1: [], [-1]: [] };
  private readonly price: number;

  /** `price` is the relaxation's value of one more median. */
  constructor(price: number) {
    this.price = price;
  }

  /** An offer on this side is of use only if it changes the cost by less than this. */
  ceiling(side: Side): number {
    const partner = this.offers[-side as Side][0];
    return Math.max(-side * this.price, partner ? -partner.change : -Infinity);
  }

  /** Notes a layout of a region that has one cluster more or fewer than the region's own. */
  post(region: Region, part: Layout, change: number): void {
    const { layout, sites } = region;
    const siteBefore = (client: number): number => sites[layout.medians[layout.clusters[client]]];
    const siteAfter = (client: number): number => sites[part.medians[part.clusters[client]]];
    const [had, has] = [layout, part].map(({ medians }) => new Set(medians.map((site) => sites[site])));
    const changed = new Set([...had, ...has].filter((site) => had.has(site) !== has.has(site)));
    const everyone = [...region.clients.keys()];
    for (const client of everyone) {
      if (siteBefore(client) !== siteAfter(client)) changed.add(siteBefore(client)).add(siteAfter(client));
    }
    const concerned = everyone.filter((client) => changed.has(siteBefore(client)));
    const offers = this.offers[(part.medians.length - layout.medians.length) as Side];
    offers.push({
      change,
      closes: [...had].filter((site) => changed.has(site)),
      opens: [...has].filter((site) => changed.has(site)),
      clients: concerned.map((client) => region.clients[client]),
      before: concerned.map(siteBefore),
      after: concerned.map(siteAfter),
    });
    offers.sort((a, b) => a.change - b.change);
  }

  /** Drops the offers that the solution has outrun. Returns the solution after the best deal, if there is one. */
  settle(whole: Found): Found | undefined {
    if (this.offers[1].length + this.offers[-1].length === 0) return undefined;
    const sizes = new Map(Array.from(whole.medians, (site) => [site, 0]));
    for (const cluster of whole.clusters)
      sizes.set(whole.medians[cluster], (sizes.get(whole.medians[cluster]) ?? 0) + 1);
    const stands = ({ closes, opens, clients, before }: Offer): boolean =>
      closes.reduce((sum, site) => sum + (sizes.get(site) ?? NaN), 0) === clients.length &&
      opens.every((site) => !sizes.has(site) || closes.includes(site)) &&
      clients.every((client, k) => whole.medians[whole.clusters[client]] === before[k]);
    this.offers = { 1: this.offers[1].filter(stands), [-1]: this.offers[-1].filter(stands) };

    for (const more of this.offers[1]) {
      const used = new Set([...more.closes, ...more.opens]);
      const fewer = this.offers[-1].find(
        ({ closes, opens }) => ![...closes, ...opens].some((site) => used.has(site)),
      );
      if (fewer && more.change + fewer.change < -1e-12 * whole.total) return deal(whole, [more, fewer]);
    }
    return undefined;
  }
}

function deal(whole: Found, offers: readonly Offer[]): Found {
  const closes = new Set(offers.flatMap((offer) => offer.closes));
  const opens = offers.flatMap((offer) => offer.opens);
  const clusterAt = new Map<number, number>();
  const medians = whole.medians.map((site, cluster) => {
    if (!closes.has(site)) return site;
    const opening = opens[clusterAt.size];
    clusterAt.set(opening, cluster);
    return opening;
  });
  const clusters = whole.clusters.slice();
  for (const { clients, after } of offers) {
    for (const [k, client] of clients.entries()) clusters[client] = clusterAt.get(after[k]) ?? -1;
  }
  return { medians, clusters, total: offers.reduce((total, { change }) => total + change, whole.total) };
}
