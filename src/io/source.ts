/** A file's content, with the name that error messages use. */
export interface Source {
  /** What messages call the file. Its extension may hint at the format. */
  readonly name: string;
  /** The content as it is on disk, compressed or not. */
  readonly bytes: Uint8Array;
}

/** A path that may end in "#" and the name of a workbook's sheet, in its two parts. */
export function splitSheet(path: string): { file: string; sheet?: string } {
  const [, file = path, sheet] = /^(.*\.xls[xm])#([^\\/]+)$/i.exec(path) ?? [];
  return { file, sheet };
}

/** What a reader may ask of its surroundings. */
export interface ReadContext {
  /** Loads a further file that an option names, such as a distance matrix. */
  open(path: string): Promise<Source>;
  /** Tells the user of something odd that did not stop the reading. */
  warn(message: string): void;
  /** Notes that a flag which only some files have a use for, such as "--sheet", was acted on. */
  used?(flag: string): void;
}
