/** What a file format allows in a name. */
export interface NameRules {
  /** Matches each character, in its place, that must be escaped. */
  readonly unsafe: RegExp;
  /** Whether square brackets are written as round ones. */
  readonly roundBrackets: boolean;
  readonly longest: number;
}

const lpKeywords =
  "min(?:imi[sz]e|imum)?|max(?:imi[sz]e|imum)?|subject|such|st\\.?|s\\.t\\.?|bounds?|bin(?:ary|aries)?|" +
  "gen(?:erals?)?|int(?:egers?)?|semis?|sos|end|free|lazy|user|gencons|g\\.c\\.|pwl(?:obj)?|scenario";
/** HiGHS takes these for a section, or for the name of a vector, wherever they start a record. */
const mpsKeywords = "name|objsense|qsection|qcmatrix|csection|rhs|range|bound";

// HiGHS reads the start of `inflow` or `nanny` as a number, and a leading semicolon as a comment.
export const lpNames: NameRules = {
  unsafe: new RegExp(`[^\\w!#$%&,.;?@{}[\\]]|^[\\d.;]|^e(?=\\d|$)|^(?=inf|nan|(?:${lpKeywords})$).`, "gi"),
  roundBrackets: true,
  longest: 100,
};
export const freeMpsNames: NameRules = {
  unsafe: new RegExp(`[^!-}]|['"]|^[*$]|^[+-]$|^(?=(?:${mpsKeywords})$).`, "gi"),
  roundBrackets: false,
  longest: 100,
};
export const fixedMpsNames: NameRules = { ...freeMpsNames, longest: 8 };

// A file of ours says in comments how to get the names back. Other files' names are taken as they stand.
const escapeNote = "matheur: ~XX and ~uXXXX in a name are character codes";
const bracketNote = "matheur: ( ) in a name stand for [ ]";
const aliasNote = "matheur: name";
/** A long name is spelt out over several comments, each of which fits the 80 columns of fixed MPS. */
const aliasPartLength = 48;

/** The column, fixed at 1, that carries the objective's constant: solvers disagree on every other way. */
export const constantColumn = "~one";
/** Starts the name of the slack column of a ranged row in an LP file. */
export const rangePrefix = "~range";

/** The empty row in the LP file of a model without rows, which glpsol would refuse. */
export const placeholderRow = "~none";

/** Turns any names into ones that a format allows, reversibly. */
export class NameEncoder {
  private readonly rules: NameRules;
  private readonly aliases: string[] = [];
  private aliasCount = 0;
  private escaped = false;
  private bracketed = false;

  constructor(rules: NameRules) {
    this.rules = rules;
  }

  encode(name: string): string {
    const { unsafe, roundBrackets, longest } = this.rules;
    let text = name.replace(unsafe, (character) => {
      this.escaped = true;
      const code = character.charCodeAt(0).toString(16).toUpperCase();
      return code.length <= 2 ? `~${code.padStart(2, "0")}` : `~u${code.padStart(4, "0")}`;
    });
    if (roundBrackets) {
      text = text.replace(/[[\]]/g, (bracket) => {
        this.bracketed = true;
        return bracket === "[" ? "(" : ")";
      });
    }
    if (text.length <= longest) return text;
    const alias = `~n${(this.aliasCount++).toString(36)}`;
    for (let at = 0; at < text.length; at += aliasPartLength)
      this.aliases.push(`${aliasNote} ${alias} ${text.slice(at, at + aliasPartLength)}`);
    return alias;
  }

  /** The comments that a reader needs, once every name has been encoded. */
  notes(): string[] {
    return [...(this.escaped ? [escapeNote] : []), ...(this.bracketed ? [bracketNote] : []), ...this.aliases];
  }
}

/** Undoes a `NameEncoder`, given the file's comments. */
export class NameDecoder {
  private readonly aliases = new Map<string, string>();
  private escaped = false;
  private bracketed = false;

  note(comment: string): void {
    const text = comment.trim();
    this.escaped ||= text === escapeNote;
    this.bracketed ||= text === bracketNote;
    if (!text.startsWith(`${aliasNote} `)) return;
    const [alias, part = ""] = text.slice(aliasNote.length + 1).split(" ");
    this.aliases.set(alias, (this.aliases.get(alias) ?? "") + part);
  }

  decode(written: string): string {
    let name = this.aliases.get(written) ?? written;
    if (this.bracketed) name = name.replaceAll("(", "[").replaceAll(")", "]");
    if (!this.escaped) return name;
    return name.replace(/~(?:u([\dA-F]{4})|([\dA-F]{2}))/g, (_, long, short) =>
      String.fromCharCode(Number.parseInt(long ?? short, 16)),
    );
  }
}
