import type { ReadContext } from "../source.js";
import { quoted } from "../text.js";
import { listOf } from "../wording.js";

/** What is left of an id when its case, its blanks and a final full stop do not count, and "007" or "7.0" is 7. */
export function foldId(id: string): string {
  return id
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s+/g, " ")
    .replace(/(?<=\p{L})\.$/u, "")
    .replace(/^0*(\d+)(\.0+)?$/, "$1");
}

/**
 * For each label that is another way to write a known id, or else an earlier label, that spelling. Known ids stay as
 * they are, and so does a label that could be several of them.
 */
export function respellings(labels: Iterable<string>, known: readonly string[] = []): Map<string, string> {
  const exact = new Set(known);
  const spellings = new Map<string, string | undefined>();
  for (const id of exact) spellings.set(foldId(id), spellings.has(foldId(id)) ? undefined : id);
  const changes = new Map<string, string>();
  for (const label of new Set(labels)) {
    if (exact.has(label)) continue;
    const key = foldId(label);
    if (!spellings.has(key)) spellings.set(key, label);
    const spelling = spellings.get(key) ?? label;
    if (spelling !== label) changes.set(label, spelling);
  }
  return changes;
}

/** Tells the user which labels were taken for which. */
export function warnOfRespellings(
  file: string,
  changes: ReadonlyMap<string, string>,
  { warn }: Pick<ReadContext, "warn">,
): void {
  if (changes.size === 0) return;
  const pairs = Array.from(changes, ([label, id]) => `${quoted(label)} for ${quoted(id)}`);
  warn(
    `In ${file}, ids that are written differently were taken to be the same: ${listOf(pairs)}. Spell them alike, or rename one if they differ.`,
  );
}
