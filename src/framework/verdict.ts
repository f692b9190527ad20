/** A checker's finding. A solution is feasible when there are no violations. */
export interface Verdict {
  /** Recomputed from the instance; NaN when the solution is too malformed to have one. */
  readonly objective: number;
  /** Each a sentence in the problem's own terms. */
  readonly violations: readonly string[];
}
