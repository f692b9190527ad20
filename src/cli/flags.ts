import { type Command, Option } from "commander";
import { InputError } from "../runtime/errors.js";
import { parseNumber } from "../runtime/words.js";

/** The limits that every run takes. */
export interface LimitFlags {
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly gap?: number;
  readonly seed?: number;
}

/** A flag with a numeric value, such as "--seed <integer>". */
export function numberOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => {
    const value = parseNumber(text);
    if (value === undefined || !Number.isFinite(value)) {
      throw new InputError(`${option.long} takes a plain number, not "${text}".`);
    }
    return value;
  });
}

/** A flag that may be given several times; its value is a list, or undefined. */
export function repeatedOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [...earlier, text]);
}

export function addLimitFlags(command: Command, timeLimitHelp: string): Command {
  return command
    .addOption(numberOption("--time-limit <seconds>", timeLimitHelp))
    .addOption(numberOption("--iterations <count>", "stop after so many rounds; the run is then repeatable"))
    .addOption(numberOption("--gap <fraction>", "stop once the proven gap is this small (0.01 is 1%)"))
    .addOption(numberOption("--seed <integer>", "seed of all random choices (default: 1)"));
}
