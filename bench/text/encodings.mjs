// How often legacy encodings are read right: node bench/text/encodings.mjs [--tuning] [DETECTOR_MODULE...]
// The texts are the translated messages in /usr/share/locale. The guesser was tuned on one half of them, which
// --tuning picks. A module that exports `detect`, such as chardet or jschardet, is scored beside it.
import { isUtf8 } from "node:buffer";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import iconv from "iconv-lite";
import { text } from "./layer.mjs";

const ROUNDS = 20;
/** Each encoding, and the languages for which it is the usual one. */
const USUAL = {
  "windows-1252": "de fr es pt_BR it nl sv da nb fi ca is ga sq en@quot",
  "windows-1250": "pl cs sk hu hr sl ro",
  "windows-1251": "ru uk bg sr be",
  "windows-1253": "el",
  "windows-1254": "tr",
  "windows-1255": "he",
  "windows-1256": "ar fa",
  "windows-1257": "lt lv et",
  "windows-874": "th",
  shift_jis: "ja",
  gbk: "zh_CN",
  big5: "zh_TW",
  "euc-kr": "ko",
};
const OTHER = {
  "iso-8859-15": "de fr es pt_BR it sv da fi",
  cp850: "de fr es pt_BR it sv da fi",
  macintosh: "de fr es pt_BR it sv da fi",
  "iso-8859-2": "pl cs sk hu hr sl ro",
  cp852: "pl cs sk hu hr sl",
  "iso-8859-3": "eo tr",
  "iso-8859-4": "lt lv et",
  "iso-8859-5": "ru bg",
  "iso-8859-6": "ar",
  "iso-8859-7": "el",
  "koi8-r": "ru",
  "koi8-u": "uk",
  cp866: "ru",
  cp857: "tr",
  cp737: "el",
  viscii: "vi",
  "euc-jp": "ja",
};

const { values, positionals } = parseArgs({ options: { tuning: { type: "boolean" } }, allowPositionals: true });
const isInHalf = (name) => [...name].reduce((sum, char) => sum ^ char.charCodeAt(0), 1) % 2 === (values.tuning ? 0 : 1);

function translationsIn(path) {
  const catalogue = readFileSync(path);
  if (catalogue.readUInt32LE(0) !== 0x950412de) return [];
  const [count, table] = [catalogue.readUInt32LE(8), catalogue.readUInt32LE(16)];
  return Array.from({ length: count }, (_, index) => {
    const [length, start] = [0, 4].map((field) => catalogue.readUInt32LE(table + 8 * index + field));
    return catalogue.toString("utf8", start, start + length).split("\0")[0];
  }).filter((message, index) => index > 0 && message.length < 200 && /\P{ASCII}/u.test(message));
}

let seed = 1;
function random(below) {
  seed = (seed * 48271) % 0x7fffffff;
  return seed % below;
}

/** Texts of each size, made of what the encoding can hold. */
function* textsIn(language, encoding) {
  const folder = join("/usr/share/locale", language, "LC_MESSAGES");
  const catalogues = existsSync(folder) ? readdirSync(folder) : [];
  const from = (wanted) =>
    catalogues
      .filter(wanted)
      .flatMap((name) => translationsIn(join(folder, name)))
      .filter((message) => !message.includes("\ufffd"))
      .filter((message) => iconv.decode(iconv.encode(message, encoding), encoding) === message);
  const messages = from((name) => !name.startsWith("iso") && isInHalf(name.replace(/-\d+/, "")));
  const countries = from((name) => name === "iso_3166-1.mo").filter(isInHalf);
  const lines = (list, count) => Array.from({ length: count }, () => list[random(list.length)]).join("\n");
  for (let round = 0; round < ROUNDS; round++) {
    if (countries.length > 0) yield ["a name in a CSV", `id,country\n1,Canada\n2,${lines(countries, 1)}\n`];
    for (const count of messages.length > 0 ? [1, 5, 50] : []) yield [`${count} lines`, lines(messages, count)];
  }
}

const readers = { pinfold: text.decodeText };
for (const path of positionals) {
  const { detect } = await import(path);
  readers[path] = (bytes) => {
    const found = isUtf8(bytes) ? "utf-8" : detect(bytes);
    const name = found?.encoding ?? found;
    return iconv.encodingExists(name) ? iconv.decode(bytes, name) : undefined;
  };
}

const scores = {};
for (const [group, encodings] of Object.entries({ usual: USUAL, other: OTHER })) {
  for (const [encoding, languages] of Object.entries(encodings)) {
    for (const [size, original] of languages.split(" ").flatMap((language) => [...textsIn(language, encoding)])) {
      const key = `${group} encoding, ${size}`;
      scores[key] ??= { texts: 0 };
      scores[key].texts++;
      for (const [name, read] of Object.entries(readers)) {
        scores[key][name] = (scores[key][name] ?? 0) + ((await read(iconv.encode(original, encoding))) === original);
      }
    }
  }
}
console.table(scores);
