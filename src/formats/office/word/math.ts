import type { XmlElement } from "../xml.js";

/** An equation on one line, such as `(a+b)/2`. Its bare text would turn one half into twelve. */
export function linearMath(element: XmlElement): string {
  const part = (name: string): string => element.all(name).map(linearMath).join(", ");
  const operand = (name: string): string => part(name).replace(/^(?!\d+$).{2,}$/su, "($&)");
  const script = (sign: string, name: string): string => (part(name) ? sign + operand(name) : "");
  const setting = (name: string): string | undefined => element.child(`${element.name}Pr`)?.value(name);
  switch (element.name) {
    case "t":
      return element.text;
    case "del":
      return "";
    case "f":
      return `${operand("num")}/${operand("den")}`;
    case "sSub":
    case "sSup":
    case "sSubSup":
      return part("e") + script("_", "sub") + script("^", "sup");
    case "limLow":
      return `${part("e")}${script("_", "lim")} `;
    case "rad":
      return part("deg") ? `${operand("e")}^(1/${operand("deg")})` : `√${operand("e")}`;
    case "nary":
      return `${setting("chr") ?? "∫"}${script("_", "sub")}${script("^", "sup")} ${part("e")}`;
    case "d":
      return (setting("begChr") ?? "(") + part("e") + (setting("endChr") ?? ")");
    case "func":
      return `${part("fName")} ${part("e")}`;
    case "m":
      return `[${part("mr")}]`;
    case "mr":
      return `[${part("e")}]`;
    case "eqArr":
      return part("e");
    default:
      return element.children.map(linearMath).join("");
  }
}
