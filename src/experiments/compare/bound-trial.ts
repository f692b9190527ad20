import type { BlockPattern } from "../../report/block-pattern.js";
import type { Subject, Trial } from "./trial.js";

/** The bounds that a comparison can compute of any formulation, with their headings. */
export const boundTitles = {
  lp: "LP",
  root: "root",
  lagrangean: "Lagrangean",
  "dantzig-wolfe": "Dantzig-Wolfe",
};

/** "lp" is the continuous relaxation, and "root" the solver's bound after its presolve and cuts at the first node. */
export type BoundName = keyof typeof boundTitles;

export function usesDecomposition(name: BoundName): boolean {
  return name === "lagrangean" || name === "dantzig-wolfe";
}

/** One bound of one formulation. */
export interface BoundTrial extends Subject {
  /** Which bound it is. */
  readonly method: BoundName;
  /** "stopped" by a limit, the bound is valid but weaker than it could be. */
  readonly status: "finished" | "stopped" | "infeasible" | "unbounded" | "failed";
  /** Why it failed, or is only the LP bound. */
  readonly message?: string;
  /** True of the problem only if the formulation is right. */
  readonly bound: number | null;
  /** Without the time to build the model. */
  readonly seconds: number | null;
  /** The best checked value of the instance. */
  readonly best: number | null;
  /** From the bound to that value, as a fraction of it. */
  readonly gap: number | null;
  /** (bound − LP bound) / (best − LP bound), with the LP bound of the same formulation. Null where that leaves no gap. */
  readonly gapClosed: number | null;
  /** "wrong" where the bound passes a checked solution, and "passed" where there is one and it does not. */
  readonly check: "passed" | "wrong" | null;
  /** The bound over time. */
  readonly trace: readonly (readonly [seconds: number, bound: number])[];
}

/** The blocks into which a formulation was decomposed. */
export interface FormulationStructure extends BlockPattern, Omit<Subject, "solver"> {}

export function blankBound({ instance, formulation, solver }: Subject, method: BoundName): BoundTrial {
  return {
    ...{ instance, formulation, solver, method, status: "stopped", bound: null, seconds: null },
    ...{ best: null, gap: null, gapClosed: null, check: null, trace: [] },
  };
}

/** The LP bound, which every trial computes on its way. */
export function lpBoundOf(trial: Trial): BoundTrial {
  const { lpBound: bound, lpSeconds: seconds, status, message } = trial;
  const blank = { ...blankBound(trial, "lp"), seconds };
  if (bound !== null) return { ...blank, status: "finished", bound, trace: [[seconds ?? 0, bound]] };
  return status === "failed" || status === "infeasible" || status === "unbounded"
    ? { ...blank, status, message }
    : blank;
}
