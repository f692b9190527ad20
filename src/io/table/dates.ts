import type { Value } from "./grid.js";
import type { DateOrder } from "./options.js";

/** In English, German, French, Spanish, Italian, Portuguese and Dutch. A name may be cut short. */
const months = [
  "january jänner januar janvier enero gennaio janeiro januari",
  "february februar février febrero febbraio fevereiro februari",
  "march märz mrz mars marzo março maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august août agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember décembre diciembre dicembre dezembro",
].map((names) => names.split(" "));
const clock = /[T ](\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(am|pm)?(?: ?(?:Z|UTC|GMT|[+-]\d\d:?\d\d))?$/i;
const millisecondsPerDay = 86_400_000;

/**
 * A date as 2024-01-31, or with a time of day as 2024-01-31T09:30:00, so that dates sort as text. A time zone is
 * left out. `order` matters only where day and month are both numbers and come before the year.
 */
export function parseDate(cell: Value, order: DateOrder): string | undefined {
  const text = String(cell).replace(/\s+/g, " ");
  if (text.length > 60) return undefined;
  // Spreadsheets count days from the end of 1899; five digits span 1927 to 2173.
  if (/^\d{5}(\.\d+)?$/.test(text)) {
    const moment = Date.UTC(1899, 11, 30) + 1000 * Math.round((Number(text) * millisecondsPerDay) / 1000);
    return new Date(moment).toISOString().replace(/(T00:00:00)?\.000Z$/, "");
  }
  const time = clock.exec(text);
  const parts = splitDate(text.slice(0, time?.index), order);
  if (!parts) return undefined;
  const [year, month, day] = parts;
  const date = new Date(Date.UTC(year, month - 1, day));
  if (year < 1000 || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return date.toISOString().slice(0, 10) + (time ? timeOfDay(time) : "");
}

/** Whether a cell is a date in some order. */
export function isDate(cell: Value): boolean {
  return (parseDate(cell, "dmy") ?? parseDate(cell, "mdy")) !== undefined;
}

function splitDate(text: string, order: DateOrder): [year: number, month: number, day: number] | undefined {
  const yearFirst =
    /^(\d{4})[-/.年](\d\d?)(?:[-/.月](\d\d?)日?)?$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return [Number(yearFirst[1]), Number(yearFirst[2]), Number(yearFirst[3] ?? 1)];
  const yearLast = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text);
  if (yearLast) {
    const [, first, separator, second, year] = yearLast;
    // No country writes the month first between dots.
    const [day, month] = order === "dmy" || separator === "." ? [first, second] : [second, first];
    return [fullYear(year), Number(month), Number(day)];
  }
  const words = text
    .toLowerCase()
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /, "")
    .replaceAll(" de ", " ");
  const named =
    /^(?:(\d{1,4})(?:st|nd|rd|th)?[-/ .]*)?([a-zäçéû]{3,10})[-/ .,]*(?:(\d\d?)(?:st|nd|rd|th)?[-/ ,]+)?(\d{4}|\d\d?)$/.exec(
      words,
    );
  if (!named) return undefined;
  const [, before, name, after, last] = named;
  const month = months.findIndex((names) => names.some((full) => full.startsWith(name))) + 1;
  if (month === 0 || (before && after)) return undefined;
  if (before?.length === 4) return [Number(before), month, Number(last)];
  return [fullYear(last), month, Number(before ?? after ?? 1)];
}

/** Two digits span 1969 to 2068, as in POSIX. */
function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

function timeOfDay([, hours, minutes, seconds = "00", half]: RegExpExecArray): string {
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  const time = `T${String(hour).padStart(2, "0")}:${minutes}:${seconds}`;
  return time === "T00:00:00" ? "" : time;
}
