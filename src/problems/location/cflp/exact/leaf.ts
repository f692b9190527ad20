import { indices } from "../../../../collections/arrays.js";
import { tabulate } from "../../../../geometry/space.js";
import type { Run } from "../../../../runtime/run.js";
import {
  type CpmpInstance,
  type CpmpRelaxation,
  closed,
  InnerRun,
  leastImprovement,
  opened,
  Prover,
  subInstance,
  type TimeBudget,
} from "../../cpmp/index.js";
import { type CflpInstance, withFixedCount } from "../instance.js";

const tuning = {
  /** A leaf's tree works on this many nodes before the leaf queues again, at its new bound. */
  nodesPerTurn: 5,
  /** With more pairs than this, none is ruled out, since that takes a matrix. */
  mostPairs: 2e6,
};

/** The proof of one leaf, and the whole instance's number of each of its sites. */
interface LeafProof {
  readonly run: InnerRun;
  readonly prover: Prover;
  readonly sites: Int32Array;
}

/** With its open sites chosen, the problem is a CPMP in which all are required, and the CPMP's prover settles it. */
export class Leaf {
  private readonly instance: CflpInstance;
  private readonly medians: readonly number[];
  private readonly multipliers: Float64Array;
  private proof: LeafProof | undefined;

  constructor(instance: CflpInstance, medians: readonly number[], multipliers: Float64Array) {
    this.instance = instance;
    this.medians = medians;
    this.multipliers = multipliers;
  }

  /** Takes a turn, and offers what it finds. Returns the leaf's bound, or `Infinity` once it holds nothing better. */
  async work(budget: TimeBudget, relaxation: CpmpRelaxation, bound: number): Promise<number> {
    const outer = budget.run;
    this.proof ??= this.createProof(budget, relaxation);
    if (!this.proof) return Infinity;
    const { run, prover, sites } = this.proof;
    // The prover takes the best solution's objective as its cutoff, and never looks at the solution itself.
    if (outer.best) run.record(outer.best, outer.objective);
    run.tighten(bound);
    const done = await prover.work(budget.pauseAt - outer.limits.elapsed, tuning.nodesPerTurn);
    if (run.best && run.objective < outer.objective) {
      const assignment = run.best.assignment.map((site) => sites[site]);
      outer.offer({ medians: this.medians.toSorted((a, b) => a - b), assignment });
    }
    if (prover.broken) budget.fail({ stoppedBy: "finished" });
    return done ? Infinity : run.bound;
  }

  private createProof({ run: outer }: TimeBudget, relaxation: CpmpRelaxation): LeafProof | undefined {
    const { instance, medians, multipliers } = this;
    const isSmall = instance.space.clientCount * medians.length <= tuning.mostPairs;
    const fixed = isSmall
      ? this.reduce(relaxation, outer)
      : { ...withFixedCount(instance, medians.length), mustOpen: medians };
    if (!fixed) return undefined;
    const run = new InnerRun(fixed, outer, { ...outer.limits.nested(), seed: outer.seed });
    const sites = isSmall ? Int32Array.from(medians) : indices(instance.space.siteCount);
    return { run, prover: new Prover(fixed, run, multipliers), sites };
  }

  /** The instance of the open sites and the pairs that pass the reduced-cost test; nothing if a client has none left. */
  private reduce(relaxation: CpmpRelaxation, run: Run<unknown>): CpmpInstance | undefined {
    const { instance, medians, multipliers } = this;
    relaxation.siteStates.fill(closed);
    for (const site of medians) relaxation.siteStates[site] = opened;
    if (relaxation.selection) relaxation.selection.range = instance.openRange;
    const bound = relaxation.evaluate(
      multipliers,
      multipliers.slice(),
      new Float64Array(relaxation.primalSize),
    );
    if (run.prunes(bound)) return undefined;

    const gap = run.objective - leastImprovement(run) - bound;
    const [clients, sites] = [indices(instance.space.clientCount), Int32Array.from(medians)];
    const space = tabulate(instance.space, clients, sites);
    const selfServed = new Set(instance.selfService ? medians : []);
    const isServed = new Uint8Array(clients.length);
    for (const [k, site] of medians.entries()) {
      for (const [client, penalty] of relaxation.servicePenalties(site, multipliers).entries()) {
        const at = client * sites.length + k;
        if (selfServed.has(client) ? client !== site : penalty > gap) space.values[at] = Infinity;
        if (space.values[at] < Infinity) isServed[client] = 1;
      }
    }
    if (isServed.includes(0)) return undefined;
    return {
      ...subInstance(instance, clients, sites, sites.length),
      space,
      selfService: false,
      mustOpen: [...sites.keys()],
    };
  }
}
