import { objectiveValue } from "../../../model/sparse.js";
import { linearPart } from "../../../solvers/quadratic/reduction.js";
import type { SearchState } from "../adaptive/search-state.js";
import type { Attempt, Operator } from "../adaptive/selection.js";
import { costLimitBelow, improvementRow } from "../distance.js";
import { rates } from "../effort.js";
import type { Incumbent } from "../searched-model.js";
import { withRows } from "../subproblem.js";
import { JumpSearch } from "./jump.js";
import type { Repair } from "./repair.js";

/** The first step comes before all others, even the relaxation, so it is held to this share of a step. */
const openingShare = 0.4;
/** Its claim on the time after that. */
const laterWeight = 0.5;
/** A step is cut into so many parts, between which the stop signal is heard. */
const partsOfStep = 10;

/** Feasibility jump as an operator. Once there is a solution, a row that asks for a better one is among those to meet. */
export class JumpStep implements Operator {
  readonly name = "jump";
  private readonly state: SearchState;
  private readonly repair: Repair;
  private search: JumpSearch | undefined;
  /** The best solution when the search last ran. */
  private known: Incumbent | undefined;

  constructor(state: SearchState, repair: Repair) {
    this.state = state;
    this.repair = repair;
  }

  weight(): number {
    const { best, model, seesAllRows } = this.state;
    // The search sees neither lazy rows nor squares.
    if (!seesAllRows || (best && model.quadratic)) return 0;
    if (best) return laterWeight * this.state.steps.stagnation;
    return this.search ? laterWeight : Infinity;
  }

  apply(_: number, stepSeconds: number): Attempt {
    const { state } = this;
    const seconds = this.search ? stepSeconds : openingShare * state.steps.unit;
    const search = this.prepare();
    const began = search.work;
    let found: Float64Array | undefined;
    for (let part = 1; part <= partsOfStep && !state.run.stopped; part++) {
      while (search.run(began + (part / partsOfStep) * seconds * rates.coefficients)) {
        found = search.values.slice();
        search.work += found.length;
        if (state.model.quadratic) break;
        this.askForBetter(search, objectiveValue(state.model, found));
      }
    }
    state.work += (search.work - began) / rates.coefficients;
    if (found) state.complete(found);
    else this.repair.consider(search.values.slice());
    // After a solution of its own the search goes on with the weights that it has learned.
    if (found && state.best?.values.every((value, j) => value === found[j])) this.known = state.best;
    return {};
  }

  private prepare(): JumpSearch {
    const { model, best, random } = this.state;
    const unlimited = { ...improvementRow(model, 0, 0), upper: Infinity };
    this.search ??= new JumpSearch(withRows({ ...model, ...linearPart(model) }, unlimited), random);
    if (best && (!this.known || this.state.gain(best, this.known) > 0)) {
      this.search.restart(best.values);
      this.askForBetter(this.search, best.objective);
    }
    this.known = best;
    return this.search;
  }

  private askForBetter(search: JumpSearch, objective: number): void {
    const { model } = this.state;
    search.setUpperSide(model.rowLower.length, costLimitBelow(model, objective));
  }
}
