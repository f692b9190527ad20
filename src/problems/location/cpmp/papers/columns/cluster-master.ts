import type {
  Column,
  Combination,
  Decomposition,
} from "../../../../../algorithms/column-generation/decomposition.js";
import { mean } from "../../../../../collections/arrays.js";
import { sum } from "../../../../../model/expression.js";
import type { Constraint, Variables } from "../../../../../model/family.js";
import { Model } from "../../../../../model/model.js";
import { roundingTolerance } from "../../../../../runtime/tolerances.js";
import { type Cluster, toSolution } from "../../cluster.js";
import { type CpmpInstance, type CpmpSolution, costFunction, loadLimits } from "../../instance.js";
import type { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import { closed } from "../../lagrangean/site-states.js";

/** The set-covering master of the CPMP: choose p clusters that cover the clients. */
export class ClusterMaster {
  readonly model = new Model("cpmp-clusters");
  /** Whether each site has a cluster; only where the master has rows for the sites. */
  readonly open: Variables<[number]> | undefined;
  private readonly instance: CpmpInstance;
  private readonly covered: Constraint[];
  private readonly medians: Constraint;
  private readonly used: Constraint[] | undefined;
  private readonly limits: Float64Array;
  private readonly cost: (client: number, site: number) => number;

  /** Without `siteRows` a site may serve several clusters, which relaxes the problem. */
  constructor(instance: CpmpInstance, siteRows: boolean) {
    const { model } = this;
    const { clientCount, siteCount } = instance.space;
    this.instance = instance;
    this.limits = loadLimits(instance);
    this.cost = costFunction(instance);
    this.covered = [...model.constrain("covered", [clientCount], () => sum([]).ge(1))];
    this.medians = model.constrain("medians", sum([]).eq(instance.p));
    if (!siteRows) return;
    const open = model.binaries("open", [siteCount], { lower: (j) => Number(instance.mustOpen.includes(j)) });
    this.open = open;
    this.used = [...model.constrain("used", [siteCount], (j) => open(j).negated().eq(0))];
  }

  /** The clients' part of the master's duals, which are Lagrangean multipliers. */
  multipliers(duals: Float64Array): Float64Array {
    return duals.slice(0, this.covered.length).map((dual) => Math.max(0, dual));
  }

  /** A guess at the duals from multipliers and the worth of a median, good to `doubt` times the mean multiplier. */
  guess(multipliers: Float64Array, worth: number, doubt: number): Decomposition<Cluster>["guess"] {
    const duals = new Float64Array(this.model.rowCount);
    duals.set(multipliers);
    duals[this.medians.row] = -worth;
    return { duals, width: doubt * mean(multipliers.map(Math.abs)) || 1 };
  }

  column(site: number, members: Iterable<number>): Column<Cluster> {
    const clients = Int32Array.from(members).sort();
    const cost = clients.reduce((total, i) => total + this.cost(i, site), this.instance.openingCosts[site]);
    const rows = Array.from(clients, (client) => this.covered[client]);
    rows.push(this.medians);
    if (this.used) rows.push(this.used[site]);
    return { cost, entries: rows.map((row) => [row, 1]), data: { site, clients, cost }, block: site };
  }

  /** The best cluster of each of these sites (by default all) at these multipliers, by the relaxation's knapsacks. */
  pack(
    relaxation: CpmpRelaxation,
    multipliers: Float64Array,
    sites: Iterable<number> = relaxation.siteStates.keys(),
  ): { columns: Column<Cluster>[]; exact: boolean } {
    const { knapsack, siteStates, values, prices } = relaxation;
    const columns: Column<Cluster>[] = [];
    let exact = true;
    relaxation.arcs.cover(multipliers);
    for (const site of sites) {
      if (siteStates[site] === closed) continue;
      values[site] = relaxation.pack(site, multipliers);
      if (values[site] === -Infinity) continue;
      // A negative price is that of a minimum load, which the relaxation meets greedily.
      exact &&= prices[site] >= 0 && knapsack.upperBound <= knapsack.value * (1 + roundingTolerance);
      const packed = knapsack.packed.subarray(0, knapsack.packedCount);
      columns.push(this.column(site, this.instance.selfService ? [site, ...packed] : packed));
    }
    return { columns, exact: exact && relaxation.upper.every((upperBound) => upperBound === Infinity) };
  }

  /** The clusters that differ from this one by one client for another, fit, and lose at most `margin` in reduced cost. */
  exchanges({ site, clients }: Cluster, multipliers: Float64Array, margin: number): Column<Cluster>[] {
    const { demands, selfService } = this.instance;
    const gain = (client: number): number => multipliers[client] - this.cost(client, site);
    const room = clients.reduce((left, client) => left - demands[client], this.limits[site]);
    const leavers = clients.filter((client) => !(selfService && client === site));
    const columns: Column<Cluster>[] = [];
    for (let entering = 0; entering < demands.length; entering++) {
      if (clients.includes(entering)) continue;
      for (const leaving of leavers) {
        if (demands[entering] - demands[leaving] > room || gain(leaving) - gain(entering) > margin) continue;
        columns.push(this.column(site, clients.with(clients.indexOf(leaving), entering)));
      }
    }
    return columns;
  }

  /** A cover as a partition: a client that is covered twice stays in one cluster, a median in its own. */
  decode({ columns }: Combination<Cluster>): CpmpSolution {
    const { selfService, space } = this.instance;
    const clusters = columns.map(({ column }) => column.data);
    const { medians, assignment } = toSolution(clusters, space.clientCount);
    const own = new Set(selfService ? medians : []);
    return { medians, assignment: assignment.map((site, client) => (own.has(client) ? client : site)) };
  }
}
