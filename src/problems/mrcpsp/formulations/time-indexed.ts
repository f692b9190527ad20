import type { Formulated } from "../../../framework/formulation.js";
import { type Expression, sum } from "../../../model/expression.js";
import { Model } from "../../../model/model.js";
import { finishTimes } from "../check.js";
import type { Mode, Project, Schedule } from "../instance.js";
import type { NumberedMode } from "../timing.js";
import type { Windows } from "./windows.js";

/** The model of Talbot (1982): a binary for each activity, mode and start time. */
export function buildTimeIndexed(project: Project, windows: Windows): Formulated<Schedule> {
  const { activities, capacities, budgets } = project;
  const { modes, heads, horizon, precedences } = windows;
  const count = activities.length;
  const between = (from: number, to: number): number[] =>
    Array.from({ length: to - from + 1 }, (_, k) => from + k);
  const options = modes.map((list, i) =>
    list.flatMap((m) => between(heads[i], lastStart(windows, i, m)).map((t) => ({ m, t }))),
  );

  const model = new Model("time-indexed");
  const starts = model.binaries("starts", [
    options.flatMap((list, i) => list.map(({ m, t }) => [i, m.index, t] as const)),
  ]);
  const makespan = model.integer("makespan", { upper: horizon });
  const chosen = (i: number, amount: (mode: Mode, time: number) => number): Expression =>
    sum(options[i].map(({ m, t }) => starts(i, m.index, t).times(amount(m, t))));
  const finish = (i: number): Expression => chosen(i, (m, t) => t + m.duration);
  const running = (i: number, m: NumberedMode, t: number): Expression =>
    sum(between(Math.max(heads[i], t - m.duration + 1), Math.min(t, lastStart(windows, i, m))), (s) =>
      starts(i, m.index, s),
    );

  model.minimize(makespan);
  model.constrain("once", [count], (i) => chosen(i, () => 1).eq(1));
  model.constrain("precedence", [precedences], (i, j) => finish(i).le(chosen(j, (_, t) => t)));
  model.constrain("end", [count], (i) => activities[i].successors.length === 0 && finish(i).le(makespan));
  model.constrain("budget", [budgets.length], (k) =>
    sum(count, (i) => chosen(i, (m) => m.costs[k])).le(budgets[k]),
  );
  model.constrain("capacity", [capacities.length, horizon], (k, t) => {
    const users = modes.flatMap((list, i) =>
      list.filter((m) => m.demands[k] > 0).map((m) => running(i, m, t).times(m.demands[k])),
    );
    return sum(users).le(capacities[k]);
  });

  return {
    model,
    decode(values): Schedule {
      const picks = options.map((list, i) =>
        list.find(({ m, t }) => values[starts(i, m.index, t).column] > 0.5),
      );
      return { modes: picks.map((pick) => pick?.m.index ?? -1), starts: picks.map((pick) => pick?.t ?? 0) };
    },
    encode(schedule): Float64Array {
      const values = new Float64Array(model.columnCount);
      for (const [i, m] of schedule.modes.entries()) values[starts(i, m, schedule.starts[i]).column] = 1;
      values[makespan.column] = Math.max(...finishTimes(project, schedule));
      return values;
    },
  };
}

/** About how many coefficients the model has. */
export function timeIndexedSize({ activities, budgets }: Project, windows: Windows): number {
  let size = 0;
  for (const [i, list] of windows.modes.entries()) {
    for (const mode of list) {
      const held = mode.demands.filter((demand) => demand > 0).length * mode.duration;
      const rows = 1 + 2 * activities[i].successors.length + budgets.length + held;
      size += rows * (lastStart(windows, i, mode) - windows.heads[i] + 1);
    }
  }
  return size;
}

function lastStart({ horizon, tails }: Windows, activity: number, { duration }: Mode): number {
  return horizon - tails[activity] - duration;
}
