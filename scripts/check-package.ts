// Installs matheur outside the checkout, as its users do, and tries it there.
//
//   npx jiti scripts/check-package.ts [pack] [git] [browser]
//
// Without arguments it does all three. "git" installs the last commit, the others the working tree.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkBrowser } from "./package/browser.js";
import { createConsumer, root, run } from "./package/consumer.js";
import { checkCommand, checkLibrary, checkOwnProblem } from "./package/node.js";

const parts = ["pack", "git", "browser"];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : parts;
if (wanted.some((part) => !parts.includes(part))) throw new Error(`Choose from: ${parts.join(", ")}.`);

async function step(title: string, work: () => unknown): Promise<void> {
  await work();
  console.log(`ok  ${title}`);
}

const scratch = mkdtempSync(join(tmpdir(), "matheur-package-"));
try {
  const packed = join(scratch, "packed");
  if (wanted.includes("pack") || wanted.includes("browser")) {
    const printed = run(root, "npm", "pack", "--loglevel=error", "--pack-destination", scratch);
    const path = join(scratch, printed.trim().split("\n").at(-1) ?? "");
    await step("publint", () => run(root, "node_modules/.bin/publint", "run", path, "--strict"));
    await step("install from npm pack", () => createConsumer(packed, path));
  }
  if (wanted.includes("pack")) {
    await step("the command", () => checkCommand(packed));
    await step("a problem of the user's own, on two threads", () => checkOwnProblem(packed));
    await step("the library, from strict TypeScript", () => checkLibrary(packed));
  }
  if (wanted.includes("browser")) await step("a Web Worker in Chromium", () => checkBrowser(packed));
  if (wanted.includes("git")) {
    const cloned = join(scratch, "cloned");
    await step("install from a git URL", () => createConsumer(cloned, `git+${pathToFileURL(root)}`));
    await step("the command", () => checkCommand(cloned));
    await step("the library, from strict TypeScript", () => checkLibrary(cloned));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
