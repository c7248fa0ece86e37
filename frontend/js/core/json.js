/** @param {unknown} one @param {unknown} other */
export function sameJson(one, other) {
  return JSON.stringify(one) === JSON.stringify(other);
}
