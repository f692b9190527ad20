import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { InputError } from "../../runtime/errors.js";
import { expandsSafely } from "../gzip.js";
import { checkTableSize, inputLimits, sizeInWords } from "../limits.js";
import type { Source } from "../source.js";
import { formatDuration } from "./durations.js";
import { extent, type Grid, toValue, type Value } from "./grid.js";
import { attribute, type SheetSurvey, surveySheet, tagsNamed, withAddresses } from "./sheet-survey.js";

/** A sheet of cells. */
export interface Sheet extends Grid {
  readonly sheet: string;
  readonly hidden: boolean;
  /** How many of its rows with content are hidden, as by a filter. */
  readonly hiddenRows: number;
}

type Parts = Record<string, Uint8Array>;

const bookPath = "xl/workbook.xml";
/** A time is stored as a moment after the calendar's first day. One within this many days of it is no date. */
const longestDurationDays = 60;

/** The worksheets of an xlsx file, without those that only hold a chart. */
export async function readWorkbook(source: Source): Promise<Sheet[]> {
  const file = source.name;
  try {
    // The parts are unpacked and measured here, since the parser allocates whatever a file claims.
    const parts = unzipParts(source);
    // LibreOffice writes "true", which the parser does not know.
    const book = strFromU8(parts[bookPath]).replace(/date1904\s*=\s*["']true["']/, 'date1904="1"');
    parts[bookPath] = strToU8(book);
    const epoch = book.includes('date1904="1"') ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
    const entries = listSheets(book, parts);
    const surveys = surveyParts(file, parts, new Set(entries.map(({ path }) => path)));
    const parsed = await readXlsxFile(zipSync(parts, { level: 0 }).buffer as ArrayBuffer);
    return parsed.flatMap(({ sheet, data }, k) => {
      const survey = surveys.get(entries[k].path);
      if (!survey || !data) return [];
      const cells = data.map((row) => row.map((cell) => cellValue(cell, epoch)));
      return { file, sheet, hidden: entries[k].hidden, ...layOut(cells, survey) };
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      "It is a zip file, but no sound xlsx workbook. Unzip it, or save it as xlsx or CSV.",
      { file },
    );
  }
}

function unzipParts({ name: file, bytes }: Source): Parts {
  const wanted = (path: string): boolean => /\.(xml|rels)$/.test(path) && !path.includes("/pivotCache/");
  const paths = new Set<string>();
  let total = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      paths.add(name);
      if (wanted(name)) total += originalSize;
      return false;
    },
  });
  if (paths.has("content.xml") || paths.has("xl/workbook.bin")) {
    const kind = paths.has("content.xml") ? "an OpenDocument file (ods)" : "a binary workbook (xlsb)";
    throw new InputError(`It is ${kind}. Save it as xlsx or CSV.`, { file });
  }
  if (total > inputLimits.textBytes || !expandsSafely(bytes.length, total)) {
    throw new InputError(`It unpacks to ${sizeInWords(total)}, which is too much. Save the table as CSV.`, {
      file,
    });
  }
  return unzipSync(bytes, { filter: ({ name }) => wanted(name) });
}

/** The sheets in the parser's order, each with its part if it is a worksheet. */
function listSheets(book: string, parts: Parts): { path: string; hidden: boolean }[] {
  const paths = new Map<string | undefined, string>();
  for (const tag of tagsNamed(strFromU8(parts["xl/_rels/workbook.xml.rels"]), "Relationship")) {
    const target = attribute(tag, "Target") ?? "";
    if (!attribute(tag, "Type")?.endsWith("/worksheet")) continue;
    paths.set(attribute(tag, "Id"), target.startsWith("/") ? target.slice(1) : `xl/${target}`);
  }
  return tagsNamed(book, "sheet")
    .filter((tag) => attribute(tag, "name"))
    .map((tag) => ({
      path: paths.get(attribute(tag, "id")) ?? "",
      hidden: /hidden/i.test(attribute(tag, "state") ?? ""),
    }));
}

/** Surveys and measures the worksheets, and drops any other part with cells, so that none escapes the limits. */
function surveyParts(file: string, parts: Parts, worksheets: ReadonlySet<string>): Map<string, SheetSurvey> {
  const surveys = new Map<string, SheetSurvey>();
  for (const [path, part] of Object.entries(parts)) {
    const written = strFromU8(part);
    if (!worksheets.has(path)) {
      if (/<(\w+:)?sheetData/.test(written)) delete parts[path];
      continue;
    }
    const xml = withAddresses(written);
    if (xml !== written) parts[path] = strToU8(xml);
    const survey = surveySheet(xml);
    checkTableSize(file, survey.rows, survey.cells);
    surveys.set(path, survey);
  }
  return surveys;
}

function cellValue(cell: unknown, epoch: number): Value {
  if (!(cell instanceof Date)) return toValue(cell);
  // A fraction of a day seldom comes to a whole second exactly.
  const seconds = Math.round((cell.getTime() - epoch) / 1000);
  const isDuration = seconds >= 0 && seconds < longestDurationDays * 86_400;
  return isDuration ? formatDuration(seconds) : toValue(new Date(epoch + 1000 * seconds));
}

/** Restores what the parser leaves empty, and drops the empty rows and the empty columns on the left. */
function layOut(cells: Value[][], survey: SheetSurvey): Pick<Sheet, "rows" | "lines" | "hiddenRows"> {
  for (const { at, text } of survey.faults) {
    while (cells.length <= at[0]) cells.push([]);
    while (cells[at[0]].length < at[1]) cells[at[0]].push("");
    cells[at[0]][at[1]] = text;
  }
  // Cells that are merged down one column share its value, as the first level of a pandas index does.
  for (const { first, last } of survey.merges) {
    const [top, column] = first;
    if (last[1] !== column) continue;
    for (let row = top + 1; row <= last[0] && cells[row]?.[column] === ""; row++) {
      if (extent(cells[row]) > 0) cells[row][column] = cells[top][column] ?? "";
    }
  }
  const lines = cells.flatMap((row, index) => (extent(row) > 0 ? [index + 1] : []));
  const rows = lines.map((line) => cells[line - 1]);
  const firstFilled = (row: readonly Value[]): number => row.findIndex((cell) => cell !== "");
  const indent = rows.reduce((least, row) => Math.min(least, firstFilled(row)), Infinity);
  return {
    lines,
    rows: indent > 0 ? rows.map((row) => row.slice(indent)) : rows,
    hiddenRows: lines.filter((line) => survey.hiddenRows.has(line)).length,
  };
}
