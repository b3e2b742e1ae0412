/** The nearest whole number that a signed byte holds. */
export function toByte(value) {
  return Math.max(-127, Math.min(127, Math.round(value)));
}
