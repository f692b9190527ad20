import { expect, test } from "vitest";
import { type BoundTrial, blankBound } from "../../../src/experiments/compare/bound-trial.js";
import { judge } from "../../../src/experiments/compare/judge.js";
import { blankTrial, type Trial } from "../../../src/experiments/compare/trial.js";

const subject = (formulation: string) => ({ instance: "one", formulation, solver: "highs" }) as const;
const solved = (name: string, value: number, more: Partial<Trial> = {}): Trial => ({
  ...blankTrial(subject(name)),
  ...{ status: "optimal", value, bound: value, modelValue: value, decodedValue: value, ...more },
});
const infeasible: Trial = { ...blankTrial(subject("b")), status: "infeasible" };
const unbounded: Trial = { ...infeasible, status: "unbounded" };

test.each<[Trial, string?]>([
  [solved("b", 10.00001)],
  [solved("b", 12), 'Its optimum is 12, but "a" has a checked solution of 10.'],
  [solved("b", 12, { status: "feasible", bound: 9 })],
  [solved("b", 12, { status: "feasible", bound: null, lpBound: 11 }), "Its bound is 11"],
  [solved("b", 12, { kind: "restriction" })],
  [solved("b", 10, { bound: 8, modelValue: 8 }), "It values a solution at 8, but the checker at 10."],
  [solved("b", 10, { bound: 8, modelValue: 8, kind: "relaxation", violation: "Too full." })],
  [solved("b", 10, { sense: "maximize" }), "It must minimize"],
  [unbounded, 'It is unbounded, but "a" has the bound 10.'],
  [{ ...unbounded, kind: "relaxation" }],
  [infeasible, 'It is infeasible, but "a" has a checked solution of 10.'],
])("case %#", (second, message) => {
  const { disagreements } = judge({ trials: [solved("a", 10), second], sense: "minimize" });
  const expected = message && {
    ...subject("b"),
    message: expect.stringContaining(message),
  };
  expect(disagreements).toEqual(expected ? [expected] : []);
});

test("when maximising, the lower optimum is the wrong one", () => {
  const { disagreements } = judge({ trials: [solved("a", 10), solved("b", 12)], sense: "maximize" });
  expect(disagreements.map(({ formulation }) => formulation)).toEqual(["a"]);
});

test("an unbounded model is not wrong alone, beside a restriction, or beside a bound that its solution refutes", () => {
  const wrong = (...trials: Trial[]) =>
    judge({ trials, sense: "minimize" }).disagreements.map((each) => each.formulation);
  expect(wrong(unbounded)).toEqual([]);
  expect(wrong(unbounded, solved("a", 10, { kind: "restriction" }))).toEqual([]);
  expect(wrong({ ...unbounded, value: 3 }, solved("a", 10))).toEqual(["a"]);
});

test("where only one solver's answer is refuted, that solver is named", () => {
  const trials = [solved("a", 10), solved("a", 12, { solver: "javascript-lp-solver" })];
  expect(judge({ trials, sense: "minimize" }).disagreements.map(({ message }) => message)).toEqual([
    'Its optimum is 12, but "a (highs)" has a checked solution of 10. It passes with highs, so the fault may be that of javascript-lp-solver.',
  ]);
});

test.each([1, -1])(
  "a bound closes a share of the LP gap, and is flagged beyond a checked solution (%i)",
  (sign) => {
    const root = (bound: number): BoundTrial => ({
      ...blankBound(subject("a"), "root"),
      status: "finished",
      bound: sign * bound,
    });
    const { bounds, disagreements } = judge({
      sense: sign > 0 ? "minimize" : "maximize",
      trials: [{ ...blankTrial(subject("a")), lpBound: sign * 6 }],
      bounds: [root(9), root(11)],
      solutions: [{ value: sign * 10 }],
    });
    expect(bounds).toMatchObject([{ gapClosed: 0.75, gap: 0.1, check: "passed" }, { check: "wrong" }]);
    expect(disagreements).toMatchObject([
      { message: `Its root bound is ${sign * 11}, but the start checks at ${sign * 10}.` },
    ]);
  },
);
