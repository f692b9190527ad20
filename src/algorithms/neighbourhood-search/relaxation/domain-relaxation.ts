import type { SparseModel } from "../../../model/sparse.js";
import type { Outcome, Session, SessionOptions } from "../../../solvers/solver.js";
import type { Domain } from "../propagation/domain.js";

/** A model's relaxation in a session, whose integer columns follow the bounds of a domain. */
export class DomainRelaxation {
  private readonly session: Session;
  private readonly integers: Int32Array;
  /** The bounds that the session has. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(session: Session, model: SparseModel, integers: Int32Array) {
    this.session = session;
    this.integers = integers;
    this.lower = model.lower.slice();
    this.upper = model.upper.slice();
  }

  solve(domain: Domain, limits: SessionOptions): Outcome {
    const { session, lower, upper } = this;
    const changed = this.integers.filter((j) => lower[j] !== domain.lower(j) || upper[j] !== domain.upper(j));
    for (const j of changed) [lower[j], upper[j]] = [domain.lower(j), domain.upper(j)];
    const pick = (bounds: Float64Array): Float64Array => Float64Array.from(changed, (j) => bounds[j]);
    session.setBounds(changed, pick(lower), pick(upper));
    return session.solve({ ...limits, relax: true });
  }
}
