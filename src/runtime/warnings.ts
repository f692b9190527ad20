import { suggest } from "./options.js";

const given = new Set<string>();

/** Tells a programmer, once, of a likely mistake that must not stop the program. */
export function warnOnce(message: string): void {
  if (given.has(message)) return;
  given.add(message);
  console.warn(`matheur: ${message}`);
}

/** A mark for every option of a function, so that the compiler keeps the list complete. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

/** Warns of options that `caller` does not have. Released programs may pass them, so this never throws. */
export function warnOfUnknownOptions(
  caller: string,
  options: object,
  known: Readonly<Record<string, true>>,
): void {
  for (const name of Object.keys(options)) {
    if (Object.hasOwn(known, name)) continue;
    warnOnce(`${caller} has no option "${name}", and ignores it. ${suggest(name, Object.keys(known))}`);
  }
}
