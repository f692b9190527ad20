/** A user's module as a result records it. */
export interface ModuleRecord {
  /** As it was given. */
  readonly path: string;
  /** Of its text, followed by that of each local file that it imports. */
  readonly sha256: string;
}

/** Whether a word names a user's module rather than something built in. */
export function isModulePath(name: string): boolean {
  return /[\\/]/.test(name) || isScript(name);
}

/** Whether a path's extension says that it is code. A file is never run because of what it holds. */
export function isScript(reference: string): boolean {
  return /\.[cm]?[jt]s(#[\w$]+)?$/.test(reference);
}

/** "methods.ts#greedy" as the file and the name of its export. */
export function splitReference(reference: string): { file: string; name?: string } {
  const [, file = reference, name] = /^(.*\.[cm]?[jt]s)#([\w$]+)$/s.exec(reference) ?? [];
  return { file, name };
}

/** What a module's problem or method is called wherever the file lies: "lib/greedy.ts" is "greedy". */
export function shortName(reference: string): string {
  const { file, name } = splitReference(reference);
  return name ?? file.replace(/^.*[\\/]/s, "").replace(/\.[cm]?[jt]s$/, "");
}
