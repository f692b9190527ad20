// Bundles src/ into dist/, with source maps. `tsc` then adds the declarations.
//
// Node spends most of a short run on finding and compiling modules, once in each thread, so fewer files start faster.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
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

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints,
  outdir: "dist",
  outbase: "src",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  sourcemap: true,
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).filter(
    (name) => !bundled.includes(name),
  ),
  logLevel: "warning",
});

const licences = bundled.map((name) => {
  const [file] = globSync(`node_modules/${name}/LICENSE*`);
  return `${name}\n\n${readFileSync(file, "utf8")}`;
});
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.join("\n\n"));
