import type { Formulated } from "../../../framework/formulation.js";
import { type Expression, sum } from "../../../model/expression.js";
import type { Variables } from "../../../model/family.js";
import { Model } from "../../../model/model.js";
import { finishTimes } from "../check.js";
import type { Mode, Project, Schedule } from "../instance.js";
import type { Windows } from "./windows.js";

/** The part that all continuous-time models share. */
export interface ModeChoice extends Required<Formulated<Schedule>> {
  readonly start: Variables<[number]>;
  readonly mode: Variables<[number, number]>;
  readonly makespan: Expression;
  /** Σₘ amount(m) xᵢₘ */
  chosen(activity: number, amount: (mode: Mode) => number): Expression;
  finish(activity: number): Expression;
}

/** Modes, budgets, start times and precedences: everything but the renewable resources. */
export function buildModeChoice(name: string, project: Project, windows: Windows): ModeChoice {
  const { modes, heads, latest, horizon, precedences } = windows;
  const { activities, budgets } = project;
  const count = activities.length;

  const model = new Model(name);
  const start = model.variables("start", [count], { lower: (i) => heads[i], upper: (i) => latest[i] });
  const mode = model.binaries("mode", [
    modes.flatMap((list, i) => list.map(({ index }) => [i, index] as const)),
  ]);
  const makespan = model.variable("makespan", { upper: horizon });
  const chosen: ModeChoice["chosen"] = (i, amount) =>
    sum(modes[i].map((m) => mode(i, m.index).times(amount(m))));
  const finish = (i: number): Expression => start(i).plus(chosen(i, (m) => m.duration));

  model.minimize(makespan);
  model.constrain("oneMode", [count], (i) => chosen(i, () => 1).eq(1));
  model.constrain("budget", [budgets.length], (k) =>
    sum(count, (i) => chosen(i, (m) => m.costs[k])).le(budgets[k]),
  );
  model.constrain("precedence", [precedences], (i, j) => finish(i).le(start(j)));
  model.constrain("end", [count], (i) => activities[i].successors.length === 0 && finish(i).le(makespan));

  return {
    ...{ model, start, mode, makespan, chosen, finish },
    // Durations are whole, so rounding every start keeps each pair of activities in its order.
    decode: (values) => ({
      modes: modes.map(
        (list, i) => list.find(({ index }) => values[mode(i, index).column] > 0.5)?.index ?? -1,
      ),
      starts: Array.from(start.within(values), (time) => Math.round(time) + 0),
    }),
    encode(schedule): Float64Array {
      const values = new Float64Array(model.columnCount);
      start.within(values).set(schedule.starts);
      for (const [i, m] of schedule.modes.entries()) values[mode(i, m).column] = 1;
      values[makespan.column] = Math.max(...finishTimes(project, schedule));
      return values;
    },
  };
}

/** A relaxation in which each renewable resource only has to do its total work within the makespan. */
export function buildEnergy(project: Project, windows: Windows): Formulated<Schedule> {
  const { model, makespan, chosen, decode, encode } = buildModeChoice("energy", project, windows);
  const { activities, capacities } = project;
  model.constrain("work", [capacities.length], (k) =>
    sum(activities.length, (i) => chosen(i, (m) => m.duration * m.demands[k])).le(
      makespan.times(capacities[k]),
    ),
  );
  return { model, decode, encode };
}
