import { type Distance, mayForbidPairs, unlimitedDistance } from "../../../../../geometry/space.js";
import { type CpmpInstance, costFunction, dearestSolution, hasPlanarCosts } from "../../instance.js";

/** Costs are tabulated while the table takes no more work than this many plain distances. */
const largestTable = 2_000_000;

/** A distance takes about twice as long with this many more dimensions. */
const dimensionsPerDoubling = 16;

/** Assignment costs for the inner loops: one method that the compiler can inline, whatever the space. */
export class AssignmentCosts {
  /** By site. */
  readonly opening: Float64Array;
  /** The plain distance, without weights or a limit. */
  readonly distance: Distance;
  /** What a forbidden pair costs here; `Infinity` where there are none. */
  readonly forbidden: number;
  private readonly isPlanar: boolean;
  private readonly isTable: boolean;
  private readonly clients: Float64Array;
  private readonly sites: Float64Array;
  private readonly table: Float64Array;
  private readonly siteCount: number;
  private readonly general: Distance;

  /** A forbidden pair costs more than any solution without one, so that the search can pass through it. */
  constructor(instance: CpmpInstance) {
    const { space, weighted } = instance;
    const { clientCount, siteCount } = space;
    const cost = costFunction(instance);
    const forbidden = mayForbidPairs(space) ? 2 * dearestSolution(instance) || 1 : Infinity;
    this.general = forbidden === Infinity ? cost : (client, site) => Math.min(forbidden, cost(client, site));
    this.forbidden = forbidden;
    this.opening = instance.openingCosts;
    this.distance = unlimitedDistance(space);
    this.siteCount = siteCount;
    this.isPlanar = hasPlanarCosts(instance);
    this.clients = space.kind === "points" ? space.clients : new Float64Array(0);
    this.sites = space.kind === "points" ? space.sites : new Float64Array(0);
    this.table = new Float64Array(0);
    if (space.kind === "matrix" && !weighted && forbidden === Infinity) {
      this.table = space.values;
    } else if (
      !this.isPlanar &&
      clientCount * siteCount * (space.kind === "points" ? 1 + space.dimension / dimensionsPerDoubling : 1) <=
        largestTable
    ) {
      this.table = new Float64Array(clientCount * siteCount);
      for (let at = 0; at < this.table.length; at++) {
        this.table[at] = this.general(Math.floor(at / siteCount), at % siteCount);
      }
    }
    this.isTable = this.table.length > 0;
  }

  of(client: number, site: number): number {
    if (this.isPlanar) {
      const across = this.clients[2 * client] - this.sites[2 * site];
      const up = this.clients[2 * client + 1] - this.sites[2 * site + 1];
      return Math.sqrt(across * across + up * up);
    }
    return this.isTable ? this.table[client * this.siteCount + site] : this.general(client, site);
  }
}
