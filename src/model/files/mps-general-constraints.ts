import { quoted } from "../../io/text.js";
import type { FileModel } from "./file-model.js";
import { kindFault, operandFault } from "./general-constraints.js";

/** Gurobi's section GENCONS: a kind and a name, then the result and each operand on a line of its own. */
export class MpsGeneralConstraints {
  private readonly constraints: { kind: string; name: string | undefined; members: string[] }[] = [];
  private readonly fail: (message: string) => never;

  constructor(fail: (message: string) => never) {
    this.fail = fail;
  }

  read(fields: string[], columns: ReadonlyMap<string, number>): void {
    const open = this.constraints.at(-1);
    const [word, name] = fields;
    if (open && fields.length === 1 && (columns.has(word) || Number.isFinite(Number(word)))) {
      open.members.push(word);
      return;
    }
    const fault = kindFault(word.toUpperCase());
    if (fault)
      this.fail(open && fields.length === 1 ? `The column ${quoted(word)} is not in COLUMNS.` : fault);
    this.constraints.push({ kind: word.toUpperCase(), name, members: [] });
  }

  addTo(model: FileModel): void {
    for (const { kind, name, members } of this.constraints) {
      const constraint = { kind, name, result: members[0], operands: members.slice(1) };
      const fault = model.columns.has(members[0]) ? operandFault(constraint) : `${kind} lacks its result.`;
      if (fault) this.fail(`In GENCONS, ${fault}`);
      model.generalConstraints.push(constraint);
    }
  }
}
