const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
const MAX_SPELT = 4000;

/** The number in the style in which `first` is one: `1`, `a`, `A`, `i` or `I`. */
export function numeral(number: number, first: string): string {
  if (!/^[ai]$/i.test(first) || !(number >= 1 && number < MAX_SPELT)) return String(number);
  const letters = String.fromCharCode(97 + ((number - 1) % 26)).repeat(Math.ceil(number / 26));
  const text = /i/i.test(first) ? roman(number) : letters;
  return /[AI]/.test(first) ? text.toUpperCase() : text;
}

function roman(number: number): string {
  const largest = ROMAN.find(([, value]) => value <= number);
  return largest ? largest[0] + roman(number - largest[1]) : "";
}
