import { finishTimes } from "../check.js";
import type { Project, Schedule } from "../instance.js";
import { executableModes, type NumberedMode, type Timing, timingOf } from "../timing.js";

/** The modes and times that a model must allow. */
export interface Windows extends Timing {
  /** By activity. */
  readonly modes: readonly (readonly NumberedMode[])[];
  /** By activity, its latest start in its shortest mode. */
  readonly latest: readonly number[];
  /** Pairs of an activity and one of its successors. */
  readonly precedences: readonly (readonly [number, number])[];
}

/** With a start, the horizon is its makespan, and modes that are too long for that are left out. */
export function windowsOf(project: Project, start?: Schedule): Windows {
  let modes = executableModes(project);
  // Such an activity makes the project infeasible, which the model then shows through its own rows.
  modes = modes.map((list, k) =>
    list.length > 0 ? list : [{ ...project.activities[k].modes[0], index: 0 }],
  );
  const loose = timingOf(project, modes);
  const horizon = start ? Math.max(...finishTimes(project, start)) : loose.horizon;
  modes = modes.map((list, k) =>
    list.filter(({ duration }) => loose.heads[k] + duration + loose.tails[k] <= horizon),
  );
  const timing = timingOf(project, modes);
  return {
    ...timing,
    horizon,
    modes,
    latest: timing.tails.map((tail, k) => horizon - tail - timing.shortest[k]),
    precedences: project.activities.flatMap(({ successors }, i) => successors.map((j) => [i, j] as const)),
  };
}
