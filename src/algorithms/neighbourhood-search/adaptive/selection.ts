import type { Random } from "../../../runtime/random.js";

/** Something that the search can spend a step on: a neighbourhood, or a heuristic that builds a solution. */
export interface Operator {
  readonly name: string;
  /** The share of the model to set free at first, for an operator that has a size. */
  readonly initialSize?: number;
  /** Its claim on the time before anything is learned, beside 1 for most. 0 while it cannot be used. */
  weight(): number;
  /** Works for about so many seconds, and offers what it finds to the search's state. */
  apply(size: number, seconds: number): Attempt;
}

/** What an operator says of its step. */
export interface Attempt {
  /** Whether its subproblem was searched to the end. Missing if it had none. */
  readonly exhausted?: boolean;
  /** Whether it came nearer to a solution, which counts like a win. */
  readonly progressed?: boolean;
}

/** How often an operator ran, and how often it gave a new best solution. */
export interface OperatorStatistics {
  calls: number;
  wins: number;
}

const selectionParameters = {
  /** What is left of an operator's rewards and seconds after each of its own steps. */
  memory: 0.85,
  /** What is left of its seconds after each step of another, so that one which failed early is tried again. */
  forgiveness: 0.995,
  /** Every operator is credited with this reward, won in one step's seconds. */
  priorReward: 0.25,
  /** A size's odds first change by this factor, which falls with each turn of direction. */
  firstFactor: 2,
  leastFactor: 1.2,
  /** A subproblem that is solved in this share of its seconds is too small, and in half of it grows twice over. */
  trivialShare: 0.15,
  /** Far from the optimum even a tiny subproblem wins, so a winner also grows unless it took this share of its seconds. */
  amplyUsedShare: 0.5,
  /** A subproblem that runs out of time costs the most, so sizes fall faster than they rise, by this power. */
  shrinkPower: 1.5,
  smallestSize: 1e-4,
  largestSize: 0.999,
} as const;

/** What searches a subproblem: the solver's own tree, or our bare one. */
export type Engine = "solver" | "bare";

/** An operator with what has been learned of it. */
export class Arm {
  readonly operator: Operator;
  readonly statistics: OperatorStatistics = { calls: 0, wins: 0 };
  /** Discounted sums over its steps. */
  reward = 0;
  seconds = 0;
  steps = 0;
  private readonly sizes: Partial<Record<Engine, Size>> = {};

  constructor(operator: Operator) {
    this.operator = operator;
  }

  /** Each engine has a size of its own, which starts at the other's. */
  sizeFor(engine: Engine): Size {
    const { sizes, operator } = this;
    sizes[engine] ??= new Size((sizes.solver ?? sizes.bare)?.share ?? operator.initialSize ?? 0);
    return sizes[engine];
  }
}

/** How much of the model a neighbourhood sets free. */
export class Size {
  share: number;
  private factor: number = selectionParameters.firstFactor;
  private grew: boolean | undefined;

  constructor(share: number) {
    this.share = share;
  }

  /** Moves the size towards that which the solver just manages. `used` is the share of its seconds that it took. */
  adapt({ exhausted }: Attempt, won: boolean, used: number): void {
    const { trivialShare, amplyUsedShare, shrinkPower, leastFactor, smallestSize, largestSize } =
      selectionParameters;
    if (exhausted === undefined || (won && exhausted && used > amplyUsedShare)) return;
    if (this.grew === !exhausted) this.factor = Math.max(leastFactor, this.factor ** 0.7);
    this.grew = exhausted;
    const power = exhausted ? (used < trivialShare / 2 ? 2 : 1) : won ? -0.5 : -shrinkPower;
    const odds = (this.share / (1 - this.share)) * this.factor ** power;
    this.share = Math.min(largestSize, Math.max(smallestSize, odds / (1 + odds)));
  }
}

/** Adaptive operator selection: each operator gets time in proportion to its recent reward per second. */
export class Selection {
  readonly arms: readonly Arm[];
  private readonly random: Random;

  constructor(operators: readonly Operator[], random: Random) {
    this.arms = operators.map((operator) => new Arm(operator));
    this.random = random;
  }

  /** Nothing if no operator can be used. A step is meant to take `stepSeconds`. */
  choose(stepSeconds: number): Arm | undefined {
    const { priorReward, trivialShare } = selectionParameters;
    let chosen: Arm | undefined;
    let total = 0;
    for (const arm of this.arms) {
      const weight = arm.operator.weight();
      if (weight === Infinity) return arm;
      const rate = (arm.reward + priorReward * weight) / (arm.seconds + stepSeconds);
      const meanSeconds = (arm.seconds + trivialShare * stepSeconds) / (arm.steps + 1);
      const chance = weight > 0 ? rate / Math.max(meanSeconds, trivialShare * stepSeconds) : 0;
      total += chance;
      if (this.random.next() * total < chance) chosen = arm;
    }
    return chosen;
  }

  /** A reward of 1 stands for a win of the usual worth. */
  reward(chosen: Arm, reward: number, seconds: number): void {
    const { memory, forgiveness } = selectionParameters;
    for (const arm of this.arms) {
      const kept = arm === chosen ? memory : forgiveness;
      arm.reward *= kept;
      arm.seconds *= kept;
      arm.steps *= kept;
    }
    chosen.reward += reward;
    chosen.seconds += seconds;
    chosen.steps++;
    chosen.statistics.calls++;
  }
}
