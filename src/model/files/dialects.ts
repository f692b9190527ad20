/** Formats that are often saved as .lp or taken for it, by a mark that a CPLEX LP file never has. */
const dialects = [
  {
    mark: /^\s*(?:var|param|set)\s+\w[^\n]*;/m,
    message:
      "This is an AMPL or GNU MathProg model, not an LP file. Convert it with `glpsol --check -m FILE --wlp OUT.lp`.",
  },
  {
    mark: /^\s*(?:\/[*/]|(?:max|min)[a-z]*\s*:[^;]*;)/i,
    message:
      "This is lp_solve's LP format, whose statements end in semicolons. Only the CPLEX LP format is read. " +
      "Convert it with `lp_solve -parse FILE -wfmps OUT.mps`, and check the objective's sense.",
  },
];

/** What to tell a user whose file could not be read because it is in another language. */
export function foreignDialect(text: string): string | undefined {
  return dialects.find(({ mark }) => mark.test(text))?.message;
}
