import { mean, total } from "../../../collections/arrays.js";
import { MatrixBuilder } from "../../../model/matrix-builder.js";
import { integralityTolerance } from "../../../runtime/tolerances.js";
import type { Basis, Outcome, Session } from "../../../solvers/solver.js";
import type { Answer, Guide } from "../adaptive/guide.js";
import type { SearchState } from "../adaptive/search-state.js";
import { rates } from "../effort.js";
import type { Domain } from "../propagation/domain.js";
import { DomainRelaxation } from "./domain-relaxation.js";
import type { Pdhg } from "./pdhg.js";

/** A unit of violation, in a row's typical coefficient, costs this many times the largest cost or the row's dual. */
const penaltyFactor = 100;

/**
 * The solver's simplex method, on a session that has just solved the relaxation. Every row gets costly slack, so that
 * a dive can go on past a dead end and reach a point with little violation.
 */
export class SimplexGuide implements Guide {
  readonly exact = true;
  readonly tolerance = integralityTolerance;
  private readonly state: SearchState;
  private readonly session: Session;
  private readonly root: Float64Array;
  private readonly basis: Basis | undefined;
  private readonly relaxation: DomainRelaxation;

  constructor(state: SearchState, session: Session, { values, duals }: Outcome) {
    this.state = state;
    this.session = session;
    this.root = values as Float64Array;
    addSlacks(state, session, duals);
    this.basis = session.getBasis();
    this.relaxation = new DomainRelaxation(session, state.space.model, state.integers);
  }

  rewind(): Float64Array {
    if (this.basis) this.session.setBasis(this.basis);
    return this.root;
  }

  solveWithin(domain: Domain, seconds: number): Answer | undefined {
    const { state, root } = this;
    const { status, values } = this.relaxation.solve(domain, state.run.limits.nested(seconds));
    state.work += rates.call + state.model.rows.values.length / rates.resolved;
    if (status !== "optimal" || !values) return undefined;
    return { values: values.subarray(0, root.length), violation: total(values.subarray(root.length)) };
  }

  dispose(): void {
    this.session.dispose();
  }
}

function addSlacks({ model, cost, run }: SearchState, session: Session, duals: Float64Array | null): void {
  const { starts, values } = model.rows;
  const largestCost = cost.reduce((largest, each) => Math.max(largest, Math.abs(each)), 0) || 1;
  const entries = new MatrixBuilder();
  const costs: number[] = [];
  for (let row = 0; row < model.rowLower.length; row++) {
    const logarithms = values
      .subarray(starts[row], starts[row + 1])
      .map((value) => Math.log(Math.abs(value)));
    const typical = Math.exp(mean(logarithms)) || 1;
    const penalty = penaltyFactor * Math.max(largestCost, typical * Math.abs(duals?.[row] ?? 0));
    for (const sign of [1, -1]) {
      if (!Number.isFinite((sign > 0 ? model.rowLower : model.rowUpper)[row])) continue;
      entries.add(row, sign * typical);
      entries.close();
      costs.push(run.direction * penalty);
    }
  }
  if (costs.length > 0) session.addColumns({ cost: costs, entries: entries.view() });
}

/** A rough value this near to a whole number counts as whole. */
const roughTolerance = 0.02;
/** The fewest iterations that bring the first-order method to follow a rounding. */
const leastIterations = 50;

/** The first-order method, which never sees that there is no solution. */
export class FirstOrderGuide implements Guide {
  readonly exact = false;
  readonly tolerance = roughTolerance;
  private readonly state: SearchState;
  private readonly root: Pdhg;
  private diving: Pdhg;

  constructor(state: SearchState, root: Pdhg) {
    this.state = state;
    this.root = this.diving = root;
  }

  rewind(): Float64Array {
    this.diving = this.root.copy();
    return this.diving.values;
  }

  solveWithin(domain: Domain, seconds: number): Answer {
    const { state, diving } = this;
    for (const j of state.integers) {
      diving.lower[j] = domain.lower(j);
      diving.upper[j] = domain.upper(j);
    }
    const began = diving.work;
    const isLate = state.deadline(() => diving.work, seconds);
    diving.iterate((count) => (count >= leastIterations ? isLate() : state.run.stopped));
    state.work += (diving.work - began) / rates.coefficients;
    return { values: diving.values, violation: 0 };
  }

  dispose(): void {}
}
