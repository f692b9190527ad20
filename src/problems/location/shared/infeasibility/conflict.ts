import { indexList } from "../../../../collections/arrays.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { type Adjacency, type Service, stepBudget } from "./service.js";

/** The search recurses once for each client, and a larger conflict would explain nothing. */
const mostClients = 500;

/**
 * Clients that no choice of sites serves together, found by backtracking and then thinned by the deletion filter of
 * Chinneck and Dravnieks (1991). Within the budget, none of them can be left out. Minimum loads are not looked at.
 */
export function conflictingClients(service: Service, usable: Adjacency): number[] | undefined {
  const demandOf = (client: number): number => service.loads?.demands[client] ?? 0;
  const hardestFirst = indexList(usable.length)
    .sort((a, b) => usable[a].length - usable[b].length || demandOf(b) - demandOf(a))
    .slice(0, mostClients);
  const search = new Backtracking(service, usable);
  let conflict = search.refute(hardestFirst);
  if (!conflict) return undefined;
  for (const client of conflict.toReversed()) {
    if (conflict.includes(client))
      conflict = search.refute(conflict.filter((each) => each !== client)) ?? conflict;
  }
  return conflict;
}

class Backtracking {
  private readonly service: Service;
  private readonly usable: Adjacency;
  /** By site, its load, or NaN while it is closed. */
  private readonly loads: Float64Array;
  /** Under self-service, by site, whether its own client is served elsewhere. */
  private readonly barred: Uint8Array;
  private readonly inQuota: ReadonlySet<number>;
  /** How many more sites may open that do not count towards the quota. */
  private spareOutside: number;
  private clients: readonly number[] = [];
  private deepest = 0;
  private steps = 0;

  constructor(service: Service, usable: Adjacency) {
    this.service = service;
    this.usable = usable;
    this.loads = new Float64Array(service.space.siteCount);
    this.barred = new Uint8Array(service.space.clientCount);
    this.inQuota = new Set(service.quota?.sites);
    this.spareOutside = service.p - (service.quota?.least ?? 0);
  }

  /** The shortest start of this list that cannot be served; nothing if all can be, or if the budget runs out. */
  refute(clients: readonly number[]): number[] | undefined {
    const { mustOpen, p } = this.service;
    this.clients = clients;
    this.deepest = 0;
    this.loads.fill(NaN);
    for (const site of mustOpen) this.loads[site] = this.ownLoad(site);
    return this.serves(0, p - mustOpen.length) ? undefined : clients.slice(0, this.deepest + 1);
  }

  /** Whether the clients from `depth` on may be served, with so many further sites. True where that is unknown. */
  private serves(depth: number, spare: number): boolean {
    if (depth === this.clients.length || this.steps > stepBudget) return true;
    const { loads, selfService } = this.service;
    const client = this.clients[depth];
    const sites = this.usable[client];
    this.deepest = Math.max(this.deepest, depth);
    this.steps += 1 + sites.length;
    // Without capacities, an open site is as good as any.
    const isServed = selfService ? this.isOpen(client) : !loads && sites.some((site) => this.isOpen(site));
    if (isServed) return this.serves(depth + 1, spare);
    for (const site of sites) if (this.isOpen(site) && this.servesFrom(site, depth, spare)) return true;
    if (spare === 0) return false;
    for (const site of sites) {
      const outside = this.inQuota.has(site) ? 0 : 1;
      if (!this.mayOpen(site) || outside > this.spareOutside) continue;
      this.spareOutside -= outside;
      const served = this.servesFrom(site, depth, spare - 1);
      this.spareOutside += outside;
      if (served) return true;
    }
    return false;
  }

  private servesFrom(site: number, depth: number, spare: number): boolean {
    const { loads, selfService } = this.service;
    const client = this.clients[depth];
    const before = this.loads[site];
    const demand = selfService && site === client ? 0 : (loads?.demands[client] ?? 0);
    const load = (Number.isNaN(before) ? this.ownLoad(site) : before) + demand;
    if (loads && load > loads.limits[site] * (1 + roundingTolerance)) return false;
    this.loads[site] = load;
    this.barred[client] = 1;
    const served = this.serves(depth + 1, spare);
    this.barred[client] = 0;
    this.loads[site] = before;
    return served;
  }

  private isOpen(site: number): boolean {
    return !Number.isNaN(this.loads[site]);
  }

  private mayOpen(site: number): boolean {
    if (this.isOpen(site)) return false;
    return !this.service.selfService || (!this.barred[site] && this.usable[site].includes(site));
  }

  private ownLoad(site: number): number {
    const { loads, selfService } = this.service;
    return selfService && loads ? loads.demands[site] : 0;
  }
}
