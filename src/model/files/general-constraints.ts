import { quoted } from "../../io/text.js";
import type { Extremum } from "../declared.js";
import { MatrixBuilder } from "../matrix-builder.js";

/** The model that is being read, as far as general constraints add to it. */
interface Target {
  readonly columns: ReadonlyMap<string, number>;
  column(name: string): number;
  newColumn(name: string, lower: number): number;
  makeBinary(column: number): void;
  addLinearRow(name: string, entries: [column: number, value: number][], lower: number, upper: number): void;
}

/** Gurobi's `result = KIND ( operands )`, as a file states it. */
export interface GeneralConstraint {
  readonly name: string | undefined;
  readonly kind: string;
  readonly result: string;
  /** Names of variables, and for MAX and MIN numbers too. */
  readonly operands: readonly string[];
}

const generalKinds = ["MAX", "MIN", "ABS", "AND", "OR"];

/** Why a general constraint of this kind cannot be read, if it cannot. */
export function kindFault(kind: string): string | undefined {
  if (generalKinds.includes(kind)) return undefined;
  const remedy =
    kind === "PWL"
      ? "Write it with an ordered set of type 2"
      : "Write it with linear or convex quadratic rows";
  return `The general constraint ${quoted(kind)} is not supported, only ${generalKinds.join(", ")}. ${remedy}.`;
}

/** Why these operands do not suit the kind, if they do not. */
export function operandFault({ kind, operands }: GeneralConstraint): string | undefined {
  if (operands.length === 0 || operands.includes("")) return `${kind} lacks an operand.`;
  if (kind === "ABS" && operands.length > 1) return "ABS takes one variable.";
  const number = kind === "MAX" || kind === "MIN" ? undefined : operands.find(isNumber);
  return number === undefined ? undefined : `${kind} takes only variables, not ${number}.`;
}

/** Adds the rows of each AND and OR, and returns the others as extrema, each after those that it uses. */
export function addGeneralConstraints(model: Target, constraints: readonly GeneralConstraint[]): Extremum[] {
  const defining = new Map<number, Extremum>();
  /** A column cannot be worked out from two definitions, or from itself, so the definition gets a new one. */
  const detach = (extremum: Extremum, label: string): Extremum => {
    const column = model.newColumn(`${label}~value`, -Infinity);
    model.addLinearRow(
      `${label}~equal`,
      [
        [column, 1],
        [extremum.column, -1],
      ],
      0,
      0,
    );
    return { ...extremum, column };
  };
  const detached: Extremum[] = [];
  const labels = new Map<Extremum, string>();
  for (const [k, constraint] of constraints.entries()) {
    const label = constraint.name ?? `GC${k}`;
    if (constraint.kind === "AND" || constraint.kind === "OR") {
      addLogical(model, constraint, label);
      continue;
    }
    const extremum = toExtremum(model, constraint);
    labels.set(extremum, label);
    if (defining.has(extremum.column)) detached.push(detach(extremum, label));
    else defining.set(extremum.column, extremum);
  }
  const { sorted, cyclic } = sortByUse(defining);
  return [...sorted, ...detached, ...cyclic.map((each) => detach(each, labels.get(each) as string))];
}

/** Kahn's topological sort. What it cannot place lies on a cycle, or depends on one. */
function sortByUse(defining: ReadonlyMap<number, Extremum>): { sorted: Extremum[]; cyclic: Extremum[] } {
  const users = new Map(Array.from(defining.keys(), (column) => [column, [] as Extremum[]]));
  const waits = new Map<Extremum, number>();
  for (const extremum of defining.values()) {
    const needed = extremum.operands.indices.filter((column) => defining.has(column));
    waits.set(extremum, needed.length);
    for (const column of needed) users.get(column)?.push(extremum);
  }
  const sorted = [...defining.values()].filter((extremum) => waits.get(extremum) === 0);
  for (const { column } of sorted) {
    for (const user of users.get(column) ?? []) {
      waits.set(user, (waits.get(user) as number) - 1);
      if (waits.get(user) === 0) sorted.push(user);
    }
  }
  return { sorted, cyclic: [...defining.values()].filter((extremum) => waits.get(extremum) !== 0) };
}

function toExtremum(model: Target, { kind, result, operands }: GeneralConstraint): Extremum {
  const column = model.column(result);
  const matrix = new MatrixBuilder();
  const constants = Float64Array.from(
    kind === "ABS" ? [operands[0], operands[0]] : operands,
    (operand, k) => {
      const constant = isNumber(operand) && !model.columns.has(operand);
      if (!constant) matrix.add(model.column(operand), kind === "ABS" && k === 1 ? -1 : 1);
      matrix.close();
      return constant ? Number(operand) : 0;
    },
  );
  return { column, sign: kind === "MIN" ? -1 : 1, operands: matrix.build(), constants };
}

/** AND is r ≤ xₖ and r ≥ Σx − (n − 1); OR is r ≥ xₖ and r ≤ Σx. As in Gurobi, all become binary. */
function addLogical(model: Target, { kind, result, operands }: GeneralConstraint, label: string): void {
  const [column, ...inputs] = [result, ...operands].map((name) => model.column(name));
  for (const each of [column, ...inputs]) model.makeBinary(each);
  const sign = kind === "AND" ? 1 : -1;
  inputs.forEach((input, k) => {
    model.addLinearRow(
      `${label}~bound${k}`,
      [
        [column, sign],
        [input, -sign],
      ],
      -Infinity,
      0,
    );
  });
  const all = inputs.map((input): [number, number] => [input, -sign]);
  model.addLinearRow(
    `${label}~all`,
    [[column, sign], ...all],
    kind === "AND" ? 1 - inputs.length : 0,
    Infinity,
  );
}

function isNumber(text: string): boolean {
  return Number.isFinite(Number(text));
}
