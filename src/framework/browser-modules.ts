// Bundlers put this in place of node-modules.ts, as "imports" in package.json asks.
import { InputError } from "../runtime/errors.js";

function refuse(path: string): never {
  throw new InputError("A browser cannot load a module by its path. Import it, and pass what it exports.", {
    file: path,
  });
}

export const importModule = refuse;
export const importAfresh = refuse;
export const describeModule = refuse;
export const absolute = refuse;
export const findExport = (): undefined => undefined;
export const isLoadingModule = (): boolean => false;
export const moduleError = (_path: string, error: unknown): unknown => error;
export const blameModule = (error: unknown): unknown => error;
