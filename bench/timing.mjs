export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values) => percentile(values, 0.5);

/** In milliseconds. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/**
 * Runs the rivals turn by turn, so that whatever else the machine does hits them alike, and gives each one's median in
 * milliseconds. A rival gets the number of the round. Who goes first changes from round to round, and `rest` is
 * awaited after each turn without being timed.
 */
export async function race(rounds, rivals, rest = () => {}) {
  const times = rivals.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < rivals.length; turn++) {
      const rival = (round + turn) % rivals.length;
      times[rival].push(await timed(() => rivals[rival](round)));
      await rest();
    }
  }
  return times.map((values) => Number(median(values).toPrecision(3)));
}
