// Runs the manual's examples in their order on each page, and compares what they print with what the page states.
// CONTRIBUTING.md has the rules.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { format } from "node:util";
import { globSync } from "tinyglobby";
import { afterAll, describe, expect, test, vi } from "vitest";
import { matheur } from "./cli/support.js";
import {
  type Block,
  blockStates,
  blocksOf,
  type Command,
  commandsOf,
  commentStates,
  isSlow,
  picturesOf,
  withAnswers,
} from "./docs/examples.js";
import { brokenLinks } from "./docs/links.js";
import { scratch } from "./support/scratch.js";

const root = resolve(import.meta.dirname, "..");
const inScratch = scratch();
const pages = [
  ...readdirSync(root),
  ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(root, path), "utf8"), folder: path.replace(/\W/g, "-") }));

function expectStated({ answer }: Block, printed: string) {
  if (answer !== undefined) {
    expect(blockStates(answer, printed), `The page states\n${answer}\nbut it prints\n${printed}`).toBe(true);
  } else expect(printed.trim(), "The page does not state what this prints").toBe("");
}

async function runProgram(block: Block, path: string) {
  const { program, answers } = withAnswers(block.code);
  writeFileSync(path, program);
  const printed = answers.map(() => "");
  let rest = "";
  for (const method of ["log", "info", "table"] as const)
    vi.spyOn(console, method).mockImplementation(
      (...values: unknown[]) => (rest += `${format(...values)}\n`),
    );
  vi.stubGlobal(
    "printAnswer",
    (k: number) =>
      (...values: unknown[]) =>
        (printed[k] += `${format(...values)}\n`),
  );
  await import(path);
  for (const [k, answer] of answers.entries())
    expect(commentStates(answer, printed[k]), `The page states ${answer}, but it prints ${printed[k]}`).toBe(
      true,
    );
  expectStated(block, rest);
}

/** What the command prints as its answer, or the message of one that refuses its input. */
async function runCommand({ text, words, exitCode }: Command): Promise<string> {
  const [program, ...rest] = words.flatMap((word) => (word.includes("*") ? globSync(word).sort() : word));
  if (program === "cat") return readFileSync(rest[0], "utf8");
  if (program === "cp") {
    const sources = rest.filter((word) => word !== "-r");
    const target = sources.pop() as string;
    const isFolder = statSync(target, { throwIfNoEntry: false })?.isDirectory();
    for (const source of sources)
      cpSync(source, isFolder ? join(target, basename(source)) : target, { recursive: true });
    return "";
  }
  const { code, out, err } = await matheur("", ...rest.slice(1));
  expect(code, `${text}\n${err}`).toBe(exitCode);
  return code === 2 ? err : out;
}

const isRun = ({ text }: Command) => /^(npx matheur (?!fetch )|cp |cat )/.test(text);

afterAll(() => process.chdir(root));
inScratch("package.json", '{"type":"module"}');

describe.each(pages.map((page) => [page.path, page] as const))("%s", (_, { path, text, folder }) => {
  // Each page works in a project of its own. A tutorial starts with nothing in it but the package.
  const inFolder = (name: string, content?: string) => inScratch(`${folder}/${name}`, content);
  mkdirSync(inFolder("node_modules"), { recursive: true });
  symlinkSync(root, inFolder("node_modules/matheur"));
  if (!path.startsWith("docs/tutorials/"))
    for (const name of ["instances", "models"]) symlinkSync(join(root, name), inFolder(name));

  for (const block of blocksOf(text)) {
    const { language, code, line, file } = block;
    if (file) inFolder(file, code);
    if (language === "ts") {
      inFolder(`line-${line}.ts`, code);
      test(`the program at line ${line} prints what the page states`, async () => {
        process.chdir(inFolder(""));
        await runProgram(block, inFolder(`run-${line}.ts`));
      });
    }
    if (isSlow(block)) continue;
    const commands = language === "sh" ? commandsOf(block).filter(isRun) : [];
    if (commands.length > 0 || (language === "sh" && block.answer !== undefined)) {
      test(`the commands at line ${line} print what the page states`, async () => {
        process.chdir(inFolder(""));
        let printed = "";
        for (const command of commands) printed += await runCommand(command);
        expectStated(block, printed);
      });
    }
  }

  for (const { written } of blocksOf(text).some(isSlow) ? [] : picturesOf(text))
    test(`its examples draw ${written}`, () => expect(existsSync(inFolder(written))).toBe(true));

  test("its links lead somewhere", () => expect(brokenLinks(join(root, path))).toEqual([]));

  test("the scripts and plans that it names exist", () => {
    const named = text.match(/(?<![\w/])scripts\/[\w/-]+\.\w+/g) ?? [];
    expect(named.filter((file) => !existsSync(join(root, file)))).toEqual([]);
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
