const SIZE_UNITS: Record<string, number> = { b: 1, kb: 2 ** 10, mb: 2 ** 20, gb: 2 ** 30, tb: 2 ** 40 };
const TIME_UNITS: Record<string, number> = { ms: 1, s: 1e3, m: 60e3, h: 3600e3, d: 86_400e3, w: 604_800e3 };

function parseQuantity(text: string, units: Record<string, number>): number | undefined {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) *([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  const factor = Object.hasOwn(units, unit) ? units[unit] : undefined;
  return factor && Math.round(Number(amount) * factor);
}

/** `"10MB"` in bytes. A kilobyte is 1024 bytes. */
export function parseSize(text: string): number | undefined {
  return parseQuantity(text.replace(/iB\s*$/i, "B"), SIZE_UNITS);
}

/** `"30d"` in milliseconds. */
export function parseDuration(text: string): number | undefined {
  return parseQuantity(text, TIME_UNITS);
}

export function formatSize(bytes: number): string {
  const [unit, factor] = Object.entries(SIZE_UNITS).findLast(([, factor]) => bytes >= factor) ?? ["b", 1];
  return unit === "b" ? count(bytes, "byte") : `${Number((bytes / factor).toFixed(1))} ${unit.toUpperCase()}`;
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 120e3) return `${Number((ms / 1e3).toFixed(1))} s`;
  if (ms < 7200e3) return count(Math.round(ms / 60e3), "minute");
  return ms < 172_800e3 ? count(Math.round(ms / 3600e3), "hour") : count(Math.round(ms / 86_400e3), "day");
}

/** `1 line`, `2 lines`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}
