// Runs the manual. Every `ts` block is compiled and run as a module. Every `npx matheur` line of an `sh` block is run
// if the files that it names are bundled, or were written by an earlier line of the page. A line that is meant to
// fail says so in a comment, such as "# exit 3".
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { matheur, scratch } from "./cli/support.js";

const root = resolve(import.meta.dirname, "..");
const inScratch = scratch();
const pages = [...readdirSync(root), ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(root, path), "utf8"), folder: basename(path, ".md") }));

function blocks(text: string, language: string) {
  return [...text.matchAll(/^ *```(\w*)\n([\s\S]*?)^ *```/gm)]
    .filter((match) => match[1] === language)
    .map((match) => ({ code: match[2], line: text.slice(0, match.index).split("\n").length }));
}

function commands(text: string) {
  const lines = blocks(text, "sh").flatMap(({ code }) => code.replaceAll("\\\n", " ").split(/\n|&&/));
  const written = new Set<string>();
  return lines.flatMap((line) => {
    const [, command] = /^\s*npx matheur (.*?)(\s[#|>].*)?$/.exec(line) ?? [];
    const words = (command?.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g) ?? []).map((word) =>
      word.replace(/["']/g, ""),
    );
    const isOutput = (k: number) => ["--out", "--report"].includes(words[k - 1]);
    const inputs = words.filter((word, k) => !isOutput(k) && /\/|\.[a-z]\w*$/i.test(word));
    const runnable = inputs.every((path) => /^(instances|models)\//.test(path) || written.has(path));
    if (!command || !runnable || words[0] === "fetch") return [];
    for (const [k, word] of words.entries()) if (isOutput(k)) written.add(word);
    return [{ command, words, code: Number(/#.*\bexit (\d)/.exec(line)?.[1] ?? 0) }];
  });
}

function expand(word: string) {
  if (!word.includes("*")) return [word];
  const pattern = new RegExp(`^${basename(word).replaceAll(".", "\\.").replaceAll("*", ".*")}$`);
  return readdirSync(dirname(word)).flatMap((name) =>
    pattern.test(name) ? [join(dirname(word), name)] : [],
  );
}

afterAll(() => process.chdir(root));
mkdirSync(inScratch("node_modules"));
symlinkSync(root, inScratch("node_modules/matheur"));
inScratch("package.json", '{"type":"module"}');

describe.each(pages)("$path", ({ path, text, folder }) => {
  // Each page works in a stand-in for the repository's root, so that what it writes is thrown away.
  mkdirSync(inScratch(folder));
  for (const name of ["instances", "models"]) symlinkSync(join(root, name), inScratch(`${folder}/${name}`));

  for (const { code, line } of blocks(text, "ts")) {
    const module = inScratch(`${folder}/line-${line}.ts`, code);
    test(`the program at line ${line} runs`, async () => {
      process.chdir(inScratch(folder));
      for (const method of ["log", "table"] as const) vi.spyOn(console, method).mockImplementation(() => {});
      await expect(import(module)).resolves.toBeDefined();
    });
  }

  for (const { command, words, code } of commands(text)) {
    test(`matheur ${command}`, async () => {
      process.chdir(inScratch(folder));
      let ran = await matheur("", ...words.flatMap(expand));
      // On a busy machine a short limit may pass before anything is found.
      if (ran.code === 4 && code !== 4)
        ran = await matheur("", ...words.flatMap(expand), "--time-limit", "20");
      expect(ran.code, ran.err).toBe(code);
    });
  }

  test("its links lead somewhere", () => {
    const targets = [...text.replace(/```[\s\S]*?```|`[^`\n]*`/g, "").matchAll(/\]\((?!\w+:)([^)#]+)/g)];
    const broken = targets
      .map((match) => match[1])
      .filter((target) => !existsSync(join(root, dirname(path), target)));
    expect(broken).toEqual([]);
  });
});

test("the programs compile under strict TypeScript", () => {
  const compilerOptions = {
    target: "es2023",
    module: "nodenext",
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    types: ["node"],
    typeRoots: [join(root, "node_modules/@types")],
  };
  const project = inScratch("tsconfig.json", JSON.stringify({ compilerOptions, include: ["*/line-*.ts"] }));
  const { status, stdout } = spawnSync(join(root, "node_modules/.bin/tsc"), ["-p", project], {
    encoding: "utf8",
  });
  expect(status, stdout).toBe(0);
});
