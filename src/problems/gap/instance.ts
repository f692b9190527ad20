import { InputError, z } from "matheur";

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

/** Doubles hold whole numbers exactly up to 9e15. */
const magnitude = 1e15;
export const costRange = { lowest: -magnitude, highest: magnitude };
export const amountRange = { lowest: 0, highest: magnitude };

const costs = z.array(z.number().min(-magnitude).max(magnitude)).min(1);
const amounts = z.array(z.number().min(0).max(magnitude)).min(1);

export const maximize = z.boolean().default(false).describe("take the costs as profits, and maximise");

export const gapInput = z.strictObject({
  /** A row for each agent and a column for each job. */
  costs: z.array(costs).min(1),
  /** Likewise. A weight above the agent's capacity forbids the pair. */
  weights: z.array(amounts).min(1),
  /** By agent. */
  capacities: amounts,
  maximize,
});

export function createGap(input: z.output<typeof gapInput>): GapInstance {
  const agents = input.capacities.length;
  const jobs = input.costs[0].length;
  const byArc = (name: "costs" | "weights"): Float64Array => {
    const rows = input[name];
    const short = rows.findIndex((row) => row.length !== jobs);
    if (rows.length === agents && short < 0) return Float64Array.from(rows.flat());
    throw new InputError(
      rows.length === agents
        ? `"${name}[${short}]" has ${rows[short].length} entries. Give ${jobs}, one for each job.`
        : `"${name}" has ${rows.length} entries. Give ${agents}, one for each agent.`,
    );
  };
  return {
    agents,
    jobs,
    costs: byArc("costs"),
    weights: byArc("weights"),
    capacities: Float64Array.from(input.capacities),
    maximize: input.maximize,
  };
}

/** The relative error that a sum of fractional weights may gather. */
const roundingSlack = 1e-9;

/** The most that each agent takes: its capacity, and a hair more so that 0.1 + 0.2 fits into 0.3. */
export function loadLimits({ capacities, weights }: GapInstance): Float64Array {
  const whole = weights.every(Number.isInteger);
  return capacities.map((capacity) => (whole ? Math.floor(capacity) : capacity * (1 + roundingSlack)));
}
