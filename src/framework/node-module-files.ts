import { createHash } from "node:crypto";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";
import type { Definer } from "./call-site.js";
import { isModulePath, type ModuleRecord, splitReference } from "./module-reference.js";
import type { Problem } from "./problem.js";

const localImport = /\b(?:from|import|require)\s*\(?\s*["'](\.{1,2}\/[^"'\n]*)["']/g;
const extensions = [".ts", ".js", ".mts", ".mjs", ".cts", ".cjs", ".json"];

/** The text of a module and of every local file that it imports, by real path. Nothing is run. */
export function moduleTexts(file: string): Map<string, string> {
  if (!isFile(file)) throw new InputError("There is no such file. Check the path.", { file });
  const texts = new Map<string, string>();
  const visit = (path: string | undefined): void => {
    const real = path && realpathSync(path);
    if (!real || texts.has(real)) return;
    const text = readFileSync(real, "utf8");
    texts.set(real, text);
    for (const [, specifier] of text.matchAll(localImport))
      visit(findImport(resolve(dirname(real), specifier)));
  };
  visit(file);
  return texts;
}

/** A module's path and hash. Editing it, or a local file that it imports, changes the hash. */
export function describeModule(reference: string): ModuleRecord {
  const hash = createHash("sha256");
  for (const text of moduleTexts(splitReference(reference).file).values()) hash.update(text);
  return { path: reference, sha256: hash.digest("hex") };
}

/** Refuses a name that is neither a formulation of the problem nor a module. */
export function checkFormulationName(problem: Problem, problemName: string, name: string): void {
  if (isModulePath(name)) describeModule(name);
  else choose(problem.formulations ?? {}, name, `formulation of ${problemName}`);
}

/** The files and lines of a stack trace, innermost first. */
export function stackFrames(stack: string): { file: string; line: number }[] {
  return Array.from(
    stack.matchAll(
      /(?:^\s*(?:at (?:async )?)?|\()((?:file:\/\/)?(?:\/|[A-Z]:\\)[^\n]*?):(\d+)(?::\d+)?\)?$/gm,
    ),
    ([, place, line]) => ({
      file: place.startsWith("file:") ? fileURLToPath(place.replace(/\?.*$/, "")) : place,
      line: Number(line),
    }),
  );
}

/**
 * The reference under which another thread can load what was defined by the call at the top of `stack`. There is none
 * unless a module exports it, and none in the running script, which would start all over again there.
 */
export function findExport(stack: string, definer: Definer): string | undefined {
  const [site] = stackFrames(stack);
  if (!site || !isFile(site.file)) return undefined;
  const script = process.argv[1] && findImport(process.argv[1]);
  if (script && realpathSync(script) === realpathSync(site.file)) return undefined;
  // The text is searched, since loading the module to look at its exports would repeat its side effects.
  const text = readFileSync(site.file, "utf8");
  const statement =
    text
      .split("\n")
      .slice(0, site.line)
      .findLast((line) => /^\S/.test(line)) ?? "";
  const call = String.raw`\s*(?:[\w$]+\.)?${definer}\b`;
  const asDefault = String.raw`^(?:export default|module\.exports\s*=)`;
  if (new RegExp(asDefault + call).test(statement)) return site.file;
  const [, exported, name] =
    new RegExp(String.raw`^(export )?const (\w+)[^=]*=(?:${call}|\s*$)`).exec(statement) ?? [];
  if (name === undefined) return undefined;
  if (new RegExp(String.raw`${asDefault}\s*${name}\s*;?\s*$`, "m").test(text)) return site.file;
  const listed = new RegExp(String.raw`^export \{[^}]*\b${name}\s*[,}]`, "m").test(text);
  return exported || listed ? `${site.file}#${name}` : undefined;
}

/** TypeScript imports "./a.js" for a.ts, and may leave the extension out. */
function findImport(path: string): string | undefined {
  const stems = [path, resolve(path, "index")];
  const completed = stems.flatMap((stem) => extensions.map((extension) => stem + extension));
  return [path, path.replace(/js$/, "ts"), ...completed].find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
