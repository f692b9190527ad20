import type { Sense, Status, StopReason } from "../../runtime/result.js";
import type { SolverName } from "../../solvers/load.js";

/** One formulation of one instance, on one solver. */
export interface Subject {
  /** The name of its file. */
  readonly instance: string;
  /** A name, or the path of a module. */
  readonly formulation: string;
  /** The solver's name. */
  readonly solver: SolverName;
}

/** What came of building and solving a formulation. A measurement is null where the trial did not get that far. */
export interface Trial extends Subject {
  /** What the formulation says of itself. */
  readonly kind: "exact" | "relaxation" | "restriction";
  /** The model's own. */
  readonly sense: Sense | null;
  /** As written: before presolve, and without lazy rows. */
  readonly rows: number | null;
  /** As written. */
  readonly columns: number | null;
  /** The columns that must be whole. */
  readonly integers: number | null;
  /** In the linear part of the rows. */
  readonly nonzeros: number | null;
  /** To build and compile the model. */
  readonly buildSeconds: number | null;
  /** The optimum of the continuous relaxation. */
  readonly lpBound: number | null;
  /** From the LP bound to the best checked value of the instance, as a fraction of that value. */
  readonly lpGap: number | null;
  /** To solve the relaxation. */
  readonly lpSeconds: number | null;
  /** What the solver says of the model, which is true of the problem only if the model is right. */
  readonly status: Status | "failed";
  /** Why the solve ended. */
  readonly stoppedBy?: StopReason;
  /** Why it failed or broke off. */
  readonly message?: string;
  /** Whether it failed on a mistake in the input, such as in a formulation's module. */
  readonly refused?: boolean;
  /** The solver's, at the end. */
  readonly bound: number | null;
  /** The best solution that passed the checker, at the checker's objective. */
  readonly value: number | null;
  /** Between that value and the bound. */
  readonly gap: number | null;
  /** The model's objective at its last solution. */
  readonly modelValue: number | null;
  /** The checker's objective at that solution, where it is feasible. */
  readonly decodedValue: number | null;
  /** The checker's first complaint about any of the model's solutions. */
  readonly violation?: string;
  /** Of the search tree. */
  readonly nodes: number | null;
  /** To solve the model. */
  readonly seconds: number | null;
  /** "wrong" where the model contradicts the checker; "passed" where it has a solution and does not. */
  readonly check: "passed" | "wrong" | null;
}

/** A trial that has not begun. */
export function blankTrial({ instance, formulation, solver }: Subject): Trial {
  return {
    ...{ instance, formulation, solver, kind: "exact", sense: null },
    ...{ rows: null, columns: null, integers: null, nonzeros: null, buildSeconds: null },
    ...{ lpBound: null, lpGap: null, lpSeconds: null },
    ...{ status: "unknown", bound: null, value: null, gap: null },
    ...{ modelValue: null, decodedValue: null, nodes: null, seconds: null, check: null },
  };
}

export function isSameSubject(a: Subject, b: Subject): boolean {
  return a.instance === b.instance && a.formulation === b.formulation && a.solver === b.solver;
}

/** Names each formulation, with its solver where the subjects have several. */
export function labeller(
  subjects: readonly Pick<Subject, "solver">[],
): (subject: Omit<Subject, "instance">) => string {
  const several = subjects.some(({ solver }) => solver !== subjects[0].solver);
  return ({ formulation, solver }) => (several ? `${formulation} (${solver})` : formulation);
}
