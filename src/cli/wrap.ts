/** Lines shorter than `width`, as far as breaking after a separator allows. */
export function wrap(text: string, width: number, separator = " "): string[] {
  const [first, ...rest] = text.split(separator);
  const lines = [first];
  for (const part of rest) {
    const last = lines.pop() + separator;
    lines.push(...((last + part).length < width ? [last + part] : [last.trimEnd(), part]));
  }
  return lines;
}

/** Labels with their texts wrapped in a column beside them. A text starts below a label that is too long. */
export function hangingRows(
  rows: readonly (readonly [label: string, text: string])[],
  { width, column }: { width: number; column: number },
): string {
  const indent = `\n${" ".repeat(column)}`;
  return rows
    .map(([label, text]) => {
      const lead = label.length + 2 > column ? label + indent : label.padEnd(column);
      return (lead + wrap(text, Math.max(30, width - column)).join(indent)).trimEnd();
    })
    .join("\n");
}
