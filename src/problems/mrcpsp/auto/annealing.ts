import { acceptanceThreshold, geometricCooling } from "../../../algorithms/local-search/annealing.js";
import { total } from "../../../collections/arrays.js";
import type { MethodRun } from "../../../framework/method-run.js";
import type { Schedule } from "../instance.js";
import type { NumberedMode } from "../timing.js";
import { type Network, scheduleOf } from "./network.js";
import { Profile } from "./profile.js";

const tuning = {
  /** Moves between two reversals of time. */
  movesPerTurn: 50,
  /** The first temperature, in mean shortest durations, and the factor by which a cooling lowers it. */
  initialTemperature: 0.2,
  cooling: 4,
  /** The share of the moves that change a mode, and of those the shares that keep their place and that change two. */
  modeMoves: 0.5,
  inPlace: 0.5,
  doubleChanges: 0.3,
  /** Further changes of mode that may be tried to restore the budgets. */
  repairTries: 30,
  /** While the budgets are not met, the chance that a move which overspends further is kept. */
  stepBack: 0.05,
  /** How much the mean finish counts beside the makespan. */
  slopeWeight: 0.3,
};

/**
 * Simulated annealing on a list of the activities and their modes, read by the serial scheduling scheme. Every few
 * moves the search turns time round, which packs the schedule towards its other end and never lengthens it.
 */
export class ListAnnealing {
  private readonly network: Network;
  private readonly run: MethodRun<Schedule>;
  private readonly profile: Profile;
  private readonly list: number[];
  private readonly modes: NumberedMode[];
  /** The activities that have a choice of modes. */
  private readonly flexible: number[];
  /** By budget, what the modes leave of it. */
  private readonly left: Float64Array;
  /** The modes that the current move has replaced, and their activities. */
  private readonly replaced: NumberedMode[] = [];
  private readonly changed: number[] = [];
  /** By activity, in the current direction of time. */
  private readonly finishes: Float64Array;
  private backwards = false;

  constructor(network: Network, run: MethodRun<Schedule>) {
    this.network = network;
    this.run = run;
    this.profile = new Profile(network.capacities, network.order.length);
    const { tails, shortest, order, budgets } = network;
    this.list = order.toSorted((a, b) => tails[b] + shortest[b] - tails[a] - shortest[a]);
    const share = ({ costs }: NumberedMode): number =>
      costs.reduce((total, cost, k) => total + cost / (budgets[k] + 1), 0);
    this.modes = network.modes.map((list) => list.reduce((a, b) => (share(b) < share(a) ? b : a)));
    this.flexible = order.filter((k) => network.modes[k].length > 1);
    this.left = Float64Array.from(budgets, (budget, k) =>
      this.modes.reduce((rest, { costs }) => rest - costs[k], budget),
    );
    this.finishes = new Float64Array(order.length);
  }

  /** Goes on from the modes of a schedule. An activity whose mode is inefficient keeps its present one. */
  adoptModes({ modes }: Schedule): void {
    for (const [activity, choices] of this.network.modes.entries()) {
      this.setMode(activity, choices.find(({ index }) => index === modes[activity]) ?? this.modes[activity]);
    }
  }

  /** One cooling from where the last one ended. Offers every schedule that beats the run's best. */
  cool(moves: number): void {
    const { run, list } = this;
    const initial = (tuning.initialTemperature * total(this.network.shortest)) / list.length || 1;
    const temperatureAt = geometricCooling(initial, initial / tuning.cooling);
    for (let made = 0; made < moves && !run.stopped; made += tuning.movesPerTurn) {
      const temperature = temperatureAt(made / moves);
      let cost = this.turn();
      for (let k = 0; k < tuning.movesPerTurn; k++)
        cost = this.tryMove(cost, acceptanceThreshold(temperature, run.random));
    }
  }

  /** Returns the cost after the move, which is undone if it adds more than `threshold` or overspends further. */
  private tryMove(cost: number, threshold: number): number {
    const { list, flexible } = this;
    const { random } = this.run;
    const overspent = this.overspending();
    const remodes = flexible.length > 0 && (overspent > 0 || random.next() < tuning.modeMoves);
    if (remodes) this.changeModes(overspent);
    const from = remodes ? list.indexOf(this.changed[0]) : random.below(list.length);
    const to = remodes && random.next() < tuning.inPlace ? from : this.randomPlace(from);
    this.shift(from, to);

    // Until the budgets are met they alone count, and a step back now and then escapes their local minima.
    const affordable = this.overspending() <= overspent || (overspent > 0 && random.next() < tuning.stepBack);
    const limit = overspent > 0 ? Infinity : cost + threshold;
    const next = affordable && (remodes || from !== to) ? this.evaluate(limit) : Infinity;
    if (next < Infinity) {
      this.changed.length = 0;
      this.replaced.length = 0;
      return next;
    }
    this.shift(to, from);
    while (this.changed.length > 0) this.undoMode();
    return cost;
  }

  /** Changes one or two modes, and then others for as long as that helps to restore the budgets. */
  private changeModes(allowed: number): void {
    this.changeMode();
    if (this.run.random.next() < tuning.doubleChanges) this.changeMode();
    for (
      let tries = 0, overspent = this.overspending();
      overspent > allowed && tries < tuning.repairTries;
      tries++
    ) {
      this.changeMode();
      const now = this.overspending();
      if (now < overspent && this.changed.at(-1) !== this.changed[0]) overspent = now;
      else this.undoMode();
    }
  }

  private changeMode(): void {
    const { random } = this.run;
    const activity = this.flexible[random.below(this.flexible.length)];
    const choices = this.network.modes[activity];
    const drawn = choices[random.below(choices.length - 1)];
    this.changed.push(activity);
    this.replaced.push(this.modes[activity]);
    this.setMode(activity, drawn === this.modes[activity] ? choices[choices.length - 1] : drawn);
  }

  private undoMode(): void {
    this.setMode(this.changed.pop() as number, this.replaced.pop() as NumberedMode);
  }

  private setMode(activity: number, mode: NumberedMode): void {
    for (let k = 0; k < this.left.length; k++) this.left[k] += this.modes[activity].costs[k] - mode.costs[k];
    this.modes[activity] = mode;
  }

  private overspending(): number {
    let total = 0;
    for (let k = 0; k < this.left.length; k++)
      if (this.left[k] < 0) total -= this.left[k] / (this.network.budgets[k] + 1);
    return total;
  }

  /** A place for the activity at `from`, anywhere between its neighbours in the network. */
  private randomPlace(from: number): number {
    const { list } = this;
    const before = this.network.predecessors[list[from]];
    const after = this.network.successors[list[from]];
    const passes = (place: number): boolean => !before.includes(list[place]) && !after.includes(list[place]);
    let first = from;
    let last = from;
    while (first > 0 && passes(first - 1)) first--;
    while (last < list.length - 1 && passes(last + 1)) last++;
    return this.run.random.integer(first, last);
  }

  private shift(from: number, to: number): void {
    const { list } = this;
    const activity = list[from];
    const step = Math.sign(to - from);
    for (let place = from; place !== to; place += step) list[place] = list[place + step];
    list[to] = activity;
  }

  /** Lists the activities from the last to finish to the first, reverses time, and returns the cost. */
  private turn(): number {
    const { finishes } = this;
    this.evaluate(Infinity);
    this.list.reverse().sort((a, b) => finishes[b] - finishes[a]);
    this.backwards = !this.backwards;
    return this.evaluate(Infinity);
  }

  /**
   * Starts each activity of the list as early as it can. The cost is the makespan and a little for every finish, which
   * gives plateaus a slope; or `Infinity`, as soon as it must exceed `limit`.
   */
  private evaluate(limit: number): number {
    const { network, profile, list, modes, finishes } = this;
    const earlier = this.backwards ? network.successors : network.predecessors;
    const remainder = this.backwards ? network.heads : network.tails;
    const weight = tuning.slopeWeight / list.length;
    let slope = 0;
    let makespan = 0;
    profile.clear();
    for (const activity of list) {
      let ready = 0;
      for (const other of earlier[activity]) if (finishes[other] > ready) ready = finishes[other];
      const start = profile.earliest(ready, modes[activity]);
      finishes[activity] = start + modes[activity].duration;
      makespan = Math.max(makespan, finishes[activity] + remainder[activity]);
      slope += weight * finishes[activity];
      if (makespan + slope > limit) return Infinity;
      profile.reserve(start, modes[activity]);
    }
    if (makespan < this.run.objective && this.overspending() === 0) {
      const forwards = finishes.map((time, k) =>
        this.backwards ? makespan - time + modes[k].duration : time,
      );
      this.run.offer(scheduleOf(modes, forwards));
    }
    return makespan + slope;
  }
}
