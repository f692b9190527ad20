import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

const leaves = ["runtime", "geometry", "io", "collections"];
const layers = ["cli", "experiments", "report", "problems", "framework", "algorithms", "solvers", "model"];
const mayImport = {
  ...Object.fromEntries(layers.map((layer, k) => [layer, [...layers.slice(k + 1), ...leaves]])),
  io: ["runtime", "collections"],
  geometry: ["runtime", "collections"],
  runtime: ["collections"],
  collections: [],
};

const modules = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts") && file.includes(sep))
  .map((file) => {
    const text = readFileSync(join("src", file), "utf8");
    const imports = [...text.matchAll(/(?:\bfrom |\bimport\()"([^"]+)"/g)].map((match) => match[1]);
    return { file, layer: file.split(sep)[0], imports };
  });

test("imports point one way", () => {
  const strays = modules.flatMap(({ file, layer, imports }) =>
    imports
      .filter((path) => path.startsWith("."))
      // A user's module is handed the library, which it imports by name.
      .filter((path) => !(file.endsWith("node-modules.ts") && path === "../../index.js"))
      .map((path) => relative("src", join("src", dirname(file), path)).split(sep)[0])
      .filter((target) => target !== layer && !mayImport[layer]?.includes(target))
      .map((target) => `${file} imports from ${target}`),
  );
  expect(modules.length).toBeGreaterThan(100);
  expect(strays).toEqual([]);
});

test("only the command line and the node-*.ts adapters use Node's own modules", () => {
  const users = modules.filter(({ imports }) => imports.some((path) => path.startsWith("node:")));
  expect(users.length).toBeGreaterThan(0);
  expect(
    users.filter(
      ({ file, layer }) => !["cli", "experiments"].includes(layer) && !file.includes(`${sep}node-`),
    ),
  ).toEqual([]);
});
