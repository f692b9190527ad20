import { choose } from "../../runtime/options.js";
import { type ReadContext, splitSheet } from "../source.js";
import { quoted } from "../text.js";
import { listOf } from "../wording.js";
import { mostNames, nameKey } from "./header.js";
import type { TableRequest } from "./options.js";
import type { Sheet } from "./workbook.js";

/** Fewer known names than this in a sheet may be chance. */
const tellingNames = 2;

/** By reading, the sheets that it has taken, so that a second table from one workbook gets another. */
const taken = new WeakMap<ReadContext, Set<string>>();

/** The sheet that the user named, or else the one that suits the request best, with a warning if others might. */
export function chooseSheet(
  all: readonly Sheet[],
  request: TableRequest,
  context: ReadContext,
): Sheet | undefined {
  const { sheet: name } = request;
  const chosen = name === undefined ? guess(all, request, context) : byName(all, name);
  if (!chosen) return undefined;
  taken.set(context, (taken.get(context) ?? new Set<string>()).add(keyOf(chosen.file, chosen.sheet)));
  if (chosen.hiddenRows > 0) {
    context.warn(
      `Sheet ${quoted(chosen.sheet)} of ${chosen.file} hides ${chosen.hiddenRows} of its rows, and they were read too. ` +
        "To leave them out, delete them.",
    );
  }
  return chosen;
}

/** Spreadsheets do not tell sheets apart by case. */
function byName(all: readonly Sheet[], name: string): Sheet {
  const fold = (text: string): string => text.trim().normalize().toLowerCase();
  const sheets = Object.fromEntries(all.map((each) => [each.sheet, each]));
  const spelt = Object.hasOwn(sheets, name)
    ? name
    : all.find(({ sheet }) => fold(sheet) === fold(name))?.sheet;
  return choose(sheets, spelt ?? name, `sheet of ${all[0]?.file ?? "the workbook"}`);
}

function guess(all: readonly Sheet[], request: TableRequest, context: ReadContext): Sheet | undefined {
  const further = (request.further ?? []).flatMap((path) => (path === undefined ? [] : splitSheet(path)));
  const spokenFor = new Set([
    ...((request.isFurther && taken.get(context)) || []),
    ...further.map(({ file, sheet }) => keyOf(file, sheet)),
  ]);
  const filled = all.filter(({ rows }) => rows.length > 0);
  const free = preferring(filled, ({ file, sheet }) => !spokenFor.has(keyOf(file, sheet)));
  const nameCount = (sheet: Sheet): number => mostNames(sheet, request.names ?? []).count;
  const isTable = (sheet: Sheet): boolean =>
    nameCount(sheet) >= tellingNames ||
    sheet.rows.filter((row) => row.some((cell) => typeof cell === "number")).length > 1;
  const visible = preferring(preferring(free, isTable), ({ hidden }) => !hidden);
  const most = Math.min(tellingNames, Math.max(...visible.map(nameCount)));
  const score = (sheet: Sheet): number => suitability(sheet, request, nameCount(sheet) >= most);
  const [chosen, ...others] = visible.toSorted((a, b) => score(b) - score(a));
  if (!chosen) return undefined;

  const { file, sheet, hidden } = chosen;
  const remedy = request.isFurther ? `Name one as in ${file}#${sheet}.` : "Choose with --sheet.";
  // A further table that names this workbook alone will take one of the others.
  const rivals = others.slice(spokenFor.has(keyOf(file)) ? 1 : 0).map((other) => quoted(other.sheet));
  if (rivals.length > 0 || hidden) {
    const rest = rivals.length > 0 ? `, and not ${listOf(rivals)}` : "";
    context.warn(
      `Of ${file}, ${hidden ? "the hidden " : ""}sheet ${quoted(sheet)} was read${rest}. ${remedy}`,
    );
  }
  return chosen;
}

/** A telling word in a sheet's own name counts most, then known columns, then telling ones. */
function suitability(sheet: Sheet, { signs = [], counterSigns = [] }: TableRequest, known: boolean): number {
  const inName = (words: readonly string[]): number =>
    Number(words.some((word) => nameKey(sheet.sheet).includes(nameKey(word))));
  const inHeader = (words: readonly string[]): number => Math.sign(mostNames(sheet, words).count);
  return (
    8 * (inName(signs) - inName(counterSigns)) + 4 * Number(known) + inHeader(signs) - inHeader(counterSigns)
  );
}

/** Those that pass the test, or all if none does. */
function preferring(sheets: readonly Sheet[], test: (sheet: Sheet) => boolean): readonly Sheet[] {
  return sheets.some(test) ? sheets.filter(test) : sheets;
}

/** One file may be named by several paths. */
function keyOf(file: string, sheet = ""): string {
  return `${file.replace(/^.*[\\/]/, "")}#${sheet}`.toLowerCase();
}
