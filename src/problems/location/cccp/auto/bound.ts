import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { gatherPoints, pointSpace } from "../../../../geometry/space.js";
import type { Run } from "../../../../runtime/run.js";
import { ascend, type CpmpInstance, CpmpRelaxation, firstMultipliers } from "../../cpmp/index.js";
import { pointSetOf } from "../clusters.js";
import type { CccpInstance, CccpSolution } from "../instance.js";
import { BoxProof } from "./box-proof.js";

const tuning = {
  /** The multipliers are first found with at most this many trial centres for each cluster. */
  centresPerCluster: 16,
  /** After the first round, a trial centre is dropped if it is open by less than this. */
  leastShare: 1e-4,
  /** μ is set above the p-th best trial centre's worth by this share of a cluster's cost, which saves much lowering. */
  margin: 0.01,
  mostRounds: 12,
  /** The ascent from a guess, and the step factor of later rounds, which go on from the last multipliers. */
  steps: { factor: 0.02, patience: 5, leastFactor: 2e-4 },
  laterFactor: 0.01,
  /** In shares of the time. A proof over boxes that is cut short gives nothing, so it may run over. */
  deadlines: { firstAscent: 0.4, lastRound: 0.7, laterAscent: 0.8, proof: 2 },
};

export const lagrangeanBound = defineMethod({
  summary:
    "The Lagrangean relaxation with centres anywhere in the plane; in more dimensions, half that of the CPMP",
  parameters: z.object({}),
  run(instance: CccpInstance, run: MethodRun<CccpSolution>) {
    raiseBound(
      instance,
      run,
      Math.max(1, Math.min(tuning.mostRounds, run.limits.iterations)),
      run.limits.remaining,
    );
  },
});

/**
 * If no cluster C within the capacity, with its centre anywhere, has Σ λᵢ − cost(C) above μ, then every solution costs
 * at least Σ λᵢ − pμ. Each round finds λ and μ for some trial centres, lowers λ until they hold for the whole plane, and
 * adds the places where they did not to the trial centres.
 */
export function raiseBound(instance: CccpInstance, run: Run<unknown>, rounds: number, seconds: number): void {
  const { space, p } = instance;
  const { limits } = run;
  const began = limits.elapsed;
  const late = (share: number): boolean =>
    run.stopped || (!limits.repeatable && limits.elapsed > began + share * seconds);
  run.tighten(0);
  const { steps, deadlines } = tuning;
  if (space.dimension > 2) {
    // The member nearest to the centroid serves a cluster for at most twice the centroid's cost.
    const stop = ({ value }: { value: number }): boolean => {
      run.tighten(value / 2);
      return late(1);
    };
    ascend(new CpmpRelaxation(instance), firstMultipliers(instance), { ...steps, stop });
    return;
  }
  const pointSet = pointSetOf(instance);
  let centres = [
    ...gatherPoints(
      space.clients,
      space.dimension,
      run.random.sample(space.clientCount, tuning.centresPerCluster * p),
    ),
  ];
  let multipliers: Float64Array | undefined;
  for (let round = 0; round < rounds && (round === 0 || !late(deadlines.lastRound)); round++) {
    const discrete = withSites(instance, Float64Array.from(centres));
    const relaxation = new CpmpRelaxation(discrete);
    const stop = (): boolean => late(round === 0 ? deadlines.firstAscent : deadlines.laterAscent);
    const ascent = ascend(relaxation, multipliers ?? firstMultipliers(discrete), {
      ...steps,
      factor: round === 0 ? steps.factor : tuning.laterFactor,
      stop,
    });
    multipliers = ascent.multipliers;
    const value = relaxation.evaluate(multipliers, ascent.subgradient, ascent.primal);
    const worth = Math.max(0, relaxation.threshold) + (tuning.margin * Math.max(0, value)) / p;
    const proof = new BoxProof(pointSet, multipliers.slice(), worth);
    if (!proof.cover(() => late(deadlines.proof))) return;
    run.tighten(proof.bound);
    if (proof.violations.length === 0) return;
    const used = (at: number): boolean =>
      round === 0 || ascent.average[Math.floor(at / space.dimension)] >= tuning.leastShare;
    centres = centres.filter((_, at) => used(at)).concat(proof.violations);
  }
}

function withSites(instance: CccpInstance, sites: Float64Array): CpmpInstance {
  const space = pointSpace("euclidean", instance.space.dimension, instance.space.clients, sites);
  const capacities = new Float64Array(space.siteCount).fill(instance.capacities[0]);
  return {
    ...instance,
    space,
    capacities,
    openingCosts: new Float64Array(space.siteCount),
    sameSites: false,
    selfService: false,
  };
}
