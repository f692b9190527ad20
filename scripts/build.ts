// Bundles src/ into dist/, with source maps. `tsc` then adds the declarations.
//
// Node spends most of a short run on finding and compiling modules, once in each thread, so fewer files start faster.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "rolldown";
import { globSync } from "tinyglobby";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const sourceOf = (built: string): string => built.replace(/^(\.\/)?dist\//, "src/").replace(/\.js$/, ".ts");

/** Loaded by every command, and made of many files. The other dependencies are loaded only when they are needed. */
const bundled = ["zod", "fastest-levenshtein"];

const exported = Object.values<{ default?: string }>(manifest.exports).flatMap(
  (entry) => entry.default ?? [],
);
// Files that are found by their path: by a new thread or process, or by a browser's bundler that replaces them.
const entryPoints = [
  ...[...exported, manifest.bin.matheur, ...Object.entries<string>(manifest.browser).flat()].map(sourceOf),
  ...globSync("src/**/{,*-}{worker,child}.ts"),
];

/** What nearly every run needs goes into one file. Adapters stay apart, since a browser must not load Node's. */
const core =
  /src[\\/](runtime|collections|io|model|solvers|solvers.highs|framework|framework.model-methods)[\\/](?!node-|browser-|index|worker)[\w-]+\.ts$/;

/** zod's translations are half of its size, and our messages are in English. */
const englishOnly: Plugin = {
  name: "english-only",
  load: (id) => (/zod.v4.locales.index\.js$/.test(id) ? 'export { default as en } from "./en.js";' : null),
};

const external = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).filter(
  (name) => !bundled.includes(name),
);

rmSync("dist", { recursive: true, force: true });
await build({
  input: Object.fromEntries(entryPoints.map((path) => [path.slice("src/".length, -".ts".length), path])),
  platform: "node",
  tsconfig: "tsconfig.json",
  external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
  plugins: [englishOnly],
  checks: { pluginTimings: false },
  output: {
    dir: "dist",
    chunkFileNames: "chunks/[name]-[hash].js",
    sourcemap: true,
    comments: { jsdoc: false },
    codeSplitting: { groups: [{ name: "core", test: core }] },
  },
});

const licences = bundled.map((name) => {
  const [file] = globSync(`node_modules/${name}/LICENSE*`);
  return `${name}\n\n${readFileSync(file, "utf8")}`;
});
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.join("\n\n"));
