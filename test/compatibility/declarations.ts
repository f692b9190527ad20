// Reads the library's public types from the built declaration files, a line for each function, type and member.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

function readModule(path: string) {
  const text = readFileSync(path, "utf8")
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, "")
    .replace(/^ {4}(private|protected) .*\n/gm, "");
  const links = new Map<string, string>();
  for (const [, names, from] of text.matchAll(/^(?:import|export)(?: type)? \{(.*)\} from "(\..*)\.js";/gm)) {
    for (const name of names.replaceAll("type ", "").match(/\w+/g) ?? []) {
      links.set(name, join(dirname(path), `${from}.d.ts`));
    }
  }
  for (const [, from] of text.matchAll(/^export \* from "(\..*)\.js";/gm)) {
    for (const [name, target] of readModule(join(dirname(path), `${from}.d.ts`)).links)
      links.set(name, target);
  }
  const declarations = text.split(/\n(?=[a-z])/).flatMap((statement) => {
    const body = statement.replace(/^(export )?(declare )?/, "").trim();
    const name = /^(?:abstract )?(?:function|class|interface|type|const) (\w+)/.exec(body)?.[1];
    // The problems' own types come from their schemas, which are reported apart.
    return name && name !== "registry" ? [{ name, body }] : [];
  });
  return { links, declarations };
}

const oneLine = (text: string) => text.replace(/\s+/g, " ").replace(/;$/, "").trim();

function linesOf(name: string, body: string) {
  const [, head, members] = /^((?:abstract )?(?:class|interface) .*) \{\n([\s\S]*)\}$/.exec(body) ?? [];
  if (!head) return [`${name}: ${oneLine(body)}`];
  const each = members.split(/\n(?= {4}[\w[(<])/).filter((member) => member.trim());
  return [head, ...each].map((member) => `${name}: ${oneLine(member.trim())}`);
}

/** Every export, and every type that one mentions. */
export function libraryLines() {
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const seen = new Set<string>();
  const visit = (path: string, name: string): string[] => {
    if (seen.has(`${path} ${name}`)) return [];
    seen.add(`${path} ${name}`);
    const { links, declarations } = readModule(path);
    const link = links.get(name);
    if (link) return visit(link, name);
    return declarations
      .filter((declaration) => declaration.name === name)
      .flatMap(({ body }) => [
        ...linesOf(name, body),
        ...(body.match(/\b[A-Z]\w+/g) ?? []).flatMap((mentioned) => visit(path, mentioned)),
      ]);
  };
  return Object.entries<{ types?: string }>(exports).flatMap(([subpath, { types }]) => {
    if (!types) return [];
    const entry = join(types);
    const place = subpath === "." ? "" : ` from matheur${subpath.slice(1)}`;
    return [...readModule(entry).links.keys()].flatMap((name) => [
      `${name}: exported${place}`,
      ...visit(entry, name),
    ]);
  });
}
