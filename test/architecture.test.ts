import { existsSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { expect, test } from "vitest";
import { problemNames } from "../src/problems/catalogue.js";
import { cyclesOf, modulesIn } from "./support/imports.js";

const leaves = ["runtime", "geometry", "io", "collections"];
const layers = ["cli", "experiments", "report", "problems", "framework", "algorithms", "solvers", "model"];
const mayImport = {
  ...Object.fromEntries(layers.map((layer, k) => [layer, [...layers.slice(k + 1), ...leaves]])),
  io: ["runtime", "collections"],
  geometry: ["runtime", "collections"],
  runtime: ["collections"],
  collections: [],
};

const modules = modulesIn("src");
const edges = modules.flatMap(({ file, imports }) => imports.map((target) => [file, target] as const));
const layerOf = (file: string) => file.split("/")[0];
const where = (isStray: (file: string, target: string) => boolean) =>
  edges
    .filter(([file, target]) => isStray(file, target))
    .map(([file, target]) => `${file} imports ${target}`);

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.keys(exports).map((path) => path.replace(".", "matheur"));

test("the imports are found, and a cycle would be", () => {
  expect(edges.length).toBeGreaterThan(2 * modules.length);
  expect(where((_, target) => !existsSync(`src/${target}`))).toEqual([]);
  expect(
    cyclesOf([
      ["a", "b"],
      ["b", "c"],
      ["c", "b"],
    ]),
  ).toEqual(["b → c → b"]);
});

test("imports point down the layers", () => {
  const allowed = (from: string, to: string) =>
    from === to || from === "index.ts" || mayImport[from].includes(to);
  expect(where((file, target) => !allowed(layerOf(file), layerOf(target)))).toEqual([]);
});

test("no file imports itself by way of others", () => {
  expect(cyclesOf(edges)).toEqual([]);
});

test("no two sibling folders import each other, directly or by way of others", () => {
  const between = edges.flatMap(([file, target]) => {
    const [from, to] = [dirname(file).split("/"), dirname(target).split("/")];
    const depth = from.findIndex((name, k) => name !== to[k]);
    if (depth < 0 || depth >= to.length || from[0] === ".") return [];
    return [[from.slice(0, depth + 1).join("/"), to.slice(0, depth + 1).join("/")] as const];
  });
  expect(cyclesOf(between)).toEqual([]);
});

test("a problem imports what its family shares, and another problem only through that one's index.ts", () => {
  const folderOf = (file: string) => /^problems\/((?:location|portfolio)\/)?[^/]+\//.exec(file)?.[0];
  const strays = where((file, target) => {
    const [from, to] = [folderOf(file), folderOf(target)];
    if (!from || from === to || layerOf(target) !== "problems") return false;
    if (!to || dirname(from) !== dirname(to) || basename(from) === "shared") return true;
    return basename(to) !== "shared" && target !== `${to}index.ts`;
  });
  expect(strays).toEqual([]);
});

test("every problem has a folder with a problem.ts", () => {
  const folders = modules
    .filter(({ file }) => /^problems\/.*\/problem\.ts$/.test(file))
    .map(({ file }) => basename(dirname(file)));
  expect(folders.sort()).toEqual([...problemNames].sort());
});

test.each(["src/problems/gap", "models"])("%s imports nothing but the package's public entries", (folder) => {
  const own = modulesIn(folder);
  expect(own.some(({ packages }) => packages.includes("matheur"))).toBe(true);
  expect(own.flatMap(({ packages }) => packages.filter((name) => !entries.includes(name)))).toEqual([]);
  expect(own.flatMap(({ imports }) => imports.filter((path) => path.startsWith("..")))).toEqual([]);
});

test("elsewhere the package imports itself only to hand itself to a user's module", () => {
  const users = modules
    .filter(({ packages }) => packages.some((name) => entries.includes(name)))
    .map(({ file }) => file);
  expect(users.filter((file) => !file.startsWith("problems/gap/"))).toEqual(["framework/node-modules.ts"]);
});

test("only the command line, the experiments and the node-*.ts adapters use Node's own modules", () => {
  const users = modules
    .filter(({ packages }) => packages.some((name) => name.startsWith("node:")))
    .map(({ file }) => file);
  expect(users.length).toBeGreaterThan(0);
  expect(users.filter((file) => !/^(cli|experiments)\/|\/node-[^/]*$/.test(file))).toEqual([]);
});

test("only the command line knows the terminal", () => {
  const users = modules.filter(({ file }) =>
    /process\.(stdout|stderr|exitCode)\b|"commander"/.test(readFileSync(`src/${file}`, "utf8")),
  );
  expect(users.map(({ file }) => file).filter((file) => layerOf(file) !== "cli")).toEqual([]);
});
