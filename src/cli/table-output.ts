import { type Command, Option } from "commander";
import { formatJson } from "../io/json.js";
import { writeAtomically } from "../io/node-files.js";
import type { Findings } from "../report/findings.js";
import { displayed, tableFormats } from "../report/table.js";
import { choose } from "../runtime/options.js";
import { extensionOf, prepareOutputs } from "./output-files.js";
import { addReportFlags, type ReportFlags, reportPaths, saveReport } from "./report-files.js";
import type { Terminal } from "./terminal.js";

type TableFormat = keyof typeof tableFormats;

/** The flags of a command whose answer is a set of tables. */
export interface TableFlags extends ReportFlags {
  readonly table?: TableFormat;
  readonly out?: string;
}

const extensions = { json: "json", csv: "csv", md: "markdown", tex: "latex", txt: "text" } as const;

export function addTableFlags(command: Command): void {
  const table = new Option("--table <format>", "how to print the tables").choices(Object.keys(tableFormats));
  command
    .addOption(table.conflicts("json"))
    .option("--out <file>", "write the tables as .json, .csv, .md, .tex or .txt");
  addReportFlags(command);
}

/** Finds fault with the outputs before any work is done. */
export function prepareTableOutputs(flags: TableFlags, inputs: readonly unknown[]): void {
  if (flags.out !== undefined) formatOf(flags.out);
  prepareOutputs([flags.out, ...reportPaths(flags)], inputs);
}

export async function showFindings(findings: Findings, flags: TableFlags, terminal: Terminal): Promise<void> {
  const { value, tables } = findings;
  const saved = await saveReport(flags, () => ({ ...findings, tables: tables.map(displayed) }));
  if (flags.out !== undefined) {
    const format = formatOf(flags.out);
    writeAtomically(flags.out, format === "json" ? formatJson(value) : tableFormats[format](tables));
    saved.push(flags.out);
  }
  terminal.answer(value, ({ paint }) =>
    tableFormats[flags.table ?? "text"](tables, (text) => paint("bold", text)),
  );
  for (const path of saved) terminal.note(`Saved ${path}`);
}

function formatOf(path: string): TableFormat | "json" {
  return choose<TableFormat | "json">(extensions, extensionOf(path), "file extension for --out");
}
