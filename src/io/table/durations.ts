import type { Value } from "./grid.js";

// As 1:05 or 1:05:30, and after a number of days as pandas and Python write it.
const clock = /^(?:(\d{1,4}) days?,? )?(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?$/;
// As 1 h 5 min, 1 hour 5 mins or PT1H5M, as route planners write it. A lone 5 m is a length.
const spelt =
  /^(?=(?:PT)?\d)(?!\d+ ?m$)(?:PT)?(?:(\d{1,4}) ?days? ?)?(?:(\d{1,5}) ?h(?:(?:ou)?rs?)? ?)?(?:(\d{1,6}(?:\.\d{1,9})?) ?m(?:in(?:ute)?s?)? ?)?(?:(\d{1,8}) ?s(?:ec(?:ond)?s?)?)?$/i;

/** A length of time in minutes, or NaN. Two parts are hours and minutes. */
export function parseDuration(cell: Value): number {
  const parts = typeof cell === "string" && (clock.exec(cell) ?? spelt.exec(cell));
  if (!parts) return NaN;
  const [, days = 0, hours = 0, minutes = 0, seconds = 0] = parts;
  return 60 * (24 * Number(days) + Number(hours)) + Number(minutes) + Number(seconds) / 60;
}

export function isDuration(cell: Value): boolean {
  return !Number.isNaN(parseDuration(cell));
}

/** Whole seconds as 1:05:30. */
export function formatDuration(seconds: number): string {
  const sixtieths = (count: number): string => String(Math.floor(count) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${sixtieths(seconds / 60)}:${sixtieths(seconds)}`;
}
