// Text under the name of a format that is not text.
import type { Slip } from "./slip.js";

const BINARY_NAME =
  /\.(pdf|(?:doc|xls|ppt)[xm]?|xlsb|[dp]otx|od[tspg]|epub|png|jpe?g|gif|webp|avif|bmp|ico|tiff?|heic|psd|zip|gz|tgz|bz2|xz|zst|7z|rar|tar|jar|whl|mp[34]|m4a|wav|ogg|flac|mov|avi|mkv|webm|sqlite3?|parquet|np[yz]|wasm|exe|dll|ttf|otf|woff2?)$/i;

/** A PDF can be typed out, Word and Excel open markup under their old names, and Git LFS leaves pointers. */
const MEANT = /^%PDF-|^version https:\/\/git-lfs/;
const MARKUP = /^\s*(?:<|\{\\rtf)/;

export const binaryFormatOf = (name: string): string | undefined => BINARY_NAME.exec(name)?.[1]?.toLowerCase();

export const binaryName: Slip = ({ name, text, old, isWhole }) => {
  const format = binaryFormatOf(name);
  if (!format || !isWhole || text === "" || old !== "" || MEANT.test(text)) return undefined;
  if ((format === "doc" || format === "xls") && MARKUP.test(text)) return undefined;
  const instead = /^(?:xls|ods)/.test(format) ? ".csv" : ".md, .html or .svg";
  return `This is plain text under a .${format} name, so programs for that format will not open it. Use a name such as ${instead}.`;
};
