import { InputError } from "../../runtime/errors.js";
import { looksLikeJson, readJson } from "../json.js";
import { type ReadContext, type Source, splitSheet } from "../source.js";
import { headOf, quoted, readText } from "../text.js";
import { withoutFootnotes } from "./footnotes.js";
import type { Grid } from "./grid.js";
import { findHeader, settleHeader } from "./header.js";
import type { TableRequest } from "./options.js";
import { gridOfJson } from "./records.js";
import { Table } from "./table.js";

/** The first bytes of a zip file, as xlsx is, and of a compound file, as Excel's older and encrypted workbooks are. */
const signatures = { zip: [0x50, 0x4b, 0x03, 0x04], compound: [0xd0, 0xcf, 0x11, 0xe0] };
/** A file that starts with more control characters than this is not text. */
const mostControlCharacters = 16;

/** Reads CSV, TSV, xlsx or JSON records, whichever the content shows. */
export async function readTable(source: Source, request: TableRequest, context: ReadContext): Promise<Table> {
  return tableOf(await readGrid(source, request, context), request, context);
}

/** Opens a further table that an option names. */
export async function openTable(path: string, request: TableRequest, context: ReadContext): Promise<Table> {
  const { source, ...own } = await openSheet(path, context);
  return readTable(source, { ...request, ...own }, context);
}

/** Opens a further file, with its part of a request. The main file's `sheet` does not apply: "book.xlsx#Sites" names one. */
export async function openSheet(
  path: string,
  context: ReadContext,
): Promise<{ source: Source; sheet: string | undefined; isFurther: true }> {
  const { file, sheet } = splitSheet(path);
  return { source: await context.open(file), sheet, isFurther: true };
}

/** Tells the header from the data. */
export function tableOf(grid: Grid, request: TableRequest, context: ReadContext): Table {
  const { row, ...guess } = findHeader(grid, request.names ?? []);
  const present = settleHeader(grid, guess, request, context);
  return new Table(withoutFootnotes(grid, row, context), { row, present }, request, context);
}

/** Whether the file is a zip file, as xlsx is, or one of Excel's older workbooks. */
export function isWorkbook({ bytes }: Source): boolean {
  return startsWith(bytes, signatures.zip) || startsWith(bytes, signatures.compound);
}

function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, k) => bytes[k] === byte);
}

/** The cells of a table, of which there is at least one. */
export async function readGrid(source: Source, request: TableRequest, context: ReadContext): Promise<Grid> {
  const grid = await (isWorkbook(source) ? readSheet : readTextGrid)(source, request, context);
  if (!grid?.rows[0]?.length) {
    const what = grid?.sheet
      ? `Sheet ${quoted(grid.sheet)} has no cells. Name another.`
      : "The table is empty.";
    throw new InputError(what, { file: source.name });
  }
  return grid;
}

async function readTextGrid(source: Source, request: TableRequest, context: ReadContext): Promise<Grid> {
  const file = source.name;
  const decoding = { encoding: request.encoding, ...context };
  if (request.sheet !== undefined) {
    const naming = request.isFurther ? `"#${request.sheet}"` : "--sheet";
    throw new InputError(`It has no sheets. Leave out ${naming}.`, { file });
  }
  if (looksLikeJson(source)) return gridOfJson(file, readJson(source, decoding), request.names);
  if (headOf(source).replace(/[\P{Cc}\s\0]/gu, "").length > mostControlCharacters) {
    throw new InputError("It is not text. Save the table as CSV or xlsx.", { file });
  }
  return (await import("./delimited.js")).splitDelimited(file, readText(source, decoding));
}

async function readSheet(
  { name, bytes }: Source,
  request: TableRequest,
  context: ReadContext,
): Promise<Grid | undefined> {
  const { file, sheet = request.sheet } = splitSheet(name);
  if (!startsWith(bytes, signatures.zip)) {
    throw new InputError("It is an old or encrypted Excel workbook. Save it as xlsx or CSV.", { file });
  }
  if (!request.isFurther && sheet === request.sheet) context.used?.("--sheet");
  const all = await (await import("./workbook.js")).readWorkbook({ name: file, bytes });
  return (await import("./choose-sheet.js")).chooseSheet(all, { ...request, sheet }, context);
}
