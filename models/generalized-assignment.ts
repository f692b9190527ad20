// Generalised assignment by Lagrangean relaxation (Fisher, Jaikumar and Van Wassenhove 1986). Without the rows
// "each job is done once", every agent faces a knapsack of its own.
import type { LagrangeanRelaxation } from "matheur";

/** Costs and whole weights are by agent, then by job. */
export interface Assignment {
  readonly costs: readonly (readonly number[])[];
  readonly weights: readonly (readonly number[])[];
  readonly capacities: readonly number[];
}

/** Give this to `solveLagrangeanDual`. A solution lists the agent of each job. */
export function generalizedAssignment(problem: Assignment): LagrangeanRelaxation<number[]> {
  const { costs, weights, capacities } = problem;
  const jobs = [...costs[0].keys()];
  return {
    rows: jobs.map(() => "eq"),
    start: jobs.map((job) => Math.min(...costs.map((row) => row[job]))),
    objectiveStep: costs.flat().every(Number.isInteger) ? 1 : 0,
    solve(prices) {
      const packs = capacities.map((capacity, agent) =>
        knapsack(
          jobs.map((job) => prices[job] - costs[agent][job]),
          weights[agent],
          capacity,
        ),
      );
      return {
        value: prices.reduce((a, b) => a + b, 0) - packs.reduce((total, { profit }) => total + profit, 0),
        slack: jobs.map((job) => 1 - packs.filter(({ items }) => items.includes(job)).length),
        feasible: repair(
          problem,
          packs.map(({ items }) => items),
        ),
      };
    },
  };
}

function knapsack(profits: number[], weights: readonly number[], capacity: number) {
  const best = Array.from({ length: capacity + 1 }, () => ({ profit: 0, items: [] as number[] }));
  for (const [item, gain] of profits.entries()) {
    for (let room = capacity; room >= weights[item]; room--) {
      const { profit, items } = best[room - weights[item]];
      if (profit + gain > best[room].profit) best[room] = { profit: profit + gain, items: [...items, item] };
    }
  }
  return best[capacity];
}

/** A job stays with the cheapest agent that packed it. One that nobody packed goes to the cheapest with room. */
function repair({ costs, weights, capacities }: Assignment, packs: number[][]) {
  const room = [...capacities];
  const agents = [...room.keys()];
  const solution = costs[0].map(() => -1);
  for (const packedOnly of [true, false]) {
    for (const job of solution.keys()) {
      const able = agents.filter(
        (agent) => weights[agent][job] <= room[agent] && (!packedOnly || packs[agent].includes(job)),
      );
      if (solution[job] >= 0 || able.length === 0) continue;
      solution[job] = able.reduce((a, b) => (costs[b][job] < costs[a][job] ? b : a));
      room[solution[job]] -= weights[solution[job]][job];
    }
  }
  if (solution.includes(-1)) return undefined;
  return { solution, objective: solution.reduce((total, agent, job) => total + costs[agent][job], 0) };
}
