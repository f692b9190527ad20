import { stepOptions } from "../../../../../algorithms/neighbourhood-search/model-search.js";
import {
  type ReducedModel,
  sizeReduction,
} from "../../../../../algorithms/neighbourhood-search/size-reduction.js";
import { total } from "../../../../../collections/arrays.js";
import { buildAssignment } from "../../formulations/assignment.js";
import type { CpmpSolution } from "../../instance.js";
import { Allocation } from "../parts/allocation.js";
import { beats, type HeuristicContext, type Plan } from "../parts/context.js";
import { improveByExchanges, relieveOverloads } from "../parts/exchanges.js";
import { assignByPrices } from "./auction.js";

/** HiGHS gets through no larger assignment model in a useful time. Without the auction, only memory sets a limit. */
const mostPairs = { withAuction: 250_000, alone: 2_500_000 };
const mostListEntries = 20_000_000;
const mostDoublings = 4;
/** An auction that leaves more than this share of the demand as overload had too few medians to choose from. */
const repairableShare = 0.005;

interface AssignmentRule {
  /** Whether an auction comes before the solver. */
  readonly auction: boolean;
  /** How many of its nearest medians a client may go to, at first. */
  readonly nearest: number;
  readonly gap: number;
  /** For one set of medians. */
  readonly seconds: number;
}

/**
 * Solves the assignment models of Gnägi and Baumann (2021), doubling the lists of nearest medians while a model is
 * infeasible. The auction's repaired assignment is the solver's start. It stands alone where it is already within the
 * gap, where the model is too large, and from the first time that the solver runs out of its time.
 */
export function assigner(
  context: HeuristicContext,
  rule: AssignmentRule,
): (medians: readonly number[]) => Promise<Plan | undefined> {
  const { run, clientCount, instance } = context;
  let solverKeepsUp = true;
  /** Medians move little between two calls, so an auction begins with the lists that the last one needed. */
  let doublings = 0;
  const counts = { byAuction: 0, bySolver: 0 };
  const largest = rule.auction ? mostPairs.withAuction : mostPairs.alone;
  run.details.assignments = counts;
  return async (medians) => {
    const relaxed = rule.auction
      ? bidAndRepair(context, medians, rule.nearest, doublings)
      : { bound: 0, doublings };
    doublings = relaxed.doublings;
    let best = relaxed.plan;
    context.keep(best);
    const isWithinGap = best && best.objective - relaxed.bound <= rule.gap * best.objective;
    if (
      best &&
      (isWithinGap || !solverKeepsUp || clientCount * Math.min(rule.nearest, instance.p) > largest)
    ) {
      counts.byAuction++;
      return best;
    }

    const build = (level: number): ReducedModel<CpmpSolution> | undefined => {
      const width = Math.min(rule.nearest * 2 ** level, instance.p);
      if (clientCount * width > largest || (level > 0 && rule.nearest * 2 ** (level - 1) >= instance.p))
        return undefined;
      if (level === 0) counts.bySolver++;
      const { model, decode, encode } = buildAssignment(
        instance,
        medians,
        nearPairs(new Allocation(context, medians, width)),
      );
      return { model, start: best && encode?.(best.solution), read: ({ columns }) => decode(columns) };
    };
    const { stoppedBy, message, details } = await sizeReduction(build, {
      ...stepOptions(run, { stepTimeLimit: rule.seconds }),
      solver: await run.loadSolver(),
      gap: rule.gap,
      onSolution(solution) {
        const plan = context.scoreIfFits(solution);
        if (beats(plan, best)) best = plan;
        context.keep(plan);
      },
    });
    Object.assign(run.details, details);
    if (stoppedBy === "memory") run.halt(stoppedBy, message);
    if (stoppedBy === "time-limit") solverKeepsUp = false;
    return best;
  };
}

function bidAndRepair(
  context: HeuristicContext,
  medians: readonly number[],
  nearest: number,
  firstDoublings: number,
): { plan?: Plan; bound: number; doublings: number } {
  const { demands, openingCosts } = context.instance;
  const repairable = repairableShare * total(demands);
  for (let doublings = firstDoublings; ; doublings++) {
    const width = nearest * 2 ** doublings;
    const allocation = new Allocation(context, medians, width);
    const bound = medians.reduce((sum, site) => sum + openingCosts[site], assignByPrices(allocation));
    const overload = allocation.room.reduce((sum, room) => sum + Math.max(0, -room), 0);
    const widest =
      width >= medians.length || doublings === mostDoublings || 2 * width * demands.length > mostListEntries;
    if (overload > repairable && !widest && !context.run.stopped) continue;
    relieveOverloads(allocation);
    return {
      plan: improveByExchanges(allocation, { transfers: true, swaps: true }).plan(),
      bound,
      doublings,
    };
  }
}

function nearPairs({ clusterOf, medians, width, nearClusters }: Allocation): [number, number][] {
  const pairs: [number, number][] = [];
  for (const [client, own] of clusterOf.entries()) {
    for (const cluster of own >= 0 ? [own] : nearClusters.subarray(client * width, (client + 1) * width)) {
      if (cluster >= 0) pairs.push([client, medians[cluster]]);
    }
  }
  return pairs;
}
