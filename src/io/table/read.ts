import { InputError } from "../../runtime/errors.js";
import { choose } from "../../runtime/options.js";
import { looksLikeJson, readJson } from "../json.js";
import type { ReadContext, Source } from "../source.js";
import { headOf, quoted, readText } from "../text.js";
import type { Grid } from "./grid.js";
import { findHeader, mostNames } from "./header.js";
import type { TableOptions } from "./options.js";
import { gridOfJson } from "./records.js";
import { Table } from "./table.js";

/** The options of reading a table, and what the reader hopes to find in it. */
export interface TableRequest extends TableOptions {
  /** Likely names of columns, which tell the header from a title, and the right sheet from others. */
  readonly names?: readonly string[];
}

/** Reads CSV, TSV, xlsx or JSON records, whichever the content shows. */
export async function readTable(source: Source, request: TableRequest, context: ReadContext): Promise<Table> {
  return tableOf(await readGrid(source, request, context), request, context);
}

/** Opens a further table that an option names. The main file's `sheet` does not apply: "book.xlsx#Sites" names one. */
export async function openTable(path: string, request: TableRequest, context: ReadContext): Promise<Table> {
  const { source, sheet } = await openSheet(path, context);
  return readTable(source, { ...request, sheet }, context);
}

/** Opens a path, which for a workbook may end in "#" and the name of a sheet. */
export async function openSheet(
  path: string,
  context: ReadContext,
): Promise<{ source: Source; sheet?: string }> {
  const [, file = path, sheet] = /^(.*\.xls[xm])#(.+)$/i.exec(path) ?? [];
  return { source: await context.open(file), sheet };
}

/** Tells the header from the data. */
export function tableOf(grid: Grid, request: TableRequest, { warn }: ReadContext): Table {
  return new Table(grid, findHeader(grid, request.names ?? []), { ...request, warn });
}

/** Whether the file is a zip file, as xlsx is, or one of Excel's older workbooks. */
export function isWorkbook({ bytes }: Source): boolean {
  return ["80,75,3,4", "208,207,17,224"].includes(bytes.subarray(0, 4).join());
}

/** The cells of a table, of which there is at least one. */
export async function readGrid(source: Source, request: TableRequest, context: ReadContext): Promise<Grid> {
  const file = source.name;
  const decoding = { encoding: request.encoding, warn: context.warn };
  let grid: Grid | undefined;
  if (isWorkbook(source)) grid = await readSheet(source, request, context);
  else if (request.sheet !== undefined)
    throw new InputError("It has no sheets. Leave out --sheet.", { file });
  else if (looksLikeJson(source)) grid = gridOfJson(file, readJson(source, decoding));
  else if (headOf(source).replace(/[\P{Cc}\s\0]/gu, "").length > 16) {
    throw new InputError("It is not text. Save the table as CSV or xlsx.", { file });
  } else grid = (await import("./delimited.js")).splitDelimited(file, readText(source, decoding));
  if (!grid?.rows[0]?.length) throw new InputError("The table is empty.", { file });
  return grid;
}

async function readSheet(
  source: Source,
  request: TableRequest,
  context: ReadContext,
): Promise<Grid | undefined> {
  const file = source.name;
  if (source.bytes[0] !== 80) {
    throw new InputError("It is an old or encrypted Excel workbook. Save it as xlsx or CSV.", { file });
  }
  const all = await (await import("./workbook.js")).readWorkbook(source);
  if (request.sheet !== undefined) {
    return choose(
      Object.fromEntries(all.map((grid) => [grid.sheet, grid])),
      request.sheet,
      `sheet of ${file}`,
    );
  }
  const filled = all.filter((grid) => grid.rows.length > 0);
  const counts = filled.map((grid) => mostNames(grid, request.names ?? []).count);
  const likely = filled.filter((_, k) => counts[k] >= Math.min(2, Math.max(...counts)));
  if (likely.length > 1) {
    const [first, ...others] = likely.map((grid) => quoted(grid.sheet ?? ""));
    context.warn(`Of ${file}, sheet ${first} was read, and not ${others.join(" or ")}. Choose with --sheet.`);
  }
  return likely[0];
}
