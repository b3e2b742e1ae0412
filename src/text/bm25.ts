// The usual settings: how soon repeating a term stops helping, and how much a long passage is held back.
const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;

/** How telling a term is, if `holders` of all the `passages` have it. */
export function rarityOf(holders: number, passages: number): number {
  return Math.log(1 + (passages - holders + 0.5) / (holders + 0.5));
}

/** What a term adds to the score of a passage that has it `count` times and is `relativeLength` times the mean length. */
export function termScore(rarity: number, count: number, relativeLength: number): number {
  const damping = SATURATION * (1 - LENGTH_WEIGHT + LENGTH_WEIGHT * relativeLength);
  return (rarity * count * (SATURATION + 1)) / (count + damping);
}
