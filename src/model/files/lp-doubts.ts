import { quoted } from "../../io/text.js";

// The LP format takes nearly any word for a new variable, so a slip often makes another model rather than an error.

/** What a comment shows that the file's writer had to leave out. */
export function doubtOfComment(comment: string): string | undefined {
  const constant = /^\* constant term = (\S+) \*\\/.exec(comment)?.[1];
  if (constant)
    return `glpsol wrote the objective's constant, ${constant}, as a comment, so it is left out. Add it to the objective.`;
  const kind = /^\s+\[(\w+)\] <.*>: .*;\s*$/.exec(comment)?.[1];
  return (
    kind &&
    `SCIP wrote its constraints of the kind ${quoted(kind)} as comments, so they are left out. State them as rows.`
  );
}

/** A name that looks like arithmetic on a variable, such as `x/2` or the `(x` of `2 (x + y)`. */
export function doubtOfNames(columns: ReadonlyMap<string, number>): string | undefined {
  for (const name of columns.keys()) {
    const dividend = /^(.+)\/[\d.]+$/.exec(name)?.[1];
    if (/^\([^)]*$/.test(name) || (dividend !== undefined && columns.has(dividend)))
      return `${quoted(name)} was read as a variable's name, since the format has no division or parentheses. Multiply out.`;
  }
  return undefined;
}

/** A name that has bounds or a type, and no use. */
export function doubtOfUnused(name: string, line: number): string {
  return (
    `${quoted(name)} on line ${line} is in no constraint and not in the objective, so it was read as a further ` +
    "variable. If it is a misspelt name or section, correct it."
  );
}
