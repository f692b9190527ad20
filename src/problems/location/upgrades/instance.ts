import { z } from "zod";
import { ShortestPaths } from "../../../geometry/shortest-paths.js";
import { grouped } from "../../../io/limits.js";
import { quoted } from "../../../io/text.js";
import { roundingTolerance } from "../../../runtime/tolerances.js";
import { refuse } from "../shared/validate.js";

/**
 * Choose p medians and spend a budget on making arcs cheaper. Each node is served along the fastest path from the
 * median that reaches it soonest, and pays that path's cost for each unit of its demand. Upgrades change no route.
 */
export interface UpgradesInstance {
  readonly file?: string;
  readonly format?: string;
  readonly p: number;
  readonly budget: number;
  /** The longest time in which a median may reach a node that it serves. */
  readonly maxDistance?: number;
  /** By node. */
  readonly demands: Float64Array;
  readonly ids?: readonly string[];
  /** By arc. */
  readonly tails: Int32Array;
  readonly heads: Int32Array;
  readonly times: Float64Array;
  readonly costs: Float64Array;
  /** The most by which an arc's cost can fall. */
  readonly limits: Float64Array;
}

export interface UpgradesSolution {
  readonly medians: readonly number[];
  /** The median that serves each node. */
  readonly assignment: readonly number[];
  /** By how much the cost of an arc falls. Arcs count from 0 in input order. */
  readonly upgrades: readonly { readonly arc: number; readonly amount: number }[];
}

export const upgradesSolution = z.object({
  medians: z.array(z.int()),
  assignment: z.array(z.int()),
  upgrades: z.array(z.object({ arc: z.int(), amount: z.number() })),
});

/** Each thread needs about 40 bytes for each pair of nodes. */
export const mostNodes = 2000;

export function nodeName({ ids }: UpgradesInstance, node: number): string {
  return `node ${ids ? quoted(ids[node]) : node}`;
}

/** What a message adds to "a path" where not every path counts. */
export function withinLimit({ maxDistance }: UpgradesInstance): string {
  return maxDistance === undefined ? "" : ` within the maximum distance of ${maxDistance}`;
}

export function validate(instance: UpgradesInstance): UpgradesInstance {
  const { p, demands, ids, tails, heads, costs, limits } = instance;
  const nodes = demands.length;
  if (nodes > mostNodes) {
    refuse(instance, `${grouped(nodes)} nodes are beyond the limit of ${grouped(mostNodes)}. Merge some.`);
  }
  if (p < 1 || p > nodes) refuse(instance, `p is ${p}, but must be from 1 to the number of nodes, ${nodes}.`);
  if (ids && (ids.length !== nodes || new Set(ids).size !== nodes)) {
    refuse(instance, `Give each of the ${nodes} nodes an id of its own.`);
  }
  for (let arc = 0; arc < tails.length; arc++) {
    const highest = Math.max(tails[arc], heads[arc]);
    if (highest >= nodes) {
      refuse(
        instance,
        `Arc ${arc} has an end at node ${highest}, but the demands give nodes 0 to ${nodes - 1}.`,
      );
    }
    if (limits[arc] > costs[arc]) {
      const ends = `from ${nodeName(instance, tails[arc])} to ${nodeName(instance, heads[arc])}`;
      refuse(
        instance,
        `The arc ${ends} costs ${costs[arc]}, so it cannot fall by ${limits[arc]}. Lower its limit.`,
      );
    }
  }
  return instance;
}

/** The longest path has at most 10^(digits + 1) units, which a double holds exactly. No unit is zero, even if all times are. */
const units = { digits: 14, shortestPath: 1e-280 };

/**
 * Fastest paths within the maximum distance, and of equally fast ones the cheapest. Times and costs are counted in
 * whole units of a tiny power of ten, so that their sums are exact and 0.1 + 0.2 ties with 0.3.
 */
export function fastestPaths({
  demands,
  tails,
  heads,
  times,
  costs,
  maxDistance = Infinity,
}: UpgradesInstance): ShortestPaths {
  const unitOf = (values: Float64Array): number => {
    const longest = demands.length * values.reduce((most, value) => Math.max(most, value), 0);
    return 10 ** (Math.floor(Math.log10(Math.max(longest, units.shortestPath))) - units.digits);
  };
  const [timeUnit, costUnit] = [unitOf(times), unitOf(costs)];
  return new ShortestPaths({
    nodeCount: demands.length,
    tails,
    heads,
    lengths: times.map((time) => Math.round(time / timeUnit)),
    tolls: costs.map((cost) => Math.round(cost / costUnit)),
    longest: (maxDistance / timeUnit) * (1 + roundingTolerance),
  });
}
