import type { Run } from "../../runtime/run.js";
import { plannedSeconds } from "./adaptive/effort.js";
import {
  firstSize,
  guidedNeighbourhoods,
  improving,
  proximity,
  regionNeighbourhood,
  structuralNeighbourhoods,
} from "./adaptive/neighbourhoods.js";
import type { RegionRule } from "./adaptive/region-rules.js";
import { SearchState } from "./adaptive/search-state.js";
import { type Arm, type Engine, type OperatorStatistics, Selection } from "./adaptive/selection.js";
import { Walk } from "./adaptive/walk.js";
import { ConflictSearch } from "./feasibility/conflict-search.js";
import { Dive } from "./feasibility/dive.js";
import { JumpStep } from "./feasibility/jump-step.js";
import { Repair } from "./feasibility/repair.js";
import { fixAndPropagate, rens } from "./feasibility/rounding.js";
import type { SearchedModel } from "./model-search.js";
import { RelaxationStep } from "./relaxation/relaxation-step.js";

const searchParameters = {
  /** The shortest step, and the seconds that are added to it for each coefficient of the model, up to `longestBase`. */
  baseSeconds: 0.3,
  secondsPerCoefficient: 1e-6,
  longestBase: 2,
  /** Steps grow by this factor with each failure, and shrink by the next with each win. */
  lengthening: 1.025,
  shortening: 1.1,
  /** Our bare tree has no root node to get through, so its steps are only this share as long. */
  bareShare: 0.6,
  /** A step has time for this many solves of the continuous part. */
  linearSolves: 4,
  /** A step takes at most this share of the time limit. */
  longestShare: 0.06,
  /** The weight of the newest gain in the mean that gains are compared with. */
  gainMemory: 0.3,
  /** The reward of the smallest win, and of progress towards a first solution. */
  leastReward: 0.25,
} as const;

/** Adaptive large-neighbourhood search (Ropke and Pisinger 2006; Hendel 2022) on one thread, a step at a time. */
export class AdaptiveSearch {
  readonly state: SearchState;
  /** Steps in a row without a better solution. */
  failures = 0;
  private readonly selection: Selection;
  private readonly engines: Selection;
  private readonly shortestStep: number;
  private stepSeconds: number;
  private meanGain = 0;

  /** `own` are the caller's neighbourhoods, by name. */
  constructor(run: Run<unknown>, subject: SearchedModel, own: Readonly<Record<string, RegionRule>> = {}) {
    const { baseSeconds, secondsPerCoefficient, longestBase } = searchParameters;
    const state = new SearchState(run, subject);
    this.state = state;
    this.shortestStep = Math.min(
      longestBase,
      baseSeconds + secondsPerCoefficient * subject.model.rows.values.length,
    );
    this.stepSeconds = this.shortestStep;
    const structural = [
      ...structuralNeighbourhoods(state),
      ...Object.entries(own).map(([name, rule]) => regionNeighbourhood(state, name, rule)),
    ];
    const repair = new Repair(state, firstSize(state));
    // Those that insist on a first turn get it in this order.
    const operators = [
      new JumpStep(state, repair),
      new RelaxationStep(state),
      fixAndPropagate(state, repair),
      new ConflictSearch(state, repair),
      new Dive(state, repair),
      rens(state, firstSize(state)),
      repair,
      ...[...guidedNeighbourhoods(state), ...structural].map((each) => improving(state, each)),
      proximity(state),
      new Walk(state, structural, this.shortestStep, () => this.failures),
    ];
    this.selection = new Selection(operators, run.random);
    const engines: Engine[] = state.allowsBareTree ? ["solver", "bare"] : ["solver"];
    this.engines = new Selection(
      engines.map((name) => ({ name, weight: () => 1, apply: () => ({}) })),
      run.random,
    );
  }

  get statistics(): Record<string, OperatorStatistics> {
    return Object.fromEntries(
      this.selection.arms.map(({ operator, statistics }) => [operator.name, { ...statistics }]),
    );
  }

  /** Runs one operator. Returns whether it found a better solution. */
  step(): boolean {
    const { state, selection, stepSeconds } = this;
    const arm = selection.choose(stepSeconds);
    if (!arm) return false;
    const engine = this.engines.choose(stepSeconds) as Arm;
    state.engine = engine.operator.name as Engine;
    const allowed = this.secondsFor(state.engine);
    const [before, began, trees] = [state.best, state.clock, state.trees];
    const size = arm.sizeFor(state.engine);
    const attempt = arm.operator.apply(size.share, allowed);
    const seconds = state.clock - began;
    const gain = before && state.best ? state.gain(state.best, before) : 0;
    const won = gain > 0 || (!before && state.best !== undefined);
    const reward = won || attempt.progressed ? this.rewardFor(gain) : 0;
    size.adapt(attempt, won, seconds / allowed);
    selection.reward(arm, reward, seconds);
    if (state.trees > trees) this.engines.reward(engine, reward, seconds);
    if (won) arm.statistics.wins++;
    this.adaptStep(won || attempt.progressed === true);
    return won;
  }

  dispose(): void {
    this.state.guide?.dispose();
  }

  private secondsFor(engine: Engine): number {
    const { bareShare, linearSolves, longestBase } = searchParameters;
    const least = Math.min(longestBase, linearSolves * this.state.linearSeconds);
    return Math.max(least, (engine === "bare" ? bareShare : 1) * this.stepSeconds);
  }

  /** Gains shrink as the search goes on, so each is measured against the recent ones. */
  private rewardFor(gain: number): number {
    const { gainMemory, leastReward } = searchParameters;
    if (gain === 0) return leastReward;
    this.meanGain = this.meanGain === 0 ? gain : this.meanGain + gainMemory * (gain - this.meanGain);
    return leastReward + gain / this.meanGain;
  }

  private adaptStep(succeeded: boolean): void {
    const { lengthening, shortening, longestShare } = searchParameters;
    this.failures = succeeded ? 0 : this.failures + 1;
    const longest = longestShare * plannedSeconds(this.state.run);
    const wanted = succeeded ? this.stepSeconds / shortening : this.stepSeconds * lengthening;
    this.stepSeconds = Math.max(this.shortestStep, Math.min(longest, wanted));
  }
}
