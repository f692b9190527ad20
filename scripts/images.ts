// Draws the pictures of docs/images with matheur itself.
//
//   npm run build && npx jiti scripts/images.ts [clusters schedule …]
//
// Without names it draws them all. A picture is either a figure that a command's `--figures` writes, or curves that a
// driver gave, drawn as a report draws them. Every figure has a white ground of its own, so it reads on a dark page too.
// The tutorials' pictures come from their own examples, through scripts/follow-tutorials.ts.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { figureFile } from "../src/report/figures/draw.js";
import { columnGenerationCurves, lagrangeanCurves } from "./images/curves.js";

const towns = "generate cpmp --generator clustered --param n=800 --param p=40 --param groups=12 --seed 162";

const readmeRun = [`${towns} --out towns.txt`, "solve cpmp towns.txt --time-limit 5 --figure-width 420"];

/** By the name of its file, what gives a picture's text. */
const pictures: Record<string, () => string | Promise<string>> = {
  clusters: () => figure("clusters", `${towns} --out towns.txt`, "solve cpmp towns.txt --time-limit 5"),
  progress: () => figure("progress", `${towns} --out towns.txt`, "solve cpmp towns.txt --time-limit 5"),
  "readme-map": () => figure("clusters", ...readmeRun),
  "readme-progress": () => figure("progress", ...readmeRun),
  blocks: () =>
    figure(
      "matrix",
      "bound models/warehouses.ts instances/warehouses.txt --method dantzig-wolfe --param dualize=served",
    ),
  loads: () => figure("loads", "solve gap instances/gap/d-5x30.txt --threads 1"),
  schedule: () => figure("schedule", "solve mrcpsp instances/mrcpsp/random-10.mm --threads 1"),
  tracking: () =>
    figure(
      "fund",
      "solve tracking instances/portfolio/weekly.csv --window 53 --holdings 5 --iterations 200 --threads 1",
    ),
  lagrangean: async () => figureFile(await lagrangeanCurves()),
  "column-generation": async () => figureFile(await columnGenerationCurves()),
};

const root = resolve(import.meta.dirname, "..");
const scratch = mkdtempSync(join(tmpdir(), "matheur-images-"));
const drawn = new Map<string, string>();

/** Runs the commands, unless they have run before, and gives the last one's figure that has `word` in its name. */
function figure(word: string, ...commands: string[]): string {
  const key = commands.join("\n");
  const folder = drawn.get(key) ?? join(scratch, `figures-${drawn.size}`);
  if (!drawn.has(key)) {
    for (const [k, command] of commands.entries()) {
      const words = [...command.split(" "), ...(k === commands.length - 1 ? ["--figures", folder] : [])];
      execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...words], {
        cwd: scratch,
        stdio: "pipe",
      });
    }
    drawn.set(key, folder);
  }
  const files = readdirSync(folder);
  const file = files.find((name) => name.includes(word));
  if (!file) throw new Error(`No figure has "${word}" in its name. There are ${files.join(", ")}.`);
  return readFileSync(join(folder, file), "utf8");
}

try {
  for (const folder of ["instances", "models"]) symlinkSync(join(root, folder), join(scratch, folder));
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(pictures);
  for (const name of names) {
    if (!pictures[name]) throw new Error(`"${name}" is not one of ${Object.keys(pictures).join(", ")}.`);
    // Only a report's own page shows the tips.
    const text = (await pictures[name]()).replace(/ data-\w+="[^"]*"/g, "");
    writeFileSync(join(root, "docs/images", `${name}.svg`), text);
    console.log(`${name}.svg: ${Math.ceil(text.length / 1000)} kB`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
