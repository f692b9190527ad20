import { formatValue } from "../../report/format.js";
import { relativeGap, type Sense } from "../../runtime/result.js";
import { optimalityTolerance, roundingTolerance } from "../../runtime/tolerances.js";
import { type BoundTrial, boundTitles } from "./bound-trial.js";
import { isSameSubject, labeller, type Subject, type Trial } from "./trial.js";

/** Evidence that a formulation is wrong, or what its solver said of it. */
export interface Disagreement extends Subject {
  /** The evidence, in a sentence or two. */
  readonly message: string;
}

/** All that was measured on one instance. */
export interface Evidence {
  readonly sense: Sense;
  readonly trials: readonly Trial[];
  readonly bounds?: readonly BoundTrial[];
  /** Checked values that are in none of the trials: those met at a root, and that of the start, which has no finder. */
  readonly solutions?: readonly CheckedValue[];
}

interface CheckedValue {
  readonly value: number;
  readonly finder?: Subject;
}

interface Context {
  readonly direction: number;
  /** The best checked value, and the words that lead up to it when it is held against a subject. */
  readonly best: number | null;
  cite(subject: Subject): string;
}

/** Solvers prove to `optimalityTolerance`, and a checker recomputes from rounded values, so equal allows for more. */
const agreementTolerance = 10 * optimalityTolerance;

/**
 * Holds what was measured on one instance against the checker and against each other, and fills in the gaps. A checked
 * solution is the only truth here, so where two optima differ it always shows which model is wrong.
 */
export function judge(evidence: Evidence): {
  trials: Trial[];
  bounds: BoundTrial[];
  disagreements: Disagreement[];
} {
  const { sense, trials, bounds = [] } = evidence;
  const context = contextOf(evidence);
  const own = trials.map((trial) =>
    (trial.sense ?? sense) === sense
      ? [...admitsTooMuch(trial, context), ...admitsTooLittle(trial, context)]
      : [`It must ${sense} its objective, not ${trial.sense} it.`],
  );
  const sound = trials.filter((_, k) => own[k].length === 0);
  const faults = trials.map((trial, k) => (own[k].length > 0 ? own[k] : aloneUnbounded(trial, sound)));
  const judgedTrials = trials.map((trial, k) => judgeTrial(trial, faults[k].length > 0, context));
  const judgedBounds = bounds.map((bound) =>
    judgeBound(
      bound,
      trials.find((trial) => isSameSubject(trial, bound)),
      context,
    ),
  );
  const found = [
    ...trials.flatMap((trial, k) => faults[k].map((message) => ({ ...trial, message }))),
    ...judgedBounds
      .filter(({ check, method }) => check === "wrong" && method !== "lp")
      .map((bound) => ({
        ...bound,
        message: contradiction(bound, `${boundTitles[bound.method]} bound`, context),
      })),
  ];
  const disagreements = found.map(({ instance, formulation, solver, message }) => {
    const other = judgedTrials.find(
      (trial) =>
        trial.formulation === formulation &&
        trial.solver !== solver &&
        trial.status === "optimal" &&
        trial.check === "passed",
    );
    const doubt = other ? ` It passes with ${other.solver}, so the fault may be that of ${solver}.` : "";
    return { instance, formulation, solver, message: message + doubt };
  });
  return { trials: judgedTrials, bounds: judgedBounds, disagreements };
}

function contextOf({ sense, trials, solutions = [] }: Evidence): Context {
  const direction = sense === "maximize" ? -1 : 1;
  const found = trials.flatMap((finder): CheckedValue[] =>
    finder.value === null ? [] : [{ value: finder.value, finder }],
  );
  const best = [...found, ...solutions].sort((a, b) => direction * (a.value - b.value)).at(0);
  const cite = (subject: Subject): string => {
    if (best?.finder === undefined) return "the start checks at";
    if (isSameSubject(best.finder, subject)) return "its own solution checks at";
    return `"${labeller(trials)(best.finder)}" has a checked solution of`;
  };
  return { direction, best: best?.value ?? null, cite };
}

function judgeTrial(trial: Trial, wrong: boolean, { best }: Context): Trial {
  const proved = trial.status === "optimal" && trial.kind === "exact" && !wrong;
  return {
    ...trial,
    lpGap: relativeGap(best, trial.lpBound),
    gap: proved ? 0 : relativeGap(trial.value, trial.bound),
    check: wrong ? "wrong" : trial.value === null ? null : "passed",
  };
}

function judgeBound(measured: BoundTrial, trial: Trial | undefined, context: Context): BoundTrial {
  const { best, direction } = context;
  const { bound, status } = measured;
  const lp = trial?.lpBound ?? null;
  const closes = best !== null && bound !== null && lp !== null && isBetter(lp, best, direction);
  // A restriction's bound says nothing of the problem, so there is nothing to check.
  const testable =
    best !== null && trial?.kind !== "restriction" && (bound !== null || status === "infeasible");
  const wrong = status === "infeasible" || isBetter(best, bound, direction);
  return {
    ...measured,
    best,
    gap: relativeGap(best, bound),
    gapClosed: closes ? (bound - lp) / (best - lp) + 0 : null,
    check: testable ? (wrong ? "wrong" : "passed") : null,
  };
}

/** Only a relaxation may have solutions that the problem lacks, or price them too well. */
function admitsTooMuch(
  { kind, violation, modelValue, decodedValue }: Trial,
  { direction }: Context,
): string[] {
  if (kind === "relaxation") return [];
  if (violation !== undefined) return [`One of its solutions fails the checker. ${violation}`];
  if (!isBetter(modelValue, decodedValue, direction)) return [];
  const [own, checked] = formatApart(modelValue, decodedValue);
  return [`It values a solution at ${own}, but the checker at ${checked}.`];
}

/** Only a restriction may lack solutions that the problem has, or price them too poorly. */
function admitsTooLittle(trial: Trial, context: Context): string[] {
  if (trial.kind === "restriction" || context.best === null) return [];
  const bound = trial.bound ?? trial.lpBound;
  if (trial.status !== "infeasible" && !isBetter(context.best, bound, context.direction)) return [];
  return [contradiction({ ...trial, bound }, trial.status === "optimal" ? "optimum" : "bound", context)];
}

/** An instance may well be unbounded. Only a bound that nothing has refuted speaks against a model that says so. */
function aloneUnbounded(trial: Trial, sound: readonly Trial[]): string[] {
  if (trial.status !== "unbounded" || trial.kind === "relaxation") return [];
  const bounded = sound.find(
    ({ kind, bound, lpBound }) => kind !== "restriction" && (bound ?? lpBound) !== null,
  );
  if (bounded === undefined) return [];
  const evidence = `"${labeller(sound)(bounded)}" has the bound ${formatValue(bounded.bound ?? bounded.lpBound)}`;
  return [`It is unbounded, but ${evidence}. A constraint or a variable's bound may be missing.`];
}

function contradiction(claim: Trial | BoundTrial, name: string, { best, cite }: Context): string {
  if (claim.status === "infeasible") return `It is infeasible, but ${cite(claim)} ${formatValue(best)}.`;
  const [own, checked] = formatApart(claim.bound, best);
  return `Its ${name} is ${own}, but ${cite(claim)} ${checked}.`;
}

/** Better by more than the solver's tolerances explain. */
function isBetter(first: number | null, second: number | null, direction: number): boolean {
  if (first === null || second === null) return false;
  const tolerance = agreementTolerance * Math.max(Math.abs(first), Math.abs(second)) + roundingTolerance;
  return direction * (second - first) > tolerance;
}

function formatApart(first: number | null, second: number | null): string[] {
  const texts = [first, second].map(formatValue);
  return texts[0] === texts[1] ? [first, second].map(String) : texts;
}
