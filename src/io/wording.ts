import { grouped } from "./limits.js";

/** A number for a message, without the noise of binary fractions. */
export function figure(value: number): string {
  return String(Number(value.toPrecision(12)));
}

/** The first few names, for a message. */
export function listOf(names: readonly string[], most = 5): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + rest;
}

/** Such as "1 row" or "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
