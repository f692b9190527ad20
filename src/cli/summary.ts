import type { InstanceResult } from "../framework/instance-result.js";
import type { Facts } from "../framework/problem.js";
import { capitalised, counted } from "../io/wording.js";
import { formatPercent, formatSeconds, formatValue, withoutControls } from "../report/format.js";
import type { StopReason } from "../runtime/result.js";
import { splitWords } from "../runtime/words.js";
import type { Paint, Style } from "./terminal.js";
import { wrap } from "./wrap.js";

/** A label and its text. */
export type Line = readonly [string, string];

const stopPhrases: Record<StopReason, string> = {
  finished: "",
  "time-limit": "stopped at the time limit",
  iterations: "stopped at the iteration limit",
  gap: "stopped at the gap limit",
  interrupted: "interrupted",
  memory: "out of memory",
};

/** Groups of labelled lines, with the texts in one column. */
export function formatLines(groups: readonly (readonly Line[])[], { paint, width }: Style): string {
  const column = Math.max(...groups.flat().map(([label]) => label.length)) + 2;
  const format = ([label, text]: Line): string =>
    paint("dim", label.padEnd(column)) + wrap(text, width - column, ", ").join(`\n${" ".repeat(column)}`);
  return groups
    .filter((group) => group.length > 0)
    .map((group) => group.map(format).join("\n"))
    .join("\n\n");
}

/** "clients 100, metric floor, self service yes". */
export function inlineFacts(facts: Readonly<Record<string, unknown>>): string {
  return Object.entries(facts)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${splitWords(name, " ")} ${formatFact(value)}`)
    .join(", ");
}

/** A line for each fact. */
export function factLines(facts: Facts = {}): Line[] {
  return Object.entries(facts).map(([name, value]) => {
    const words = splitWords(name, " ");
    return [words.length > 1 ? capitalised(words) : words, formatFact(value)];
  });
}

/** The file, and the sizes and settings in force. */
export function instanceLines(title: string, file: string, facts: Facts): Line[] {
  return [
    ["Instance", withoutControls(`${file} (${title})`)],
    ["Settings", inlineFacts(facts)],
  ];
}

export function methodLines({ method, threads, seed, options }: InstanceResult): Line[] {
  const { timeLimit, iterations, gap, formulation, solver, parameters } = options;
  const seconds = timeLimit === undefined ? undefined : `${Number(timeLimit.toPrecision(4))} s`;
  const limits = inlineFacts({
    formulation,
    solver: solver === "highs" ? undefined : solver,
    seed,
    timeLimit: seconds,
    iterations,
    gap,
  });
  const lines: Line[] = [["Method", `${method}, ${counted(threads, "thread")}, ${limits}`]];
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const pairs = given.map(([name, value]) => withoutControls(`${name}=${String(value)}`));
  return pairs.length > 0 ? [...lines, ["Parameters", pairs.join(" ")]] : lines;
}

/** `wanted` is the figure that the command was asked for. */
export function outcomeLines(result: InstanceResult, wanted: "objective" | "bound", paint: Paint): Line[] {
  const { status, stoppedBy, objective, bound, gap, message } = result;
  const found = result[wanted] !== null && status !== "unbounded";
  let word: string = status;
  if (status === "unknown" || status === "feasible") {
    if (wanted === "bound") word = found ? "bound found" : "no bound found";
    else if (!found) word = "no solution found";
  }
  const reason = stopPhrases[stoppedBy] && ` (${stopPhrases[stoppedBy]})`;
  const figure = (name: typeof wanted): string =>
    name === wanted ? paint("bold", formatValue(result[name])) : formatValue(result[name]);
  const lines: Line[] = [["Status", paint(found ? "green" : "red", word) + reason]];
  if (message) lines.push(["Reason", withoutControls(message)]);
  if (objective !== null) lines.push(["Objective", figure("objective")]);
  if (bound !== null) lines.push(["Bound", figure("bound")]);
  if (gap !== null) lines.push(["Gap", formatPercent(gap)]);
  return [...lines, ["Time", `${formatSeconds(result.seconds)} s`]];
}

/** What a method found out about the model and what solved its subproblems, where it says so in words. */
export function detailLines({ details = {} }: InstanceResult): Line[] {
  return Object.entries({ Structure: details.structure, Subsolver: details.subsolver }).flatMap(
    ([label, text]): Line[] => (typeof text === "string" ? [[label, withoutControls(text)]] : []),
  );
}

function formatFact(value: unknown): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return typeof value === "number" ? formatValue(value) : withoutControls(String(value));
}
