import { SiteIndex } from "../../../../geometry/neighbours.js";
import { quoted } from "../../../../io/text.js";
import type { LocationData } from "../data.js";

/** Who may be served from where, and how many sites may open. */
export interface Service extends Pick<LocationData, "space" | "clientIds" | "siteIds"> {
  /** The most sites that may open. */
  readonly p: number;
  /** What messages call that number. The default is "p". */
  readonly pName?: string;
  readonly mustOpen: readonly number[];
  /** Sites of which at least so many are among the p. */
  readonly quota?: { readonly sites: readonly number[]; readonly least: number };
  /** Where sites have capacities: the demands by client, and the greatest loads by site. */
  readonly loads?: { readonly demands: Float64Array; readonly limits: Float64Array; readonly least: number };
  /** Whether an open site serves the client of the same number. */
  readonly selfService?: boolean;
}

/** For each member of one side, the members of the other that it may be paired with. */
export type Adjacency = readonly Int32Array[];

/** The steps that each search for a cause may take: some hundredths of a second, since it precedes every run. */
export const stepBudget = 2e6;
/** A longer list in a message is cut short. */
const mostNamed = 12;

/** For each client, the sites that may serve it and can hold its demand; nothing if there are too many such pairs. */
export function usableSites({ space, loads }: Service): Adjacency | undefined {
  const { clientCount, siteCount } = space;
  const index = new SiteIndex(space);
  const distances = new Float64Array(siteCount);
  const lists: Int32Array[] = [];
  const buffer = new Int32Array(siteCount);
  let pairs = 0;
  for (let client = 0; client < clientCount && pairs <= stepBudget; client++) {
    const allowed = buffer.subarray(0, index.withinInto(client, Infinity, buffer, distances));
    const usable = allowed.filter((site) => !loads || loads.demands[client] <= loads.limits[site]).sort();
    lists.push(usable);
    pairs += usable.length;
  }
  return pairs <= stepBudget ? lists : undefined;
}

/** The same pairs, listed from the other side, which has `count` members. */
export function reversed(adjacency: Adjacency, count: number): Adjacency {
  const lists = Array.from({ length: count }, (): number[] => []);
  for (const [member, partners] of adjacency.entries())
    for (const partner of partners) lists[partner].push(member);
  return lists.map((list) => Int32Array.from(list));
}

/** All the partners of some members, in rising order. */
export function neighbours(adjacency: Adjacency, members: readonly number[]): number[] {
  return [...new Set(members.flatMap((member) => [...adjacency[member]]))].sort((a, b) => a - b);
}

/** Reads like `clients "u", "v" and "w"`, or like `site 3`. */
export function nameAll(
  service: Pick<Service, "clientIds" | "siteIds">,
  what: "client" | "site",
  members: readonly number[],
): string {
  const ids = what === "client" ? service.clientIds : service.siteIds;
  const names = members
    .toSorted((a, b) => a - b)
    .slice(0, mostNamed)
    .map((member) => (ids ? quoted(ids[member]) : String(member)));
  if (members.length > mostNamed) names.push(`${members.length - mostNamed} more`);
  return names.length === 1
    ? `${what} ${names[0]}`
    : `${what}s ${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;
}
