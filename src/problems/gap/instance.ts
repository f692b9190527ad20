import { z } from "zod";
import { amountRange, costRange, flatRows, numberRows } from "../../io/flat-rows.js";

/** Jobs to give to agents. A pair of an agent and a job is an arc, numbered `agent * jobs + job`. */
export interface GapInstance {
  readonly agents: number;
  readonly jobs: number;
  /** By arc. */
  readonly costs: Float64Array;
  /** By arc. */
  readonly weights: Float64Array;
  /** By agent. */
  readonly capacities: Float64Array;
  /** Whether the costs are profits. */
  readonly maximize: boolean;
}

/** The agent of each job. */
export const gapSolution = z.object({ assignment: z.array(z.int()) });
export type GapSolution = z.output<typeof gapSolution>;

export const maximize = z.boolean().default(false).describe("take the costs as profits, and maximise");

export const gapInput = z.strictObject({
  /** A row for each agent and a column for each job. */
  costs: numberRows(costRange),
  /** Likewise. A weight above the agent's capacity forbids the pair. */
  weights: numberRows(amountRange),
  /** By agent. */
  capacities: numberRows(amountRange).element,
  maximize,
});

export function createGap(input: z.output<typeof gapInput>): GapInstance {
  const agents = input.capacities.length;
  const jobs = input.costs[0].length;
  const shape = { rows: [agents, "agent"], columns: [jobs, "job"] } as const;
  return {
    agents,
    jobs,
    costs: flatRows("costs", input.costs, shape),
    weights: flatRows("weights", input.weights, shape),
    capacities: Float64Array.from(input.capacities),
    maximize: input.maximize,
  };
}

/** The most that each agent takes: its capacity, and a hair more so that 0.1 + 0.2 fits into 0.3. */
export function loadLimits({ capacities, weights }: GapInstance): Float64Array {
  const whole = weights.every(Number.isInteger);
  return capacities.map((capacity) => (whole ? Math.floor(capacity) : capacity * (1 + 1e-9)));
}
