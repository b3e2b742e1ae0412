const HAY_SHARE = 0.025;
const BALE_KG = 20;

/** How many bales the flock eats in some days. */
export function balesFor(flock, days) {
  const weight = flock.reduce((sum, sheep) => sum + sheep.weightKg, 0);
  return Math.ceil((weight * HAY_SHARE * days) / BALE_KG);
}
