import { mayForbidPairs } from "../../../../geometry/space.js";
import {
  fits,
  loadLimits,
  longestDistance,
  type MccpInstance,
  type MccpSolution,
  occupy,
} from "../instance.js";
import type { Arcs } from "./arcs.js";

/** The penalty in longest distances, so that a repair pays even if it lengthens a few other arcs. */
const penaltyFactor = 3;

/**
 * Open sites and an assignment within their capacities, with changes that can be undone. A client without a site (−1)
 * and an open site without a client each cost a penalty, which exceeds any distance.
 */
export class MccpClustering {
  readonly siteOf: Int32Array;
  /** By client: its distance, or the penalty. */
  readonly costOf: Float64Array;
  readonly isOpen: Uint8Array;
  /** The open sites, in no order. */
  readonly medians: Int32Array;
  /** By site, its clients in no order. */
  readonly members: number[][];
  readonly penalty: number;

  private readonly instance: MccpInstance;
  private readonly arcs: Arcs;
  private readonly room: Float64Array;
  /** By client, its place among the members of its site. */
  private readonly placeOf: Int32Array;
  private total = 0;
  private violations: number;
  /** Pairs of a client and the site that it left. */
  private readonly journal: number[] = [];

  constructor(instance: MccpInstance, arcs: Arcs, { medians, assignment }: MccpSolution) {
    const { clientCount, siteCount } = instance.space;
    this.instance = instance;
    this.arcs = arcs;
    // Where pairs are forbidden, reaching one more client may take a site from a whole cluster.
    const atStake = mayForbidPairs(instance.space) ? clientCount / instance.p : 1;
    this.penalty = penaltyFactor * atStake * longestDistance(instance) || 1;
    this.room = loadLimits(instance);
    this.siteOf = new Int32Array(clientCount).fill(-1);
    this.costOf = new Float64Array(clientCount).fill(this.penalty);
    this.placeOf = new Int32Array(clientCount);
    this.isOpen = new Uint8Array(siteCount);
    this.medians = Int32Array.from(medians);
    this.members = Array.from({ length: siteCount }, () => []);
    for (const site of medians) this.isOpen[site] = 1;
    this.violations = clientCount + medians.length;
    for (const [client, site] of assignment.entries()) this.shift(client, site);
  }

  /** Distances and penalties. */
  get cost(): number {
    return this.total + this.violations * this.penalty;
  }

  get feasible(): boolean {
    return this.violations === 0;
  }

  solution(): MccpSolution {
    return { medians: Array.from(this.medians.toSorted()), assignment: Array.from(this.siteOf) };
  }

  fits(client: number, site: number): boolean {
    return fits(this.instance, this.room, client, site);
  }

  /** Moves a client to an open site where it fits, or to −1. */
  move(client: number, site: number): void {
    this.journal.push(client, this.siteOf[client]);
    this.shift(client, site);
  }

  /** Gives a client without a site the nearest open one that has room, if there is one. */
  insert(client: number): void {
    const { starts, sites, horizon } = this.arcs;
    for (let arc = starts[client]; arc < starts[client + 1]; arc++) {
      if (!this.isOpen[sites[arc]] || !this.fits(client, sites[arc])) continue;
      this.move(client, sites[arc]);
      return;
    }
    if (horizon[client] === Infinity) return;
    const { values, siteCount } = this.instance.space;
    let best = -1;
    for (const site of this.medians) {
      const nearer = best < 0 || values[client * siteCount + site] < values[client * siteCount + best];
      if (nearer && this.fits(client, site)) best = site;
    }
    if (best >= 0) this.move(client, best);
  }

  /** Gives each open site without a client the one that loses least by it and can be spared. */
  fillEmptySites(): void {
    const { values, siteCount, clientCount } = this.instance.space;
    for (let k = 0; k < this.medians.length && this.violations > 0; k++) {
      const site = this.medians[k];
      if (this.members[site].length > 0) continue;
      let best = -1;
      let leastLoss = Infinity;
      for (let client = 0; client < clientCount; client++) {
        const loss = values[client * siteCount + site] - this.costOf[client];
        if (loss >= leastLoss || this.members[this.siteOf[client]]?.length === 1 || !this.fits(client, site))
          continue;
        best = client;
        leastLoss = loss;
      }
      if (best >= 0) this.move(best, site);
    }
  }

  /** Opens `site` in place of the median at `slot`. Both must be empty. */
  replace(slot: number, site: number): void {
    this.journal.push(~slot, this.medians[slot]);
    this.swap(slot, site);
  }

  commit(): void {
    this.journal.length = 0;
  }

  /** Undoes all changes since the last commit. */
  rollBack(): void {
    const { journal } = this;
    for (let at = journal.length - 2; at >= 0; at -= 2) {
      if (journal[at] < 0) this.swap(~journal[at], journal[at + 1]);
      else this.shift(journal[at], journal[at + 1]);
    }
    journal.length = 0;
  }

  private swap(slot: number, site: number): void {
    this.isOpen[this.medians[slot]] = 0;
    this.isOpen[site] = 1;
    this.medians[slot] = site;
  }

  private shift(client: number, site: number): void {
    const { instance, room, members, placeOf } = this;
    const from = this.siteOf[client];
    if (from < 0) {
      this.violations--;
    } else {
      const last = members[from].pop() as number;
      if (last !== client) members[from][placeOf[client]] = last;
      placeOf[last] = placeOf[client];
      if (members[from].length === 0) this.violations++;
      occupy(instance, room, client, from, -1);
      this.total -= this.costOf[client];
    }
    this.siteOf[client] = site;
    if (site < 0) {
      this.violations++;
      this.costOf[client] = this.penalty;
    } else {
      if (members[site].length === 0) this.violations--;
      placeOf[client] = members[site].push(client) - 1;
      occupy(instance, room, client, site);
      this.costOf[client] = instance.space.values[client * instance.space.siteCount + site];
      this.total += this.costOf[client];
    }
  }
}
