import { chardet } from "jschardet";

const CANDIDATES = ["windows-1252", "windows-1250", "windows-1251", "shift_jis", "gb18030", "big5", "euc-kr", "euc-jp"];

/** The legacy encoding in which `sample` reads best. */
export function guessLegacy(sample: Buffer): string {
  const name = chardet.detect(sample, { includeEncodings: CANDIDATES }).encoding?.toLowerCase() ?? "";
  return CANDIDATES.includes(name) ? name : "windows-1252";
}
