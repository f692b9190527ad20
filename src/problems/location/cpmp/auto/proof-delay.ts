import { largestColumn } from "../exact/tree-choice.js";
import type { CpmpInstance } from "../instance.js";
import { clusterSize } from "../size.js";

/** The time of the root over columns goes as the clients times the size of a cluster. */
const columns = {
  /** Up to this product the proof begins at once, and beyond the next never, as its master would take too much memory. */
  few: 100_000,
  most: 1e6,
  /** The delay for each unit of the product. The first cuts pay after about three times that. */
  seconds: 2e-5,
  mostClients: 50_000,
};

/** Fitted to the time that the root over sites takes on the benchmark instances. */
const sites = {
  /** With no more clients than this, or no greater product of clients and cluster size, the proof begins at once. */
  fewClients: 800,
  few: 25_000,
  /** The delay at that product. It grows with the square. */
  seconds: 15,
  /** With more clients than this it never begins. */
  mostClients: 12_000,
  /** With no more medians than this the delay is `seconds` × ⌊(n / `clients`)²⌋. */
  fewMedians: { medians: 25, seconds: 5, clients: 1500 },
};

/** How many seconds of search, on all threads together, pass before the proof of the whole instance is worth its time. */
export function proofDelay(instance: CpmpInstance): number {
  const { clientCount } = instance.space;
  const product = clientCount ** 2 / instance.p;
  if (clusterSize(instance) > largestColumn) return siteTreeDelay(instance);
  if (product > columns.most || clientCount > columns.mostClients) return Infinity;
  return product <= columns.few ? 0 : columns.seconds * product;
}

/** The same for a tree that branches on sites. */
export function siteTreeDelay({ space: { clientCount }, p }: CpmpInstance): number {
  const product = clientCount ** 2 / p;
  const { fewClients, few, mostClients, fewMedians } = sites;
  if (clientCount <= fewClients || product <= few) return 0;
  if (clientCount > mostClients) return Infinity;
  if (p <= fewMedians.medians)
    return fewMedians.seconds * Math.floor((clientCount / fewMedians.clients) ** 2);
  return sites.seconds * (product / few) ** 2;
}
