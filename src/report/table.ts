import { type Cell, formatCsv } from "../io/csv.js";
import { formatPercent, formatSeconds, formatValue, missing, withoutControls } from "./format.js";
import type { ReportTable } from "./html.js";

/** Rows of plain values under typed columns, which every output format draws in its own way. */
export interface Table {
  readonly title: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
  /** The keys of columns that only CSV shows. */
  readonly hidden?: readonly string[];
}

export interface Column {
  /** The name in CSV, which is also the row's field in JSON. */
  readonly key: string;
  readonly heading: string;
  readonly kind: keyof typeof cellFormats;
}

/** How to show each field of a row, in order. */
export type Columns<Row> = { readonly [Key in keyof Row]?: readonly [heading: string, kind: Column["kind"]] };

const cellFormats = {
  text: String,
  count: (count: number) => count.toFixed(0),
  value: formatValue,
  percent: formatPercent,
  share: (share: number) => `${(100 * share).toFixed(0)}%`,
  fineShare: (share: number) => `${Number((100 * share).toFixed(1)).toFixed(1)}%`,
  seconds: formatSeconds,
  integral: (area: number) => area.toFixed(3),
};

/** A table of the rows' fields. */
export function tabulate<Row>(title: string, rows: readonly Row[], fields: Columns<Row>): Table {
  const columns = Object.entries(fields as Record<string, [string, Column["kind"]]>).map(
    ([key, [heading, kind]]) => ({ key, heading, kind }),
  );
  return { title, columns, rows: rows.map((row) => columns.map(({ key }) => row[key as keyof Row] as Cell)) };
}

/** Whether a name is the column's heading or its key, whatever the case. */
export function isCalled({ key, heading }: Column, name: string): boolean {
  return [key, heading].some((each) => each.toLowerCase() === name.trim().toLowerCase());
}

/** Each table's leading labels, and then the named columns in that order. A table with none of those is left out. */
export function selectColumns(tables: readonly Table[], names: readonly string[]): Table[] {
  return tables.flatMap(({ title, columns, rows, hidden = [] }) => {
    const labels = columns.findIndex(({ key, kind }) => kind !== "text" || key === "status");
    const named = names.flatMap((name) =>
      [...columns.keys()].filter((k) => k >= labels && isCalled(columns[k], name)),
    );
    if (named.length === 0) return [];
    const kept = [...new Set([...columns.slice(0, labels).keys(), ...named])];
    return {
      title,
      columns: kept.map((k) => columns[k]),
      rows: rows.map((row) => kept.map((k) => row[k])),
      hidden: hidden.filter((key) => named.every((k) => columns[k].key !== key)),
    };
  });
}

/** The cells as a person reads them, without the columns that are empty throughout. */
export function displayed(table: Table): Required<ReportTable> & { readonly numeric: readonly boolean[] } {
  const blank = (cell: Cell): boolean => cell === null || cell === undefined || cell === "";
  const kept = [...table.columns.entries()].filter(
    ([k, { key }]) => !table.hidden?.includes(key) && table.rows.some((row) => !blank(row[k])),
  );
  const show = (cell: Cell, { kind }: Column): string => {
    if (blank(cell)) return kind === "text" ? "" : missing;
    return withoutControls(typeof cell === "number" ? cellFormats[kind](cell) : String(cell));
  };
  return {
    title: table.title,
    columns: kept.map(([, { heading }]) => heading),
    numeric: kept.map(([, { kind }]) => kind !== "text"),
    rows: table.rows.map((row) => kept.map(([k, column]) => show(row[k], column))),
  };
}

/** Text formats for a list of tables. CSV holds only the first, unrounded and with every column. */
export const tableFormats = {
  text: (tables, emphasize = (text) => text) => tables.map((table) => plainText(table, emphasize)).join("\n"),
  csv: ([{ columns, rows }]) => formatCsv([columns.map(({ key }) => key), ...rows]),
  markdown: (tables) => tables.map(markdown).join("\n"),
  latex: (tables) => `% Needs \\usepackage{booktabs}\n${tables.map(latex).join("\n")}`,
} satisfies Record<string, (tables: readonly Table[], emphasize?: (text: string) => string) => string>;

/** The heading and the rows, escaped and padded to even widths. */
function aligned(
  table: Table,
  escapeText: (text: string) => string,
): { lines: string[][]; numeric: readonly boolean[] } {
  const { columns, numeric, rows } = displayed(table);
  const cells = [columns, ...rows].map((row) => row.map(escapeText));
  const widths = columns.map((_, k) => cells.reduce((width, row) => Math.max(width, row[k].length), 2));
  const pad = (cell: string, k: number): string =>
    numeric[k] ? cell.padStart(widths[k]) : cell.padEnd(widths[k]);
  return { lines: cells.map((row) => row.map(pad)), numeric };
}

function plainText(table: Table, emphasize: (text: string) => string): string {
  const [heading, ...rows] = aligned(table, (text) => text).lines;
  const rule = heading.map((cell) => "-".repeat(cell.length));
  const lines = [heading, rule, ...rows].map((row) => row.join("  ").trimEnd());
  return `${[emphasize(withoutControls(table.title)), ...lines].join("\n")}\n`;
}

function markdown(table: Table): string {
  // An underscore inside a word is no emphasis, and names such as p3038_600 read better unescaped.
  const escapeText = (text: string): string =>
    text.replace(/[\\`*[\]<>|~&$]|(?<![a-z0-9])_|_(?![a-z0-9])/gi, "\\$&");
  const { lines, numeric } = aligned(table, escapeText);
  const rule = lines[0].map((cell, k) => "-".repeat(cell.length - 1) + (numeric[k] ? ":" : "-"));
  const body = [lines[0], rule, ...lines.slice(1)].map((row) => `| ${row.join(" | ")} |\n`);
  return `**${escapeText(withoutControls(table.title))}**\n\n${body.join("")}`;
}

const latexNames: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // At the start of a row, these would be read as arguments of the line break before them.
  "[": "{[}",
  "*": "{*}",
};

function latex(table: Table): string {
  const escapeText = (text: string): string =>
    text.replace(/[\\~^<>|[*&%$#_{}]/g, (sign) => latexNames[sign] ?? `\\${sign}`);
  const { lines, numeric } = aligned(table, escapeText);
  const [heading, ...rows] = lines.map((row) => `${row.join(" & ")} \\\\`);
  return [
    `% ${escapeText(withoutControls(table.title))}`,
    `\\begin{tabular}{${numeric.map((right) => (right ? "r" : "l")).join("")}}`,
    ...["\\toprule", heading, "\\midrule", ...rows, "\\bottomrule"],
    "\\end{tabular}\n",
  ].join("\n");
}
