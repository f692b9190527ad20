import type { Formulated } from "../../../framework/formulation.js";
import { type Expression, sum } from "../../../model/expression.js";
import { chosenModes, finishTimes } from "../check.js";
import type { Project, Schedule } from "../instance.js";
import { freePairs, overloadingSets } from "./conflicts.js";
import { buildModeChoice, type ModeChoice } from "./mode-choice.js";
import type { Windows } from "./windows.js";

type Pairs = readonly (readonly [number, number])[];

/** How a model keeps two activities apart in time. */
interface Sequencing {
  /** For i < j: at least 1 only if one finishes before the other starts. */
  apart(i: number, j: number): Expression;
  encode(starts: readonly number[], finishes: readonly number[], values: Float64Array): void;
}

/**
 * The continuous-time models of Gnägi, Rihm, Zimmermann and Trautmann (2019). Every activity is given particular units
 * of each resource, and two that share a unit are kept apart. Numbers in brackets are those of the paper's rows.
 */
export function buildUnitAssignment(
  project: Project,
  windows: Windows,
  variant: { readonly overlap: boolean; readonly extended: boolean },
): Formulated<Schedule> {
  const { activities, capacities } = project;
  const base = buildModeChoice(variant.overlap ? "mctabo" : "mctab", project, windows);
  const { model, mode, chosen } = base;
  const pairs = freePairs(project);
  const unitsOf = capacities.map((capacity, k) =>
    Array.from({ length: capacity }, (_, l) => [k, l] as const),
  );
  const units = unitsOf.flat();
  const uses = model.binaries("uses", [activities.length, units]);
  const { apart, encode } = (variant.overlap ? byOverlap : byOrder)(base, windows, pairs);

  // (2.2), and (2.1) or (2.7)
  model.constrain("demand", [activities.length, capacities.length], (i, k) =>
    sum(capacities[k], (l) => uses(i, k, l)).eq(chosen(i, (m) => m.demands[k])),
  );
  model.constrain("shared", [pairs, units], (i, j, k, l) =>
    uses(i, k, l)
      .plus(uses(j, k, l))
      .le(apart(i, j).plus(1)),
  );

  // By resource, the activity with the largest least demand.
  const anchors = capacities.map((_, k) => {
    const least = windows.modes.map((list) => Math.min(...list.map(({ demands }) => demands[k])));
    return { activity: least.indexOf(Math.max(...least)), units: Math.max(...least) };
  });
  if (variant.extended) {
    // (2.10), then (2.11) to (2.14)
    model.constrain(
      "symmetry",
      [units],
      (k, l) => l < anchors[k].units && uses(anchors[k].activity, k, l).eq(1),
    );
    const sets = overloadingSets(project, windows, pairs);
    model.constrain("overload", [sets.length], (s) => {
      const set = sets[s];
      const separations = set.flatMap(([i], a) => set.slice(a + 1).map(([j]) => apart(i, j)));
      return sum(separations).ge(sum(set, mode).minus(set.length - 1));
    });
  }

  return {
    model,
    decode: base.decode,
    encode(schedule): Float64Array {
      const values = base.encode(schedule);
      encode(schedule.starts, finishTimes(project, schedule), values);
      for (const [k, { activity }] of anchors.entries()) {
        const held = assignUnits(project, schedule, k);
        // Units are alike, so those of the anchor can be called the first.
        const renamed = [...new Set([...held[activity], ...unitsOf[k].keys()])];
        for (const [i, own] of held.entries())
          for (const l of own) values[uses(i, k, renamed.indexOf(l)).column] = 1;
      }
      return values;
    },
  };
}

/** No activity i finishes more than this after j starts. */
function bigM({ latest, longest, heads }: Windows, i: number, j: number): number {
  return latest[i] + longest[i] - heads[j];
}

/** MCTAB: a binary for each ordered pair says that the first finishes before the second starts (2.5). */
function byOrder({ model, start, finish }: ModeChoice, windows: Windows, pairs: Pairs): Sequencing {
  const ordered = pairs.flatMap(([i, j]) => [[i, j] as const, [j, i] as const]);
  const before = model.binaries("before", [ordered]);
  model.constrain("sequence", [ordered], (i, j) =>
    finish(i).le(start(j).plus(not(before(i, j)).times(bigM(windows, i, j)))),
  );
  return {
    apart: (i, j) => before(i, j).plus(before(j, i)),
    encode(starts, finishes, values): void {
      for (const [i, j] of ordered) values[before(i, j).column] = Number(finishes[i] <= starts[j]);
    },
  };
}

/** MCTABO: for each pair, one binary says which starts first and one that they share a unit (2.8, 2.9). */
function byOverlap({ model, start, finish }: ModeChoice, windows: Windows, pairs: Pairs): Sequencing {
  const first = model.binaries("first", [pairs]);
  const shares = model.binaries("shares", [pairs]);
  const leeway = (k: number, i: number, j: number): Expression => not(shares(i, j)).times(windows.longest[k]);
  model.constrain("forward", [pairs], (i, j) =>
    finish(i)
      .minus(leeway(i, i, j))
      .le(start(j).plus(not(first(i, j)).times(bigM(windows, i, j)))),
  );
  model.constrain("backward", [pairs], (i, j) =>
    finish(j)
      .minus(leeway(j, i, j))
      .le(start(i).plus(first(i, j).times(bigM(windows, j, i)))),
  );
  return {
    apart: shares,
    encode(starts, finishes, values): void {
      for (const [i, j] of pairs) {
        values[first(i, j).column] = Number(starts[i] <= starts[j] && finishes[j] > starts[i]);
        values[shares(i, j).column] = Number(finishes[i] <= starts[j] || finishes[j] <= starts[i]);
      }
    },
  };
}

function not(binary: Expression): Expression {
  return binary.negated().plus(1);
}

/** By activity, its units of a resource: in order of starts, each takes the first that are free. */
function assignUnits(project: Project, schedule: Schedule, resource: number): number[][] {
  const { starts } = schedule;
  const modes = chosenModes(project, schedule);
  const freeFrom = new Array<number>(project.capacities[resource]).fill(0);
  const held = starts.map((): number[] => []);
  for (const i of [...starts.keys()].sort((a, b) => starts[a] - starts[b])) {
    if (modes[i].duration === 0) continue;
    held[i] = [...freeFrom.keys()]
      .filter((l) => freeFrom[l] <= starts[i])
      .slice(0, modes[i].demands[resource]);
    for (const l of held[i]) freeFrom[l] = starts[i] + modes[i].duration;
  }
  return held;
}
