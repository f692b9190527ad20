import type { FileModel } from "./file-model.js";

/** Tells pairs of columns apart as one number. */
const pairBase = 2 ** 26;

/**
 * The entries of Q in one quadratic section of an MPS file. QCMATRIX means xᵀQx, and the others ½ xᵀQx.
 * QUADOBJ and QSECTION list one triangle of Q, and the others all of it.
 */
export class QuadraticSection {
  readonly title: string;
  private readonly row: number;
  private readonly entries = new Map<number, number>();

  constructor(title: string, row: number) {
    this.title = title;
    this.row = row;
  }

  add(first: number, second: number, value: number): void {
    const key = first * pairBase + second;
    this.entries.set(key, value + (this.entries.get(key) ?? 0));
  }

  /** Some releases of Pyomo list all of Q under QUADOBJ, so a file that it signed is read as it means it. */
  addTo(model: FileModel, fromPyomo: boolean): void {
    const { title } = this;
    const products = Array.from(this.entries, ([key, value]) => [
      Math.floor(key / pairBase),
      key % pairBase,
      value,
    ]);
    const crossed = products.filter(([first, second]) => first !== second);
    const mirrored = crossed.filter(([first, second]) => this.entries.has(second * pairBase + first)).length;
    let triangular = title === "QUADOBJ" || title === "QSECTION";
    if (triangular && mirrored > 0) {
      triangular = !fromPyomo;
      const reading = fromPyomo
        ? "As Pyomo wrote the file, they were read as one symmetric matrix. Other solvers may add them up."
        : "They were added up, which doubles each product. If they are one symmetric matrix, as some releases of Pyomo write it, rename the section to QMATRIX.";
      model.warnings.add(
        `${title} should list one triangle of the matrix, but both triangles are listed. ${reading}`,
      );
    } else if (title === "QMATRIX" && mirrored < crossed.length) {
      model.warnings.add(
        "QMATRIX should list both triangles of the matrix, but some entries have no mirror image, and so count " +
          "half. If it lists one triangle, rename the section to QUADOBJ.",
      );
    }
    for (const [first, second, value] of products) {
      const whole = title === "QCMATRIX" || (triangular && first !== second);
      model.addProduct(this.row, first, second, whole ? value : value / 2);
    }
  }
}
