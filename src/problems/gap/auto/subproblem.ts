import { type DualFunction, Knapsack } from "matheur/algorithms";
import { type GapInstance, loadLimits } from "../instance.js";

/** An instance turned to minimisation, with what all its subproblems share. */
export interface Minimization {
  readonly agents: number;
  readonly jobs: number;
  readonly costs: Float64Array;
  readonly weights: Float64Array;
  readonly limits: Float64Array;
  readonly knapsack: Knapsack;
}

export function asMinimization(instance: GapInstance): Minimization {
  const costs = instance.maximize ? instance.costs.map((cost) => -cost) : instance.costs;
  return { ...instance, costs, limits: loadLimits(instance), knapsack: new Knapsack(instance.jobs) };
}

/** The jobs whose agent is decided. */
interface Settled {
  /** −1 for a free job. */
  readonly assignment: Int32Array;
  /** What is left of each agent's capacity. */
  readonly room: Float64Array;
  cost: number;
}

/**
 * The problem over some of its arcs, and its Lagrangean function. Relaxing the rows that give each free job one agent
 * leaves a knapsack for each agent: L(λ) = settled cost + Σⱼ λⱼ − Σᵢ max {Σⱼ (λⱼ − cᵢⱼ) xᵢⱼ : Σⱼ wᵢⱼ xᵢⱼ ≤ roomᵢ}.
 */
export class GapSubproblem implements DualFunction {
  /** The free jobs. Multiplier k belongs to `free[k]`. */
  readonly free: Int32Array;
  /** The arcs of the free jobs, ascending. Those of agent i are at positions `starts[i]` to `starts[i + 1]`. */
  readonly arcs: Int32Array;
  readonly starts: Int32Array;
  /** By position in `arcs`, the place of the arc's job in `free`. */
  readonly rows: Int32Array;
  /** An optimal solution of the subproblem, once the knapsacks have happened to take every job once. */
  solution: number[] | undefined;
  private readonly space: Minimization;
  private readonly settled: Settled;

  /** The whole problem; nothing if it is plainly infeasible. */
  static whole(space: Minimization): GapSubproblem | undefined {
    const settled = { assignment: new Int32Array(space.jobs).fill(-1), room: space.limits.slice(), cost: 0 };
    const arcs = settle(
      space,
      settled,
      new Int32Array(space.costs.length).map((_, arc) => arc),
    );
    return arcs && new GapSubproblem(space, settled, arcs);
  }

  private constructor(space: Minimization, settled: Settled, arcs: Int32Array) {
    const { agents, jobs } = space;
    this.space = space;
    this.settled = settled;
    this.arcs = arcs;
    const rowOf = new Int32Array(jobs);
    const free: number[] = [];
    for (let job = 0; job < jobs; job++) if (settled.assignment[job] < 0) rowOf[job] = free.push(job) - 1;
    this.free = Int32Array.from(free);
    this.rows = new Int32Array(arcs.length);
    this.starts = new Int32Array(agents + 1);
    for (let agent = 0, at = 0; agent < agents; agent++) {
      for (; at < arcs.length && arcs[at] < (agent + 1) * jobs; at++)
        this.rows[at] = rowOf[arcs[at] - agent * jobs];
      this.starts[agent + 1] = at;
    }
  }

  /** The subproblem over the arcs at the positions that pass; nothing if it is plainly infeasible. */
  restrict(keep: (position: number) => boolean): GapSubproblem | undefined {
    const { assignment, room, cost } = this.settled;
    const settled = { assignment: assignment.slice(), room: room.slice(), cost };
    const kept = new Int32Array(this.arcs.length);
    let count = 0;
    for (let at = 0; at < kept.length; at++) if (keep(at)) kept[count++] = this.arcs[at];
    const arcs = settle(this.space, settled, kept.subarray(0, count));
    return arcs && new GapSubproblem(this.space, settled, arcs);
  }

  evaluate(multipliers: Float64Array, subgradient: Float64Array): number {
    const { agents, knapsack } = this.space;
    let value = this.settled.cost;
    for (let row = 0; row < multipliers.length; row++) value += multipliers[row];
    subgradient.fill(1);
    for (let agent = 0; agent < agents; agent++) {
      value -= this.pack(agent, multipliers);
      for (let k = 0; k < knapsack.packedCount; k++) subgradient[this.rows[knapsack.packed[k]]]--;
    }
    let row = 0;
    while (row < subgradient.length && subgradient[row] === 0) row++;
    if (row === subgradient.length) this.solution = this.packedAssignment(multipliers);
    return value;
  }

  /**
   * By position in `arcs`, how far L(λ) rises if the arc is used: its agent must pack the job, and no other agent may.
   * Any rise beyond `enough` may be understated, though never to below `enough`. So may those of the agents that
   * are left once `proceed` says no.
   */
  penalties(multipliers: Float64Array, enough: number, proceed = (): boolean => true): Float64Array {
    const { agents, costs, weights, knapsack } = this.space;
    const { arcs, rows, starts } = this;
    const penalties = new Float64Array(arcs.length);
    const isPacked = new Uint8Array(arcs.length);
    const lossWithout = new Float64Array(multipliers.length);
    for (let agent = 0; agent < agents && proceed(); agent++) {
      const best = this.pack(agent, multipliers);
      const { price } = knapsack;
      for (const at of knapsack.packed.slice(0, knapsack.packedCount)) {
        const loss = Math.max(0, best - this.pack(agent, multipliers, at));
        lossWithout[rows[at]] += loss;
        penalties[at] = -loss;
        isPacked[at] = 1;
      }
      let linearBound = price * this.settled.room[agent];
      for (let at = starts[agent]; at < starts[agent + 1]; at++) {
        linearBound += Math.max(0, multipliers[rows[at]] - costs[arcs[at]] - price * weights[arcs[at]]);
      }
      for (let at = starts[agent]; at < starts[agent + 1]; at++) {
        if (isPacked[at]) continue;
        const profit = multipliers[rows[at]] - costs[arcs[at]];
        const weight = weights[arcs[at]];
        // The knapsack's linear relaxation rules out most arcs without a solve (Dembo and Hammer).
        const atLeast = Math.max(-profit, best - linearBound - Math.min(0, profit - price * weight));
        penalties[at] =
          atLeast > enough ? atLeast : Math.max(0, best - profit - this.pack(agent, multipliers, at, weight));
      }
    }
    for (let at = 0; at < arcs.length; at++) penalties[at] += lossWithout[rows[at]];
    return penalties;
  }

  /** A bound on an agent's best profit, without the arc at `except` and with `reserved` less room. */
  private pack(agent: number, multipliers: Float64Array, except = -1, reserved = 0): number {
    const { costs, weights, knapsack } = this.space;
    const { arcs, rows } = this;
    knapsack.clear();
    for (let at = this.starts[agent], end = this.starts[agent + 1]; at < end; at++) {
      if (at !== except) knapsack.add(at, multipliers[rows[at]] - costs[arcs[at]], weights[arcs[at]]);
    }
    knapsack.solve(this.settled.room[agent] - reserved);
    return knapsack.upperBound;
  }

  private packedAssignment(multipliers: Float64Array): number[] {
    const { agents, knapsack } = this.space;
    const assignment = Array.from(this.settled.assignment);
    for (let agent = 0; agent < agents; agent++) {
      this.pack(agent, multipliers);
      for (let k = 0; k < knapsack.packedCount; k++)
        assignment[this.free[this.rows[knapsack.packed[k]]]] = agent;
    }
    return assignment;
  }
}

/**
 * Settles each job that has one arc and drops each arc that no longer fits, until neither happens. Works in place, and
 * returns the arcs that remain, or nothing if a job has none.
 */
function settle(
  { jobs, costs, weights }: Minimization,
  settled: Settled,
  arcs: Int32Array,
): Int32Array | undefined {
  const { assignment, room } = settled;
  const choices = new Int32Array(jobs);
  for (const arc of arcs) choices[arc % jobs]++;
  for (let job = 0; job < jobs; job++) if (assignment[job] < 0 && choices[job] === 0) return undefined;
  let count = arcs.length;
  for (let before = -1; count !== before; ) {
    before = count;
    count = 0;
    for (let at = 0; at < before; at++) {
      const arc = arcs[at];
      const job = arc % jobs;
      const agent = (arc - job) / jobs;
      if (weights[arc] > room[agent]) {
        if (--choices[job] === 0) return undefined;
      } else if (choices[job] === 1) {
        assignment[job] = agent;
        room[agent] -= weights[arc];
        settled.cost += costs[arc];
      } else {
        arcs[count++] = arc;
      }
    }
  }
  return arcs.subarray(0, count);
}
