import type { Random } from "../../../run/random.js";
import type { Clustering } from "./clustering.js";
import type { Found } from "./layout.js";
import type { RuinRecreate } from "./ruin-recreate.js";
import { tune } from "./tune.js";

export interface Schedule {
  readonly moves: number;
  /** The first and the last temperature, in units of the mean cost of a client. */
  readonly hot: number;
  readonly cold: number;
  stop?(): boolean;
  /** Called after each accepted move, while the state still lists the clusters that it touched. */
  onAccept?(): void;
}

/** Anneals from the state as it stands. Returns the best feasible layout on the way, if there is one. */
export function anneal(
  state: Clustering,
  moves: RuinRecreate,
  schedule: Schedule,
  random: Random,
): Found | undefined {
  const { rates } = moves;
  const { demands, medians } = state;
  const unitCost = state.total / demands.length || 1;
  const unitRate = unitCost / (demands.reduce((sum, demand) => sum + demand, 0) / demands.length || 1);
  moves.unitCost = unitCost;
  rates.fill(unitRate * (tune.rate0 ?? 3));
  const stages = Math.max(50, Math.min(2000, Math.ceil(schedule.moves / demands.length)));
  const stageMoves = Math.ceil(schedule.moves / stages);
  const speed = Math.min(0.5, Math.max(tune.speed ?? 0.05, 20 / stages));
  const best = { ...state.snapshot(), total: Infinity };
  let violated = 0;
  for (let cluster = 0; cluster < medians.length; cluster++) violated += Number(state.isViolated(cluster));

  for (let stage = 0; stage < stages || (violated > 0 && stage < 1.3 * stages); stage++) {
    if (schedule.stop?.()) break;
    const progress = Math.min(1, stage / stages);
    const temperature = unitCost * schedule.hot * (schedule.cold / schedule.hot) ** progress;
    for (let move = 0; move < stageMoves; move++) {
      if (!moves.attempt(-temperature * Math.log(1 - random.next()))) continue;
      for (let k = 0; k < state.touchedCount; k++) {
        const cluster = state.touched[k];
        if (state.violation(state.excessBefore[cluster], state.medianBefore[cluster]) > 0) violated--;
        if (state.isViolated(cluster)) violated++;
      }
      schedule.onAccept?.();
      state.begin();
      if (violated === 0 && state.total < best.total - 1e-9 * unitCost) {
        best.total = state.total;
        best.medians.set(state.medians);
        best.clusters.set(state.clusters);
      }
    }
    const share = (tune.share ?? 0.07) * Math.max(0, 1 - (progress / (tune.end ?? 0.9)) ** (tune.pow ?? 2));
    for (let cluster = 0; cluster < medians.length; cluster++) {
      rates[cluster] = Math.min(
        1e9 * unitRate,
        Math.max(
          (tune.floor ?? 0.7) * unitRate,
          rates[cluster] *
            (1 +
              (progress < (tune.end ?? 0.9) ? speed : 3 * speed) *
                (Number(state.isViolated(cluster)) - share)),
        ),
      );
    }
  }
  return best.total < Infinity ? best : undefined;
}
