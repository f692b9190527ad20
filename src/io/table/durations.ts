import type { Value } from "./grid.js";

// As 1:05 or 1:05:30, and after a number of days as pandas and Python write it.
const clock = /^(?:(\d{1,4}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?$/;

/** A length of time in minutes, or NaN. Two parts are hours and minutes. */
export function parseDuration(cell: Value): number {
  const [, days = 0, hours, minutes, seconds = 0] = (typeof cell === "string" && clock.exec(cell)) || [];
  return 60 * (24 * Number(days) + Number(hours)) + Number(minutes) + Number(seconds) / 60;
}

export function isDuration(cell: Value): boolean {
  return typeof cell === "string" && clock.test(cell);
}

/** Whole seconds as 1:05:30. */
export function formatDuration(seconds: number): string {
  const sixtieths = (count: number): string => String(Math.floor(count) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${sixtieths(seconds / 60)}:${sixtieths(seconds)}`;
}
