/** A cell to write. Numbers that are not finite, `null` and `undefined` leave it empty. */
export type Cell = string | number | boolean | null | undefined;

/** Comma-separated text (RFC 4180), in which a spreadsheet finds no formula to run. The first row is the header. */
export function formatCsv(rows: Iterable<readonly Cell[]>): string {
  let text = "";
  for (const row of rows) text += `${row.map(formatCell).join(",")}\n`;
  return text;
}

function formatCell(cell: Cell): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  const text = String(cell ?? "");
  const formula = /^(\s*[=+\-@]|[\t\r])/.test(text) && !/^[+-]?\d+(\.\d+)?$/.test(text);
  const inert = formula ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
