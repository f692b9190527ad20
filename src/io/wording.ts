/** A number for a message, without the noise of binary fractions. */
export function figure(value: number): string {
  return String(Number(value.toPrecision(12)));
}
