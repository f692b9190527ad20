import type { Run } from "../../runtime/run.js";
import { EngineChoice } from "./adaptive/engine-choice.js";
import { Merge } from "./adaptive/merge.js";
import {
  firstSize,
  guidedNeighbourhoods,
  improving,
  ownNeighbourhood,
  proximity,
  structuralNeighbourhoods,
} from "./adaptive/neighbourhoods.js";
import type { RegionRule } from "./adaptive/region-rules.js";
import { SearchState } from "./adaptive/search-state.js";
import { type OperatorStatistics, Selection } from "./adaptive/selection.js";
import { Walk } from "./adaptive/walk.js";
import { ConflictSearch } from "./feasibility/conflict-search.js";
import { Dive } from "./feasibility/dive.js";
import { JumpStep } from "./feasibility/jump-step.js";
import { Repair } from "./feasibility/repair.js";
import { fixAndPropagate, rens } from "./feasibility/rounding.js";
import { TreeStep } from "./feasibility/tree-step.js";
import { RelaxationStep } from "./relaxation/relaxation-step.js";
import type { Incumbent, SearchedModel } from "./searched-model.js";

const searchParameters = {
  /** The weight of the newest gain in the mean that gains are compared with. */
  gainMemory: 0.3,
  /** The reward of the smallest win, and of progress towards a first solution. */
  leastReward: 0.1,
  progressReward: 0.7,
} as const;

interface SearchSetting {
  /** The caller's neighbourhoods, by name. */
  readonly neighbourhoods?: Readonly<Record<string, RegionRule>>;
  /** Whether another thread solves the relaxation. The search then makes no dives. */
  readonly borrowsRelaxation?: boolean;
}

/** Adaptive large-neighbourhood search (Ropke and Pisinger 2006; Hendel 2022) on one thread, a step at a time. */
export class AdaptiveSearch {
  readonly state: SearchState;
  private readonly selection: Selection;
  private readonly relaxation: RelaxationStep;
  private readonly merge: Merge;
  private readonly engines = new EngineChoice();
  private meanGain = 0;

  constructor(run: Run<unknown>, subject: SearchedModel, setting: SearchSetting = {}) {
    const { neighbourhoods: own = {}, borrowsRelaxation } = setting;
    const state = new SearchState(run, subject);
    this.state = state;
    const structural = [
      ...structuralNeighbourhoods(state),
      ...Object.entries(own).map(([name, rule]) => ownNeighbourhood(state, name, rule)),
    ];
    this.relaxation = new RelaxationStep(state);
    this.merge = new Merge(state);
    const repair = new Repair(state, firstSize(state));
    // Those that insist on a first turn get it in this order.
    const operators = [
      this.merge,
      new JumpStep(state, repair),
      fixAndPropagate(state, repair),
      new ConflictSearch(state, repair),
      new Dive(state, repair),
      ...(borrowsRelaxation ? [] : [this.relaxation]),
      new TreeStep(state),
      rens(state, firstSize(state)),
      repair,
      ...[...guidedNeighbourhoods(state), ...structural].map((each) => improving(state, each)),
      proximity(state),
      new Walk(state, structural),
    ];
    this.selection = new Selection(operators, run.random);
  }

  /** The time since the last better solution, in steps. */
  get failures(): number {
    return this.state.steps.failures;
  }

  get statistics(): Record<string, OperatorStatistics> {
    return Object.fromEntries(
      this.selection.arms.map(({ operator, statistics }) => [operator.name, { ...statistics }]),
    );
  }

  /** Takes a checked solution that was found elsewhere. */
  receive(solution: Incumbent): void {
    const member = this.state.adopt(solution);
    if (member === this.state.best) this.merge.noteOvertaken(member);
  }

  /** Runs one operator. Returns whether it found a better solution. */
  step(): boolean {
    const { state, selection } = this;
    const { unit } = state.steps;
    const arm = selection.choose();
    if (!arm) return false;
    const engine = state.allowsBareTree ? this.engines.next : "solver";
    state.engine = engine;
    const allowed = state.steps.secondsFor(engine);
    const { best: before, clock: began, trees } = state;
    const attempt = arm.operator.apply(arm.size.shareFor(engine), allowed);
    const seconds = state.clock - began;
    const gain = before && state.best ? state.gain(state.best, before) : 0;
    const won = gain > 0 || (!before && state.best !== undefined);
    const reward = won || attempt.progressed ? this.rewardFor(gain) : 0;
    arm.size.adapt(engine, { ...attempt, won, used: seconds / allowed });
    selection.reward(arm, reward, seconds / unit);
    if (state.trees > trees) this.engines.reward(engine, reward, seconds / unit);
    if (won) arm.statistics.wins++;
    if (won && before) this.merge.noteWin(before, state.best as Incumbent);
    state.steps.noteStep(won || attempt.progressed === true, seconds);
    return won;
  }

  dispose(): void {
    this.relaxation.dispose();
    this.state.dispose();
  }

  /** Gains shrink as the search goes on, so each is measured against the recent ones. */
  private rewardFor(gain: number): number {
    const { gainMemory, leastReward, progressReward } = searchParameters;
    if (gain === 0) return progressReward;
    this.meanGain = this.meanGain === 0 ? gain : this.meanGain + gainMemory * (gain - this.meanGain);
    return leastReward + gain / this.meanGain;
  }
}
