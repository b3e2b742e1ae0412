import { isOn, type XmlElement } from "../xml.js";

/** What ends in an operand, which would seem to go on into a factor that follows: `1/2` and `x` are not `1/2x`. */
const OPEN_ENDED = new Set([
  "f",
  "sSub",
  "sSup",
  "sSubSup",
  "rad",
  "mfrac",
  "msub",
  "msup",
  "msubsup",
  "msqrt",
  "mroot",
]);
const FRACTIONS = new Set(["f", "mfrac"]);

/** An equation on one line, such as `(a+b)/2`. Its bare text would turn one half into twelve. */
export function linearMath(element: XmlElement): string {
  const part = (name: string, separator = ", "): string => element.all(name).map(linearMath).join(separator);
  const operand = (name: string): string => group(part(name));
  const script = (sign: string, name: string): string => (part(name) ? sign + operand(name) : "");
  const scripts = (): string => script("_", "sub") + script("^", "sup");
  const settings = element.child(`${element.name}Pr`);
  const setting = (name: string): string | undefined => settings?.value(name);
  switch (element.name) {
    case "t":
      return element.text;
    case "del":
      return "";
    case "f":
      return `${operand("num")}${setting("type") === "noBar" ? " atop " : "/"}${operand("den")}`;
    case "sSub":
    case "sSup":
    case "sSubSup":
      return base(part("e")) + scripts();
    case "sPre":
      return `(${scripts()})${operand("e")}`;
    case "limLow":
      return `${base(part("e"))}${script("_", "lim")} `;
    case "limUpp":
      return `${base(part("e"))}${script("^", "lim")} `;
    case "rad":
      return root(part("e"), part("deg"));
    case "nary":
      return `${setting("chr") ?? "∫"}${scripts()} ${term(part("e"))}`;
    case "d":
      return (setting("begChr") ?? "(") + part("e", setting("sepChr") ?? "|") + (setting("endChr") ?? ")");
    case "func":
      return `${part("fName").trimEnd()} ${operand("e")}`;
    case "acc":
      return operand("e") + (setting("chr") ?? "\u0302");
    case "bar":
      return `${setting("pos") === "top" ? "overline" : "underline"}(${part("e")})`;
    case "borderBox":
      return settings?.children.some((child) => /^strike/.test(child.name) && isOn(child))
        ? `~~${part("e")}~~`
        : part("e");
    case "m":
      return `[${part("mr")}]`;
    case "mr":
      return `[${part("e")}]`;
    case "eqArr":
      return part("e", "; ");
    default:
      return sequence(element.children, linearMath);
  }
}

/** As `linearMath`, for the MathML of OpenDocument. */
export function linearMathMl(element: XmlElement): string {
  const children = element.children.filter(({ name }) => !/^annotation|^#/.test(name));
  if (children.length === 0) return element.text.trim();
  if (!/^m(?:frac|su[bp]|subsup|under|over|underover|root|table|tr|fenced)$/.test(element.name)) {
    const row = sequence(children, linearMathMl);
    return element.name === "msqrt" ? root(row, "") : row;
  }
  const parts = children.map(linearMathMl);
  const [first = "", second = "", third = ""] = parts;
  switch (element.name) {
    case "mfrac":
      return `${group(first)}/${group(second)}`;
    case "msub":
    case "munder":
      return `${base(first)}_${group(second)}`;
    case "msup":
    case "mover":
      return `${base(first)}^${group(second)}`;
    case "msubsup":
    case "munderover":
      return `${base(first)}_${group(second)}^${group(third)} `;
    case "mroot":
      return root(first, second);
    case "mfenced":
      return (element.attribute("open") ?? "(") + parts.join(", ") + (element.attribute("close") ?? ")");
    default:
      return `[${parts.join(", ")}]`;
  }
}

function sequence(elements: readonly XmlElement[], linear: (element: XmlElement) => string): string {
  const items = elements.map((element) => ({ name: element.name, text: linear(element) })).filter(({ text }) => text);
  const joined = items.map(({ name, text }, i) => {
    const follows = /[\p{L}\p{N})\]/]$/u.test(items[i - 1]?.text ?? "");
    const precedes = /^[\p{L}\p{N}([√!]/u.test(items[i + 1]?.text ?? "");
    if (FRACTIONS.has(name) && (follows || precedes)) return `(${text})`;
    return OPEN_ENDED.has(name) && precedes ? `${text} ` : text;
  });
  return joined.join("");
}

function root(radicand: string, degree: string): string {
  return degree ? `${group(radicand)}^(1/${group(degree)})` : `√${group(radicand)}`;
}

/** In brackets, unless it is one number, one sign or in brackets already. */
function group(text: string): string {
  return /^(?:\d+(?:\.\d+)?|.\p{M}*)?$/su.test(text) || isBracketed(text) ? text : `(${text})`;
}

/** A name such as `log` takes a script as it is. */
const base = (text: string): string =>
  /^(?:lim|log|ln|max|min|sup|inf|(?:sin|cos|tan|cot)h?)$/.test(text) ? text : group(text);

const term = (text: string): string => (/[-+−±]/.test(text) ? group(text) : text);

function isBracketed(text: string): boolean {
  let depth = 0;
  for (let i = 0; i < text.length; i++) {
    if ("([{".includes(text.charAt(i))) depth++;
    else if (")]}".includes(text.charAt(i))) depth--;
    if (depth <= 0) return i > 0 && i === text.length - 1;
  }
  return false;
}
