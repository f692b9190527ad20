import type { ReadContext, Source } from "../../../io/source.js";
import type { LocationData } from "./data.js";
import type { LocationOptions } from "./options.js";

/** What a file says, with the defaults of its literature. */
export type LocationDraft = Omit<LocationData, "format" | "file">;

/** A kind of file that holds location instances. */
export interface LocationFormat {
  /** The value of `--format`. */
  readonly name: string;
  /** Whether a file may hold several instances, among which `options.instance` chooses. */
  readonly holdsSeveral?: boolean;
  /** Judges by the content alone. A damaged file of this format should pass, so that `read` can name the line. */
  detect(source: Source): boolean;
  /** `readLocation` then applies the options (p, capacity, metric and so on) and validates the whole. */
  read(
    source: Source,
    options: LocationOptions,
    context: ReadContext,
  ): Promise<LocationDraft> | LocationDraft;
}
