import type { Solver } from "../../../solver/solver.js";
import type { MethodRun } from "../../method-run.js";
import { type CpmpInstance, type CpmpSolution, costFunction } from "../instance.js";
import { Branching } from "./branching.js";
import { Pricing } from "./pricing.js";

/** The parts of the proof that can be switched off, to see what they are worth. */
export interface ProofOptions {
  /** The default is "all": capacity cuts and subset-row cuts. */
  readonly cuts?: "all" | "capacity" | "none";
  /** The default is true. */
  readonly dives?: boolean;
}

/** What all nodes of one proof share. */
export class Workshop {
  readonly instance: CpmpInstance;
  readonly run: MethodRun<CpmpSolution>;
  readonly solver: Solver;
  readonly cuts: ProofOptions["cuts"];
  readonly pricing: Pricing;
  readonly branching: Branching;
  /** The size of a client's dual. */
  readonly scale: number;
  /** When the present spell of work ends, on the run's clock. */
  pauseAt = Infinity;
  /** Set when the solver has failed, which ends the proof but not the run. */
  broken = false;
  /** Branching earns this, and diving spends it. */
  diveCredit: number;
  private dearest: number | undefined;

  constructor(
    instance: CpmpInstance,
    run: MethodRun<CpmpSolution>,
    { solver, multipliers, ...options }: ProofOptions & { solver: Solver; multipliers: Float64Array },
  ) {
    this.instance = instance;
    this.run = run;
    this.solver = solver;
    this.cuts = options.cuts ?? "all";
    this.diveCredit = (options.dives ?? true) ? 0 : -Infinity;
    this.pricing = new Pricing(instance, () => this.paused);
    this.branching = new Branching(instance, run.random);
    this.scale = multipliers.reduce((sum, value) => sum + Math.abs(value), 0) / multipliers.length || 1;
  }

  get paused(): boolean {
    return this.broken || this.run.stopped || this.run.limits.elapsed >= this.pauseAt;
  }

  /** A higher bound than this proves that there is no solution. */
  get ceiling(): number {
    this.dearest ??= 1.01 * dearestSolution(this.instance) + this.scale;
    return this.dearest;
  }
}

/** No solution costs more than this. It takes a pass over all pairs. */
export function dearestSolution(instance: CpmpInstance): number {
  const { space, openingCosts } = instance;
  const cost = costFunction(instance);
  let total = openingCosts.reduce((sum, opening) => sum + Math.max(0, opening), 0);
  for (let client = 0; client < space.clientCount; client++) {
    let worst = 0;
    for (let site = 0; site < space.siteCount; site++) {
      if (cost(client, site) < Infinity) worst = Math.max(worst, cost(client, site));
    }
    total += worst;
  }
  return total;
}
