import { zeroTolerance } from "../../../runtime/tolerances.js";
import type { NumberedMode } from "../timing.js";
import type { PartialSchedule } from "./cutsets.js";
import type { Network } from "./network.js";
import { Profile } from "./profile.js";

/** A bound on the makespan, by bisection on the deadlines that the destructive test of an empty schedule rules out. */
export function quickBound(network: Network): number {
  const count = network.order.length;
  const destructiveBound = new DestructiveBound(network);
  const profile = new Profile(network.capacities, 0);
  const left = Float64Array.from(network.budgets);
  const empty = { sequence: [], cutset: 0, now: 0, modes: [], finishes: new Float64Array(count), left };
  let low = network.criticalPath;
  let high = network.horizon;
  while (low < high) {
    const deadline = Math.floor((low + high) / 2);
    if (destructiveBound.assess(empty, new Uint8Array(count), profile, deadline) > deadline)
      low = deadline + 1;
    else high = deadline;
  }
  return low;
}

/**
 * What the unscheduled activities need at the least if the project is to meet a deadline.
 *
 * Besides time, a mode consumes resources: each budget, the work that each renewable resource can do until the deadline,
 * and sums of these, which show when no mode is cheap in all respects at once. Only modes that can still finish in time
 * count towards an activity's least consumption.
 */
export class DestructiveBound {
  private readonly network: Network;
  /** By sum, the weight of each plain resource in it. */
  private readonly mixes: number[][];
  /** By activity, at `mode.index * resources + resource`. */
  private readonly consumptions: Float64Array[];
  /** At `activity * resources + resource`. */
  private readonly least: Float64Array;
  /** By resource, what remains after every activity's least consumption. */
  private readonly slack: Float64Array;
  /** By activity, its earliest finish. */
  private readonly finishes: Float64Array;
  private deadline = 0;
  /** Some activity must start by this time, and none starts before the next one does. */
  private latestNextStart = 0;

  constructor(network: Network) {
    const { modes, budgets, capacities } = network;
    const plain = ({ costs, demands, duration }: NumberedMode): number[] => [
      ...costs,
      ...demands.map((units) => units * duration),
    ];
    const spreads = [...budgets, ...capacities].map((_, k) =>
      modes.reduce((total, list) => {
        const amounts = list.map((mode) => plain(mode)[k]);
        return total + Math.max(...amounts) - Math.min(...amounts);
      }, 0),
    );
    const mix = (from: number, to: number): number[] =>
      spreads.map((spread, k) => (k >= from && k < to && spread > 0 ? 1 / spread : 0));
    this.network = network;
    this.mixes = [
      ...(budgets.length > 1 ? [mix(0, budgets.length)] : []),
      ...(capacities.length > 1 ? [mix(budgets.length, spreads.length)] : []),
      ...(budgets.length > 0 && capacities.length > 0 ? [mix(0, spreads.length)] : []),
    ];
    const resources = spreads.length + this.mixes.length;
    this.consumptions = modes.map((list) => {
      const consumptions = new Float64Array(resources * (1 + Math.max(...list.map(({ index }) => index))));
      for (const mode of list) {
        consumptions.set(plain(mode), mode.index * resources);
        this.addMixes(consumptions.subarray(mode.index * resources, (mode.index + 1) * resources));
      }
      return consumptions;
    });
    this.least = new Float64Array(modes.length * resources);
    this.slack = new Float64Array(resources);
    this.finishes = new Float64Array(modes.length);
  }

  /** A bound on the makespan of the completions that meet the deadline; `Infinity` if there can be none. */
  assess(partial: PartialSchedule, isScheduled: Uint8Array, profile: Profile, deadline: number): number {
    const { order, predecessors, modes, tails } = this.network;
    const { least, slack, finishes } = this;
    const resources = slack.length;
    this.deadline = deadline;
    this.latestNextStart = Infinity;
    this.resetSlack(partial);
    let bound = 0;
    for (const activity of order) {
      if (isScheduled[activity]) {
        finishes[activity] = partial.finishes[activity];
        bound = Math.max(bound, finishes[activity] + tails[activity]);
        continue;
      }
      let ready = partial.now;
      for (const before of predecessors[activity]) if (finishes[before] > ready) ready = finishes[before];
      const consumptions = this.consumptions[activity];
      const due = deadline - tails[activity];
      let finish = Infinity;
      for (const mode of modes[activity]) {
        if (ready + mode.duration > due) break;
        const end = profile.earliest(ready, mode) + mode.duration;
        if (end > due) continue;
        for (let k = 0; k < resources; k++) {
          const consumption = consumptions[mode.index * resources + k];
          if (finish === Infinity || consumption < least[activity * resources + k])
            least[activity * resources + k] = consumption;
        }
        if (end < finish) finish = end;
        this.latestNextStart = Math.min(this.latestNextStart, due - modes[activity][0].duration);
      }
      if (finish === Infinity) return Infinity;
      for (let k = 0; k < resources; k++) slack[k] -= least[activity * resources + k];
      finishes[activity] = finish;
      bound = Math.max(bound, finish + tails[activity]);
    }
    for (let k = 0; k < resources; k++) if (slack[k] < 0) return Infinity;
    return bound;
  }

  /** Whether the partial schedule that was assessed last can go on with this activity, mode and start. */
  allows(activity: number, mode: NumberedMode, start: number): boolean {
    const { least, slack } = this;
    if (start > this.latestNextStart || start + mode.duration + this.network.tails[activity] > this.deadline)
      return false;
    for (let k = 0; k < slack.length; k++) {
      if (
        this.consumptions[activity][mode.index * slack.length + k] - least[activity * slack.length + k] >
        slack[k]
      )
        return false;
    }
    return true;
  }

  private resetSlack({ sequence, modes, finishes, left, now }: PartialSchedule): void {
    const { slack } = this;
    const { capacities } = this.network;
    for (let k = 0; k < left.length; k++) slack[k] = left[k];
    for (let k = 0; k < capacities.length; k++) {
      let work = capacities[k] * (this.deadline - now);
      for (const activity of sequence) {
        if (finishes[activity] > now) work -= modes[activity].demands[k] * (finishes[activity] - now);
      }
      slack[left.length + k] = work;
    }
    this.addMixes(slack);
    // The sums are rounded, and so are amounts of work beyond 2⁵³.
    for (let k = 0; k < slack.length; k++) slack[k] += zeroTolerance * Math.abs(slack[k]);
  }

  /** Fills in the sums after the plain resources. */
  private addMixes(resources: Float64Array): void {
    for (let m = 0; m < this.mixes.length; m++) {
      const weights = this.mixes[m];
      let total = 0;
      for (let k = 0; k < weights.length; k++) total += weights[k] * resources[k];
      resources[weights.length + m] = total;
    }
  }
}
