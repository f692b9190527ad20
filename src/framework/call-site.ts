export type Definer = "defineProblem" | "defineMethod";

const sites = new WeakMap<object, { stack?: string }>();

/** Remembers where `definer` was called to make a definition, so that another thread can load it from there. */
export function noteCallSite<Definition extends object>(
  definition: Definition,
  definer: (...operands: never[]) => unknown,
): Definition {
  const site = {};
  Error.captureStackTrace?.(site, definer);
  sites.set(definition, site);
  return definition;
}

/** The stack trace of the call that made a definition. */
export function callSiteOf(definition: object): string | undefined {
  return sites.get(definition)?.stack;
}
