// The primal integral (Berthold 2013): the area under a run's primal gap over time.

/** An improving solution. */
export type Incumbent = readonly [seconds: number, objective: number];

/** Of the solutions within this share of the elapsed time only the last is logged, which moves the integral by no more. */
const timeResolution = 0.01;

/** Adds a solution to a run's list, which then stays short however often the run improves. */
export function addIncumbent(incumbents: Incumbent[], seconds: number, objective: number): void {
  const interval = (time: number): number => Math.floor(Math.log(time) / Math.log1p(timeResolution));
  const last = incumbents.length - 1;
  if (last > 0 && interval(incumbents[last][0]) === interval(seconds)) incumbents.pop();
  incumbents.push([seconds, objective]);
}

/** |value − reference| / max(|value|, |reference|), and 1 where their signs differ. */
export function primalGap(value: number, reference: number): number {
  if (value === reference) return 0;
  if (value * reference < 0) return 1;
  return Math.abs(value - reference) / Math.max(Math.abs(value), Math.abs(reference));
}

/** The integral of the gap from 0 to `horizon`, in seconds. The gap is 1 until the first solution. */
export function primalIntegral(
  incumbents: readonly Incumbent[],
  gapOf: (objective: number) => number,
  horizon: number,
): number {
  let area = 0;
  let since = 0;
  let gap = 1;
  for (const [seconds, objective] of incumbents) {
    if (seconds >= horizon) break;
    area += gap * (seconds - since);
    since = seconds;
    gap = gapOf(objective);
  }
  return area + gap * (horizon - since);
}
