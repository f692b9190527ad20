// Holds the code to the reports in api/. `npx vitest run test/compatibility -u` adds new lines, and never removes one.
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { loadProblem, problemNames } from "../../src/problems/catalogue.js";
import { matheur } from "../cli/support.js";
import { libraryLines } from "./declarations.js";

function schemaLines(path: string, schema): string[] {
  if (schema.anyOf) return schema.anyOf.flatMap((branch) => schemaLines(path, branch));
  if (schema.enum) return schema.enum.map((value) => `${path} = ${value}`);
  if (schema.items) return schemaLines(`${path}[]`, schema.items);
  if (!schema.properties) return [`${path}: ${schema.type ?? "unknown"}`];
  return Object.entries(schema.properties).flatMap(([key, field]) => schemaLines(`${path}.${key}`, field));
}

async function problemLines() {
  const lines: string[] = [];
  const add = (path: string, schema: z.ZodType) =>
    lines.push(...schemaLines(path, z.toJSONSchema(schema, { io: "input", unrepresentable: "any" })));
  for (const name of problemNames) {
    const problem = await loadProblem(name);
    for (const part of ["options", "input", "solution"] as const) add(`${name} ${part}`, problem[part]);
    for (const part of ["methods", "bounds", "formulations", "generators"] as const) {
      for (const [key, item] of Object.entries(problem[part] ?? {})) {
        lines.push(`${name} ${part} ${key}`);
        if ("parameters" in item) add(`${name} ${part} ${key}`, item.parameters);
      }
    }
  }
  return lines;
}

async function commandLines() {
  const commands = [...(await matheur("--help")).out.matchAll(/^ {2}([a-z]+) [<[]/gm)].map(
    ([, name]) => name,
  );
  const lines: string[] = [];
  for (const command of commands) {
    const { out } = await matheur(`${command} --help`);
    lines.push(`${command} ${/^Usage: .*\[options\] (.*)$/m.exec(out)?.[1] ?? ""}`.trim());
    for (const [, flag] of out.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)) lines.push(`${command} ${flag}`);
  }
  return lines;
}

test.each([
  ["library", libraryLines],
  ["problems", problemLines],
  ["commands", commandLines],
])("api/%s.txt still holds, and is complete", async (name, describe) => {
  const path = resolve(`api/${name}.txt`);
  const current = new Set(await describe());
  const released = existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
  const lost = released.filter((line) => !current.has(line));
  expect(lost, "Programs may rely on these. If one was widened, move it to earlier-signatures.ts.").toEqual(
    [],
  );
  await expect(`${[...current].sort().join("\n")}\n`).toMatchFileSnapshot(path);
});
