import { formatValue } from "../../report/format.js";
import { relativeGap, type Sense } from "../../runtime/result.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import type { Trial } from "./trial.js";

/** Evidence that a model is wrong. */
export interface Disagreement {
  readonly instance: string;
  /** The one at fault. */
  readonly formulation: string;
  readonly message: string;
}

/**
 * Holds the trials of one instance against the checker and against each other, and fills in their gaps. A checked
 * solution is the only truth here, so where two optima differ it always shows which model is wrong.
 */
export function judge(
  trials: readonly Trial[],
  sense: Sense,
): { trials: Trial[]; disagreements: Disagreement[] } {
  const direction = sense === "maximize" ? -1 : 1;
  const solved = trials.filter(({ value }) => value !== null);
  const [witness] = solved.toSorted((a, b) => direction * (Number(a.value) - Number(b.value)));
  const faults = trials.map((trial) =>
    (trial.sense ?? sense) === sense
      ? [...admitsTooMuch(trial, direction), ...admitsTooLittle(trial, witness, direction)]
      : [`It must ${sense} its objective, not ${trial.sense} it.`],
  );
  return {
    trials: trials.map((trial, k) => ({
      ...trial,
      lpGap: relativeGap(witness?.value ?? null, trial.lpBound),
      gap:
        trial.status === "optimal" && trial.kind === "exact" && faults[k].length === 0
          ? 0
          : relativeGap(trial.value, trial.bound),
      check: faults[k].length > 0 ? "wrong" : trial.value === null ? null : "passed",
    })),
    disagreements: trials.flatMap(({ instance, formulation }, k) =>
      faults[k].map((message) => ({ instance, formulation, message })),
    ),
  };
}

/** Only a relaxation may have solutions that the problem lacks, or price them too well. */
function admitsTooMuch(trial: Trial, direction: number): string[] {
  const { kind, status, violation, modelValue, decodedValue } = trial;
  if (kind === "relaxation") return [];
  if (violation !== undefined) return [`One of its solutions fails the checker. ${violation}`];
  if (status === "unbounded" && trial.value === null)
    return ["It is unbounded. A constraint or a variable's bound may be missing."];
  if (!isBetter(modelValue, decodedValue, direction)) return [];
  const [own, checked] = formatApart(modelValue, decodedValue);
  return [`It values a solution at ${own}, but the checker at ${checked}.`];
}

/** Only a restriction may lack solutions that the problem has, or price them too poorly. */
function admitsTooLittle(trial: Trial, witness: Trial | undefined, direction: number): string[] {
  if (trial.kind === "restriction" || witness === undefined) return [];
  const finder =
    witness === trial ? "its own solution checks at" : `"${witness.formulation}" has a checked solution of`;
  if (trial.status === "infeasible")
    return [`It is infeasible, but ${finder} ${formatValue(witness.value)}.`];
  const bound = trial.bound ?? trial.lpBound;
  if (!isBetter(witness.value, bound, direction)) return [];
  const [own, checked] = formatApart(bound, witness.value);
  return [`Its ${trial.status === "optimal" ? "optimum" : "bound"} is ${own}, but ${finder} ${checked}.`];
}

/** Better by more than the solver's tolerances explain. */
function isBetter(first: number | null, second: number | null, direction: number): boolean {
  if (first === null || second === null) return false;
  const tolerance = 10 * optimalityTolerance * Math.max(Math.abs(first), Math.abs(second)) + 1e-9;
  return direction * (second - first) > tolerance;
}

function formatApart(first: number | null, second: number | null): string[] {
  const texts = [first, second].map(formatValue);
  return texts[0] === texts[1] ? [first, second].map(String) : texts;
}
