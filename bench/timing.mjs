export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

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
      const started = performance.now();
      await rivals[rival](round);
      times[rival].push(performance.now() - started);
      await rest();
    }
  }
  return times.map((values) => Number(median(values).toPrecision(3)));
}
