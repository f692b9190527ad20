import type { SparseModel } from "../../../model/sparse.js";
import { leastImprovement } from "../distance.js";
import { rates } from "../effort.js";
import type { Incumbent } from "../searched-model.js";
import { isExhausted } from "../subproblem.js";
import type { Neighbourhood } from "./neighbourhoods.js";
import type { SearchState } from "./search-state.js";
import { type Attempt, type Operator, Selection } from "./selection.js";

const walkParameters = {
  /** A move gets this share of a step, and at least these shares of each engine's shortest step. */
  moveShare: 0.25,
  leastShares: { solver: 0.25, bare: 0.5 },
  /** Moves in a row without a gain that make a local optimum. */
  patience: 8,
  /** Moves for which a perturbed column may not go back. */
  tenure: 8,
  /** The chance of going on from a local optimum that is worse than the best solution. */
  persistence: 0.5,
  /** The reward of a move to an equal solution, beside 1 for a gain. */
  sidewaysReward: 0.1,
  /** The walk's claim on the time grows by 1 with so many failures in a row of the whole search. */
  failuresPerWeight: 1.5,
  largestWeight: 12,
} as const;

/**
 * An iterated local search over small neighbourhoods. Unlike the other operators it moves to equal solutions, and at
 * a local optimum it forces a column to change, even for the worse. Its solutions also feed crossover.
 */
export class Walk implements Operator {
  readonly name = "walk";
  private readonly state: SearchState;
  private readonly selection: Selection;
  private moveSeconds = 0;
  private origin: Incumbent | undefined;
  private current!: Incumbent;
  private idleMoves = 0;
  private tabu = { column: 0, movesLeft: 0 };
  private gained = false;

  constructor(state: SearchState, neighbourhoods: readonly Neighbourhood[]) {
    this.state = state;
    const moves = neighbourhoods.map((neighbourhood) => ({
      name: neighbourhood.name,
      initialSize: neighbourhood.initialSize / 2,
      weight: () => neighbourhood.weight?.() ?? 1,
      apply: (size: number) => this.move(neighbourhood.around(this.current, size)),
    }));
    this.selection = new Selection(moves, state.random);
  }

  weight(): number {
    const { failuresPerWeight, largestWeight } = walkParameters;
    return this.state.best ? Math.min(largestWeight, this.state.steps.failures / failuresPerWeight) : 0;
  }

  apply(_: number, seconds: number): Attempt {
    const { state, selection } = this;
    const { moveShare, leastShares } = walkParameters;
    const moveSeconds = Math.max(
      moveShare * seconds,
      leastShares[state.engine] * state.steps.shortestFor(state.engine),
    );
    this.moveSeconds = moveSeconds;
    const best = state.best as Incumbent;
    if (!this.origin || state.gain(best, this.origin) > 0) {
      this.origin = this.current = best;
      this.idleMoves = this.tabu.movesLeft = 0;
    }
    for (const end = state.clock + seconds; state.clock < end && !state.run.stopped; ) {
      const arm = selection.choose();
      if (!arm) break;
      this.considerReturning();
      const began = state.clock;
      state.focus = this.tabu.movesLeft > 0 ? [this.tabu.column] : [];
      const attempt = arm.operator.apply(arm.size.shareFor(state.engine), moveSeconds);
      state.focus = [];
      const used = (state.clock - began) / moveSeconds;
      arm.size.adapt(state.engine, { ...attempt, won: this.gained, used });
      selection.reward(arm, this.gained ? 1 : attempt.progressed ? walkParameters.sidewaysReward : 0, used);
    }
    return {};
  }

  /** At a local optimum that is worse than the best solution, the walk may go back to that. */
  private considerReturning(): void {
    const { state } = this;
    const best = state.best as Incumbent;
    if (this.idleMoves < walkParameters.patience || state.gain(best, this.current) === 0) return;
    if (state.random.next() >= walkParameters.persistence) this.current = best;
  }

  private move(region: SparseModel): Attempt {
    this.gained = false;
    return this.idleMoves < walkParameters.patience ? this.descend(region) : this.perturb(region);
  }

  /** Without a start the solver has no reason to prefer the present solution to an equal one. */
  private descend(region: SparseModel): Attempt {
    const { state, current, tabu } = this;
    if (tabu.movesLeft-- > 0)
      region.lower[tabu.column] = region.upper[tabu.column] = current.values[tabu.column];
    const cutoff =
      current.objective + (state.run.direction * leastImprovement(region, current.objective)) / 2;
    const outcome = state.solve(region, this.moveSeconds, { cutoff });
    const found = outcome.values && state.offer(outcome.values);
    if (found) this.current = found;
    this.gained = found ? state.gain(found, current) > 0 : false;
    this.idleMoves = this.gained ? 0 : this.idleMoves + 1;
    const progressed = state.integers.some((j) => this.current.values[j] !== current.values[j]);
    return { exhausted: isExhausted(outcome), progressed };
  }

  /** Moves a free column away from its value, a non-zero one if there is any, and takes the best that then exists. */
  private perturb(region: SparseModel): Attempt {
    const { state } = this;
    const { values } = this.current;
    const free = state.integers.filter((j) => region.lower[j] < region.upper[j]);
    const nonZero = free.filter((j) => values[j] !== 0);
    const choices = nonZero.length > 0 ? nonZero : free;
    if (choices.length === 0) {
      // A repeatable run's clock counts only work, and the step must end even if no region has a free column.
      state.work += rates.call;
      return { exhausted: true };
    }
    const column = choices[state.random.below(choices.length)];
    if (values[column] > region.lower[column]) region.upper[column] = values[column] - 1;
    else region.lower[column] = values[column] + 1;
    const outcome = state.solve(region, this.moveSeconds);
    const found = outcome.values && state.offer(outcome.values);
    if (found) {
      this.current = found;
      this.tabu = { column, movesLeft: walkParameters.tenure };
      this.idleMoves = 0;
    }
    return { exhausted: isExhausted(outcome) };
  }
}
