import { collapse, plainText } from "../dom/parse.js";
import { attribute, childElements, closest, type Element, find, isText, rawText } from "../dom/tree.js";

/** Elements in which a renderer keeps a formula twice: once drawn, and once as MathML. */
const RENDERED = /(?:^|\s)(?:katex|MathJax(?:_\w+)?|mwe-math-element)(?:\s|$)/;
const SOURCE_CLASS = /(?:^|[\s_-])(?:math|(?:la)?tex|formula(?:inl|dsp)?|equation|arithmatex)(?:\s|$)/i;
const TEX_SCRIPT = /^math\/(?:tex|asciimath)/;
const ACCENTS = new Map(
  Object.entries({ "^": "hat", ˆ: "hat", "¯": "bar", "‾": "bar", "→": "vec", "⃗": "vec", "~": "tilde", "˙": "dot" }),
);

/** XHTML writes `m:math` or `mml:math`. */
const localName = ({ name }: Element): string => name.slice(name.indexOf(":") + 1);
const isMathMl = ({ name }: Element): boolean => name === "math" || name.endsWith(":math");
const isTexScript = (element: Element): boolean =>
  element.name === "script" && TEX_SCRIPT.test(attribute(element, "type"));

/** MathML in TeX's notation. Symbols stay as they are. */
function texOf(element: Element): string {
  const name = localName(element);
  if (/^(?:annotation|mphantom)/.test(name)) return "";
  const parts = childElements(element).map(texOf);
  const [first = "", second = "", third = ""] = parts;
  const base = /^(?:[\p{L}\p{N}.]*|.|\(.*\))$/u.test(first) ? first : `{${first}}`;
  switch (name) {
    case "msup":
      return `${base}^{${second}}`;
    case "mover":
      return ACCENTS.has(second) ? `\\${ACCENTS.get(second)}{${first}}` : `${base}^{${second}}`;
    case "msub":
    case "munder":
      return `${base}_{${second}}`;
    case "msubsup":
    case "munderover":
      return `${base}_{${second}}^{${third}}`;
    case "mmultiscripts": {
      const split = childElements(element).findIndex((child) => localName(child) === "mprescripts");
      const scripts = (list: string[]): string => list.map((tex, at) => tex && `${"_^"[at % 2]}{${tex}}`).join("");
      if (split < 0) return base + scripts(parts.slice(1));
      return `{}${scripts(parts.slice(split + 1))}${base}${scripts(parts.slice(1, split))}`;
    }
    case "mfrac":
      return /^0[a-z]*$/.test(attribute(element, "linethickness"))
        ? `{${first} \\atop ${second}}`
        : `\\frac{${first}}{${second}}`;
    case "msqrt":
      return `\\sqrt{${parts.join("")}}`;
    case "mroot":
      return `\\sqrt[${second}]{${first}}`;
    case "mfenced":
      return `${element.attributes.get("open") ?? "("}${parts.join(", ")}${element.attributes.get("close") ?? ")"}`;
    case "mtable":
      return `\\begin{matrix}${parts.join(" \\\\ ")}\\end{matrix}`;
    case "mtr":
    case "mlabeledtr":
      return parts.join(" & ");
    case "mspace":
      return " ";
    case "mtext":
      return ` ${plainText(element)} `;
    default:
      // These are the invisible operators, such as the one between a function and its argument.
      return parts.length > 0 ? parts.join("") : plainText(element).replace(/[\u2061-\u2064]/g, " ");
  }
}

function sourceOf(math: Element): string {
  const source = find(math, (inner) => /^(?:application\/x-(?:la)?tex|tex)$/i.test(attribute(inner, "encoding")));
  return source ? plainText(source) : collapse(attribute(math, "alttext") || texOf(math));
}

/** MathJax 2 leaves a formula's source in a script, just after what it drew. */
function precedesSource(element: Element): boolean {
  const siblings = element.parent?.children ?? [];
  const at = siblings.indexOf(element);
  return siblings.slice(at + 1, at + 3).some((next) => !isText(next) && isTexScript(next));
}

/** The formula that an element stands for, as TeX. It is empty for a mere copy of one, and undefined for all else. */
export function formulaOf(element: Element): string | undefined {
  const { name } = element;
  if (isMathMl(element)) return sourceOf(element);
  if (name === "script") return isTexScript(element) ? collapse(rawText(element)) : undefined;
  const classes = attribute(element, "class");
  if (name === "img") {
    const alt = collapse(attribute(element, "alt"));
    const isNamed = SOURCE_CLASS.test(classes) || (/\\[a-z]|[_^]/.test(alt) && isInFormula(element));
    return alt !== "" && isNamed ? alt : undefined;
  }
  if (name !== "mjx-container" && !RENDERED.test(classes)) return undefined;
  if (classes.includes("MathJax_Preview") || precedesSource(element)) return "";
  const math = find(element, isMathMl);
  if (math) return sourceOf(math);
  const labelled = find(element, (inner) => inner.attributes.has("data-latex"));
  return (
    collapse(labelled ? attribute(labelled, "data-latex") : attribute(element, "aria-label")) || plainText(element)
  );
}

function isInFormula(image: Element): boolean {
  return closest(image, (outer) => SOURCE_CLASS.test(attribute(outer, "class"))) !== undefined;
}
