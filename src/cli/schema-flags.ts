import { type Command, Option } from "commander";
import { coerce, describeFields, type Field, type Shape } from "../framework/schema-fields.js";
import { flagOf } from "../io/option-use.js";
import { InputError } from "../runtime/errors.js";
import { splitWords } from "../runtime/words.js";

/** A field's description, with its default if it has one. */
export function explain(field: Field): string {
  const text = field.description.replace(/\.$/, "");
  return field.default === undefined || field.default === null
    ? text
    : `${text} (default: ${String(field.default)})`;
}

/**
 * Gives a command a flag for each field. The returned function reads their values after parsing. `module` is the user's
 * file that the fields come from, if they do.
 */
export function addSchemaFlags(
  command: Command,
  shape: Shape,
  heading: string,
  module?: string,
): () => Record<string, unknown> {
  const values: Record<string, unknown> = {};
  const taken = new Set(command.options.map((option) => option.long));
  const add = (option: Option, name: string, value: (text: string) => unknown): void => {
    command.addOption(option.helpGroup(heading)).on(`option:${option.name()}`, (text: string) => {
      values[name] = value(text);
    });
  };
  for (const field of describeFields(shape)) {
    const { name, type } = field;
    const flag = flagOf(name);
    if (taken.has(flag) && module !== undefined) {
      throw new InputError(
        `Its "${name}" would be the flag ${flag}, which the command has already. Rename it.`,
        { file: module },
      );
    }
    if (taken.has(flag)) continue;
    if (type === "boolean") {
      const opposite = `--no-${splitWords(name)}`;
      add(
        new Option(flag, field.default === false ? field.description : `${explain(field)} (or ${opposite})`),
        name,
        () => true,
      );
      add(new Option(opposite).hideHelp(), name, () => false);
    } else {
      const long = type.length > 20 && field.choices;
      const help = long ? `${explain(field)}: ${field.choices?.join(", ")}` : explain(field);
      const option = new Option(`${flag} <${long ? "name" : type}>`, help);
      add(option, name, (text) => coerce(text, shape[name], flag));
    }
  }
  return () => values;
}
