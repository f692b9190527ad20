import type { Families } from "../model/families.js";
import { InputError } from "../runtime/errors.js";
import { likelyName, suggest } from "../runtime/options.js";

/** A message lists at most this many families, since a model from a file may have one for each row. */
const familiesShown = 20;

/** The columns or rows that a name stands for, or a list such as "served,load[1,2]". `what` reads like "variable family". */
export function membersNamed(families: Families, text: string, what: string): number[] {
  // A name from a file may have a comma of its own.
  const isOneName = text.includes(",") && families.select(text.trim()).length > 0;
  return (isOneName ? [text.trim()] : splitNames(text)).flatMap((name) => {
    const members = families.select(name);
    if (members.length > 0) return Array.from(members);
    throw new InputError(`The model has no ${what} "${name}". ${choices(families, name)}`);
  });
}

/** Splits at the commas that are outside brackets. */
function splitNames(list: string): string[] {
  return (list.match(/(?:\[[^\]]*\]|\([^)]*\)|[^,])+/g) ?? []).map((name) => name.trim()).filter(Boolean);
}

function choices({ list }: Families, name: string): string {
  const names = list.map((family) => family.name);
  if (names.length <= familiesShown) return suggest(name, names);
  const likely = likelyName(name, names);
  const first = `Its families begin with ${names.slice(0, familiesShown).join(", ")}.`;
  return likely === undefined ? first : `Did you mean "${likely}"? ${first}`;
}
