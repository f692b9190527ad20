/**
 * Overwrites the lower triangle of a symmetric matrix, stored by rows, with its Cholesky factor. Returns the row at
 * which it proves not to be positive definite, or −1.
 */
export function factorCholesky(matrix: Float64Array, size: number): number {
  for (let a = 0; a < size; a++) {
    const row = a * size;
    for (let b = 0; b <= a; b++) {
      const earlier = b * size;
      let rest = matrix[row + b];
      for (let c = 0; c < b; c++) rest -= matrix[row + c] * matrix[earlier + c];
      if (b === a && !(rest > 0)) return a;
      matrix[row + b] = b === a ? Math.sqrt(rest) : rest / matrix[earlier + b];
    }
  }
  return -1;
}
