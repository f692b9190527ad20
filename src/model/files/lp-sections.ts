import { quoted } from "../../io/text.js";
import type { LpTokens, Token } from "./lp-tokens.js";

/** The sections of an LP file, by the words that start them. */
const titles = {
  minimize: /^min(?:imi[sz]e|imum)?$/i,
  maximize: /^max(?:imi[sz]e|imum)?$/i,
  constraints: /^(?:subject to|such that|s\.t\.?|st\.?|lazy constraints|user cuts)$/i,
  generalConstraints: /^(?:general constraints?|gencons|g\.c\.)$/i,
  piecewiseObjective: /^pwl(?:obj)?$/i,
  scenario: /^scenario$/i,
  bounds: /^bounds?$/i,
  binaries: /^bin(?:ary|aries)?$/i,
  integers: /^(?:gen(?:erals?)?|int(?:egers?)?)$/i,
  semiContinuous: /^(?:semi - continuous|semis?)$/i,
  sets: /^sos$/i,
  end: /^end$/i,
};

export type Section = keyof typeof titles;

interface Title {
  readonly section: Section;
  /** The number of its tokens. */
  readonly length: number;
}

const sections = Object.keys(titles) as Section[];
const startsLongTitle = /^(?:subject|such|lazy|user|general|semi)$/i;
const anyShortTitle = new RegExp(sections.map((section) => titles[section].source).join("|"), "i");

/**
 * Tells the titles of sections from variables of the same name. The format reserves its keywords, but modelling
 * systems write them as names all the same. The grammar decides wherever it can, and then the file's own layout.
 */
export class LpSections {
  /** The line of the last title. */
  line = 0;
  private readonly tokens: LpTokens;
  private readonly variables: ReadonlyMap<string, number>;
  private readonly seen: Token[] = [];
  /** Where the file puts the first entry of a section. */
  private readonly entryPlaces = new Set<Token["place"]>();

  constructor(tokens: LpTokens, variables: ReadonlyMap<string, number>) {
    this.tokens = tokens;
    this.variables = variables;
  }

  /** Takes the title that comes next, if any does. */
  take(): Section | undefined {
    const { tokens } = this;
    if (!this.spelt()) tokens.splitName("first");
    const title = this.spelt();
    if (!title) return undefined;
    this.seen.push(tokens.peek());
    this.line = tokens.peek().line;
    for (let k = 0; k < title.length; k++) tokens.next();
    tokens.accept(":");
    if (!this.spelt() || this.seen.length === 1) this.entryPlaces.add(tokens.peek().place);
    return title.section;
  }

  /** Where the objective may have a variable or may end: at its start, and after a number. */
  endsObjective(): boolean {
    const { tokens } = this;
    const title = this.spelt();
    if (!title || title.length > 1) return title !== undefined;
    if (tokens.isSymbol("*", 1) || tokens.isSymbol("^", 1)) return false;
    if (tokens.isSign(1)) return this.reachesComparison(1);
    // The constraints follow the objective, so a word just before their title is still part of it.
    const following = this.spelt(1);
    if (following?.section !== "constraints") return true;
    const { kind, place } = tokens.peek(2);
    return following.length === 1 && place === "later" && (kind === "comparison" || kind === "symbol");
  }

  /** Where a constraint, a bound or an ordered set may start. */
  endsEntries(): boolean {
    const { tokens } = this;
    const title = this.spelt();
    if (!title) return tokens.peek().kind === "end of file";
    if (title.length > 1) return true;
    const next = tokens.peek(1);
    if (next.kind === "comparison" || tokens.isSymbol(":", 1)) return false;
    if (tokens.isSign(1)) return title.section === "bounds" && tokens.isLeadingSide(1);
    const declaresFree = /^free$/i.test(next.text) && next.place === "later";
    return !declaresFree || (this.variables.has(next.text) && !this.variables.has(tokens.peek().text));
  }

  /** Within a list of variables, of which `listed` have been read. Here the grammar is no help. */
  endsList(listed: ReadonlySet<string>): boolean {
    const { tokens } = this;
    const token = tokens.peek();
    const title = this.spelt();
    if (!title) return token.kind === "end of file";
    if (title.length > 1 || tokens.peek(1).kind === "end of file") return true;
    const laidOutAsTitle = this.seen.some(({ place }) => place === token.place);
    if (!this.variables.has(token.text)) return laidOutAsTitle || title.section !== "end" || this.isLastEnd();
    if (listed.has(token.text)) return true;
    const cannotFollow = ["end", "minimize", "maximize", "constraints"].includes(title.section);
    const casedAsTitle = this.seen.some(({ text }) => caseOf(text) === caseOf(token.text));
    if (cannotFollow || !laidOutAsTitle || !casedAsTitle) return false;
    if (!this.entryPlaces.has(token.place)) return true;
    if (title.section === "bounds" || title.section === "sets") return this.startsEntry(1);
    return tokens.fail(
      `${quoted(token.text)} is both a variable and the title of a section, and here it could be either. ` +
        "Rename the variable, or start each title in the first column and indent the names below it.",
    );
  }

  /** The title that the tokens from `distance` on spell, whether or not it is meant as one. */
  private spelt(distance = 0): Title | undefined {
    const { tokens } = this;
    const { kind, text } = tokens.peek(distance);
    if (kind !== "name") return undefined;
    for (let length = startsLongTitle.test(text) ? 3 : 1; length > 0; length--) {
      if (length === 1 && !anyShortTitle.test(text)) return undefined;
      const words = Array.from({ length }, (_, k) => tokens.peek(distance + k));
      if (words.slice(1).some(({ place }) => place !== "later")) continue;
      const phrase = words.map((word) => word.text).join(" ");
      const section = sections.find((each) => titles[each].test(phrase));
      // `semi - continuous` is a difference.
      const spaced = length === 3 && words[2].start !== words[0].start + "semi-".length;
      if (section && !spaced) return { section, length };
    }
    return undefined;
  }

  /** Whether a bound or an ordered set starts here, as opposed to more names. */
  private startsEntry(distance: number): boolean {
    const { kind, text } = this.tokens.peek(distance + 1);
    if (this.tokens.peek(distance).kind !== "name") return true;
    return kind === "comparison" || text === ":" || /^free$/i.test(text);
  }

  /** Whether the terms from `distance` on belong to a constraint or a bound, and so not to the objective. */
  private reachesComparison(distance: number): boolean {
    const { tokens } = this;
    for (let at = distance; ; at++) {
      const { kind, place } = tokens.peek(at);
      if (kind === "comparison") return true;
      if (kind === "end of file" || tokens.isSymbol(":", at)) return false;
      const before = tokens.peek(at - 1);
      const joined =
        before.kind === "symbol" ? before.text !== "]" : before.kind === "number" && place === "later";
      if (kind === "name" && !joined && this.spelt(at)) return false;
    }
  }

  private isLastEnd(): boolean {
    for (let at = 1; this.tokens.peek(at).kind !== "end of file"; at++)
      if (this.spelt(at)?.section === "end") return false;
    return true;
  }
}

function caseOf(word: string): "lower" | "upper" | "mixed" {
  return word === word.toLowerCase() ? "lower" : word === word.toUpperCase() ? "upper" : "mixed";
}
