import type { Guest, PartName, Parts } from "./bridge.js";
import { cryptoPart } from "./crypto.js";
import { fetchPart } from "./fetch.js";
import { htmlPart } from "./html.js";
import { intlPart } from "./intl.js";
import { logPart } from "./log.js";
import { textPart } from "./text.js";
import { urlPart } from "./url.js";

export const PARTS: { [Name in PartName]: (guest: Guest) => Parts[Name] } = {
  url: urlPart,
  text: textPart,
  intl: intlPart,
  crypto: cryptoPart,
  fetch: fetchPart,
  html: htmlPart,
  log: logPart,
};
