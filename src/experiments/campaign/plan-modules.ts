// The user's modules in a plan: where they are, and whether they are still what was planned.
import { resolve } from "node:path";
import {
  isModulePath,
  type ModuleRecord,
  shortName,
  splitReference,
} from "../../framework/module-reference.js";
import { type Origin, originOf } from "../../framework/modules.js";
import { describeModule } from "../../framework/node-module-files.js";
import { InputError } from "../../runtime/errors.js";
import type { Choice } from "./job.js";
import type { PlanNode } from "./plan-node.js";

/** Reads a name, a path that starts from `folder`, or a definition that a module exports. */
export async function readChoice(node: PlanNode, folder: string, what: string): Promise<Choice> {
  const { value } = node;
  if (typeof value === "string" && !isModulePath(value))
    return { name: value, reference: value, identity: value };
  if (typeof value !== "string" && !isDefinition(value))
    node.fail(`Expected the name or the path of a ${what}.`);
  const origin = await node.blameAsync(() =>
    originOf(typeof value === "string" ? resolve(folder, value) : value),
  );
  if (origin === undefined) {
    node.fail(
      `A run's process cannot load this ${what}. Export it from a module that is not the running script.`,
    );
  }
  const { reference, sha256 } = origin;
  const name = typeof value === "string" ? value : shortName(reference);
  const identity = `${sha256}#${splitReference(reference).name ?? "default"}`;
  return {
    name,
    reference,
    identity,
    origin: { ...origin, path: typeof value === "string" ? value : origin.path },
  };
}

/** Whether a value can be what `defineProblem` or `defineMethod` gives. Nothing else in a plan holds a function. */
export function isDefinition(value: unknown): value is object {
  return (
    typeof value === "object" &&
    value !== null &&
    Object.values(value).some((part) => typeof part === "function")
  );
}

/** The modules of a run by their role, as its log records them. */
export function recordsOf(
  origins: Readonly<Record<string, Origin>>,
): Record<string, ModuleRecord> | undefined {
  const records = Object.entries(origins).map(([role, { path, sha256 }]) => [role, { path, sha256 }]);
  return records.length > 0 ? Object.fromEntries(records) : undefined;
}

export function hasChanged({ reference, sha256 }: Origin): boolean {
  try {
    return describeModule(reference).sha256 !== sha256;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}
