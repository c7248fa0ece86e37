/**
 * The mean profit of the samples' worst 1 - β. A result states this for its own β alone, and one stored by
 * the first release not at all.
 * @param {Result} result
 * @param {number} beta
 */
export function badDayProfit(result, beta) {
  if (result.beta === beta && result.sample_cvar !== undefined) return result.sample_cvar;
  const rising = [...result.sample_profits].sort((one, other) => one - other);
  const count = (1 - beta) * rising.length;
  const weight = (/** @type {number} */ rank) => Math.min(1, Math.max(0, count - rank));
  return rising.reduce((total, profit, rank) => total + weight(rank) * profit, 0) / count;
}
