// Runs the manual. Every `ts` block is compiled and run as a module. Every `npx matheur` line of an `sh` block is run
// if the files that it names are bundled, or were written by an earlier line of the page. A line that is meant to
// fail says so in a comment, such as "# exit 3". A block whose first line is a comment with a file's name is saved
// under that name. A comment beside or directly below a `console.log` is what it must print; "…" stands for anything.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join, normalize, resolve } from "node:path";
import { format } from "node:util";
import { afterAll, describe, expect, test, vi } from "vitest";
import { matheur, scratch } from "./cli/support.js";

const root = resolve(import.meta.dirname, "..");
const inScratch = scratch();
const pages = [
  ...readdirSync(root),
  ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(root, path), "utf8"), folder: path.replace(/\W/g, "-") }));

function blocks(text: string, language: string) {
  return [...text.matchAll(/^ *```(\w*)\n([\s\S]*?)^ *```/gm)]
    .filter((match) => match[1] === language)
    .map((match) => ({ code: match[2], line: text.slice(0, match.index).split("\n").length }));
}

function files(text: string) {
  return ["ts", "yaml"]
    .flatMap((language) => blocks(text, language))
    .flatMap(({ code }) => {
      const name = /^(?:\/\/|#) ([\w-]+\.(?:ts|yaml))\n/.exec(code)?.[1];
      return name ? [{ name, code }] : [];
    });
}

/** The program with each commented `console.log` turned into a call that records what it prints. */
function withAnswers(code: string) {
  const expected: string[] = [];
  const commented = /console\.log(\(.*\);)(?: \/\/ (.*)|((?:\n *\/\/.*)+))/g;
  const program = code.replace(commented, (_, call, beside, below) => {
    expected.push(beside ?? below.replace(/\n *\/\//g, " "));
    return `globalThis.printAnswer(${expected.length - 1})${call}${below ?? ""}`;
  });
  return { program, expected };
}

// Line breaks are free, and so are commas between the answers of a loop.
const spaced = (text: string) => text.replace(/,?\s+/g, " ").trim();

function pattern(answer: string) {
  const parts = spaced(answer).split("…");
  return new RegExp(`^${parts.map((part) => part.replace(/[^\w ]/g, "\\$&")).join(".*")}$`);
}

function commands(text: string) {
  const lines = blocks(text, "sh").flatMap(({ code }) => code.replaceAll("\\\n", " ").split(/\n|&&/));
  const written = new Set(files(text).map(({ name }) => name));
  return lines.flatMap((line) => {
    const [, command] = /^\s*npx matheur (.*?)(\s[#|>].*)?$/.exec(line) ?? [];
    const words = (command?.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g) ?? []).map((word) =>
      word.replace(/["']/g, ""),
    );
    const isOutput = (k: number) => ["--out", "--report"].includes(words[k - 1]);
    const inputs = words.filter((word, k) => !isOutput(k) && /\/|\.[a-z]\w*$/i.test(word));
    const runnable = inputs.every(
      (path) => /^(\.\/)?(instances|models)\//.test(path) || written.has(normalize(path)),
    );
    if (!command || !runnable || words[0] === "fetch") return [];
    for (const [k, word] of words.entries()) if (isOutput(k)) written.add(word);
    return [{ command, words, code: Number(/#.*\bexit (\d)/.exec(line)?.[1] ?? 0) }];
  });
}

function expand(word: string) {
  if (!word.includes("*")) return [word];
  const glob = new RegExp(`^${basename(word).replaceAll(".", "\\.").replaceAll("*", ".*")}$`);
  return readdirSync(dirname(word)).flatMap((name) => (glob.test(name) ? [join(dirname(word), name)] : []));
}

afterAll(() => process.chdir(root));
mkdirSync(inScratch("node_modules"));
symlinkSync(root, inScratch("node_modules/matheur"));
inScratch("package.json", '{"type":"module"}');

describe.each(pages)("$path", ({ path, text, folder }) => {
  // Each page works in a stand-in for the repository's root, so that what it writes is thrown away.
  mkdirSync(inScratch(folder));
  for (const name of ["instances", "models"]) symlinkSync(join(root, name), inScratch(`${folder}/${name}`));
  for (const { name, code } of files(text)) inScratch(`${folder}/${name}`, code);

  for (const { code, line } of blocks(text, "ts")) {
    inScratch(`${folder}/line-${line}.ts`, code);
    const { program, expected } = withAnswers(code);
    const module = inScratch(`${folder}/run-${line}.ts`, program);
    test(`the program at line ${line} runs`, async () => {
      process.chdir(inScratch(folder));
      for (const method of ["log", "table"] as const) vi.spyOn(console, method).mockImplementation(() => {});
      const printed = expected.map((): string[] => []);
      vi.stubGlobal(
        "printAnswer",
        (k: number) =>
          (...values: unknown[]) =>
            printed[k].push(format(...values)),
      );
      await expect(import(module)).resolves.toBeDefined();
      for (const [k, answer] of expected.entries())
        expect(spaced(printed[k].join(" "))).toMatch(pattern(answer));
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
