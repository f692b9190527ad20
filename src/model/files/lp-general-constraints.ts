import { type GeneralConstraint, kindFault, operandFault } from "./general-constraints.js";
import type { LpTokens } from "./lp-tokens.js";

/** Reads `t = MAX ( x , y , 2 )`, with or without the blanks. */
export function readGeneralConstraint(tokens: LpTokens, name: string | undefined): GeneralConstraint {
  const { line } = tokens.peek();
  const result = tokens.expect("name", "a variable");
  if (tokens.peek().text !== "=") tokens.unexpected("=");
  tokens.next();
  const kind = tokens.peek().text.replace(/\(.*/, "").toUpperCase();
  const unsupported = kindFault(kind);
  if (unsupported) tokens.fail(unsupported, line);
  // Names may hold brackets and commas, so the call is put together again and split as text.
  let call = "";
  let depth = 0;
  while (depth > 0 || !call.includes("(")) {
    if (tokens.peek().kind === "end of file" || tokens.peek().kind === "comparison")
      tokens.fail(`Expected the operands of ${kind} between ( and ).`, line);
    const { text } = tokens.next();
    call += ` ${text}`;
    depth += text.split("(").length - text.split(")").length;
  }
  const inside = call.slice(call.indexOf("(") + 1, call.lastIndexOf(")"));
  const parts = splitOperands(inside).map((part) => part.trim().replace(/^([+-]) /, "$1"));
  if (parts.some((part) => part.includes(" ") || /^[+-][^\d.]/.test(part)))
    tokens.fail(`The operands of ${kind} are single variables or numbers, with commas between them.`, line);
  const constraint = { name, kind, result, operands: parts };
  const fault = operandFault(constraint);
  return fault ? tokens.fail(fault, line) : constraint;
}

/** Splits at the commas outside all brackets. */
function splitOperands(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    if ("([".includes(character)) depth++;
    if (")]".includes(character)) depth--;
    if (character === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts;
}
