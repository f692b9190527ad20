/** Labels with their texts wrapped in a column beside them. A text starts below a label that is too long. */
export function hangingRows(
  rows: readonly (readonly [label: string, text: string])[],
  { width, column }: { width: number; column: number },
): string {
  const indent = `\n${" ".repeat(column)}`;
  const line = new RegExp(`\\S.{0,${Math.max(30, width - column - 2)}}(?=\\s|$)|\\S+`, "g");
  return rows
    .map(([label, text]) => {
      const lead = label.length + 2 > column ? label + indent : label.padEnd(column);
      return (lead + (text.match(line) ?? []).join(indent)).trimEnd();
    })
    .join("\n");
}
