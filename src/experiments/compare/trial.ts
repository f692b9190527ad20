import type { Formulation } from "../../framework/formulation.js";
import type { Sense, Status, StopReason } from "../../runtime/result.js";

/** One formulation to try on one instance. */
export interface TrialRequest {
  readonly problem: string;
  readonly data: unknown;
  readonly formulation: string;
  readonly start?: unknown;
  /** Where to stop. */
  readonly depth: "build" | "relaxation" | "solve";
  readonly timeLimit: number;
  readonly nodeLimit?: number;
  readonly gap?: number;
  readonly seed?: number;
}

/** What came of it. Figures are null where the trial did not get that far. */
export interface Trial {
  readonly instance: string;
  readonly formulation: string;
  readonly kind: NonNullable<Formulation<unknown, unknown>["kind"]>;
  /** The model's own. */
  readonly sense: Sense | null;
  readonly rows: number | null;
  readonly columns: number | null;
  readonly integers: number | null;
  /** In the linear part of the rows. */
  readonly nonzeros: number | null;
  readonly buildSeconds: number | null;
  readonly lpBound: number | null;
  /** From the LP bound to the best checked value that any formulation found, as a fraction of that value. */
  readonly lpGap: number | null;
  readonly lpSeconds: number | null;
  /** What the solver says of the model, which is true of the problem only if the model is right. */
  readonly status: Status | "failed";
  readonly stoppedBy?: StopReason;
  readonly message?: string;
  readonly bound: number | null;
  /** The best solution that passed the checker, at the checker's objective. */
  readonly value: number | null;
  readonly gap: number | null;
  /** The model's objective at its last solution, and the checker's where that solution is feasible. */
  readonly modelValue: number | null;
  readonly decodedValue: number | null;
  /** The checker's first complaint about any of the model's solutions. */
  readonly violation?: string;
  readonly nodes: number | null;
  readonly seconds: number | null;
  /** "wrong" where the model contradicts the checker; "passed" where it has a solution and does not. */
  readonly check: "passed" | "wrong" | null;
}

/** A trial that has not begun. */
export function blankTrial(instance: string, formulation: string): Trial {
  return {
    ...{ instance, formulation, kind: "exact", sense: null },
    ...{ rows: null, columns: null, integers: null, nonzeros: null, buildSeconds: null },
    ...{
      lpBound: null,
      lpGap: null,
      lpSeconds: null,
      status: "unknown",
      bound: null,
      value: null,
      gap: null,
    },
    ...{ modelValue: null, decodedValue: null, nodes: null, seconds: null, check: null },
  };
}
