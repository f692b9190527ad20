import { InputError } from "../runtime/errors.js";
import { suggest } from "../runtime/options.js";
import { callSiteOf, type Definer } from "./call-site.js";
import { isScript, type ModuleRecord, splitReference } from "./module-reference.js";

/** Where a user's problem, method or formulation comes from. */
export interface Origin extends ModuleRecord {
  /** By which any thread can load it. */
  readonly reference: string;
}

let adapter: typeof import("./node-modules.js") | undefined;

/** The platform's way to run users' modules. It is loaded only once there is one. */
export async function loadModules(): Promise<NonNullable<typeof adapter>> {
  adapter ??= await import("./node-modules.js");
  return adapter;
}

/** An error that came through a user's module, as bad input at that line. Any other is `file`'s, if one is given. */
export function blame(error: unknown, file?: string): unknown {
  if (!adapter) return error;
  return file === undefined ? adapter.blameModule(error) : adapter.moduleError(file, error);
}

/** What a module exports as its default, under the name after `#`, or else as its only definition. */
export async function importDefinition(reference: string, definer: Definer): Promise<object> {
  const { file, name } = splitReference(reference);
  if (!isScript(reference)) {
    const kind = definer === "defineProblem" ? "problem" : "method";
    throw new InputError(`A ${kind} is needed here: a name from \`matheur list\`, or a .ts or .js module.`, {
      file,
    });
  }
  const exports = await (await loadModules()).importModule(file);
  const defined = Object.keys(exports).filter((key) => callSiteOf(Object(exports[key])) !== undefined);
  const definition =
    exports[name ?? (exports.default === undefined && defined.length === 1 ? defined[0] : "default")];
  if (typeof definition === "object" && definition !== null) return definition;
  let remedy = `End it with \`export default ${definer}({ … })\`.`;
  if (name !== undefined) remedy = suggest(name, defined);
  else if (defined.length > 1) remedy = `Name one of its exports: ${file}#${defined[0]}.`;
  const lack =
    name === undefined ? `Its default export is not made by ${definer}` : `It exports no "${name}"`;
  throw new InputError(`${lack}. ${remedy}`, { file });
}

/** The origin of a module's path, or of a definition that a module exports. */
export async function originOf(choice: string | object): Promise<Origin | undefined> {
  const { absolute, describeModule, findExport } = await loadModules();
  const path =
    typeof choice === "string"
      ? choice
      : findExport(callSiteOf(choice) ?? "", "run" in choice ? "defineMethod" : "defineProblem");
  return path === undefined ? undefined : { ...describeModule(path), reference: absolute(path) };
}
