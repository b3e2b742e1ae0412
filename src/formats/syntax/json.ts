import { printParseErrorCode, visit } from "jsonc-parser";
import { parseJson } from "../../text/json.js";
import { type Fault, lineAt } from "./fault.js";

/** Files whose programs allow comments and trailing commas. */
const LENIENT_PATHS = [
  /\.jsonc$/,
  /(?:^|[/.])[jt]sconfig[^/]*$|(?:^|\/)tsconfigs?\/[^/]+$/,
  /(?:^|\/)\.(?:vscode|devcontainer|zed|cursor|theia|gemini)\//,
  /\/(?:code[^/]*|vscodium|cursor)\/user\/|\/\.config\/zed\//,
  /(?:^|\/)\.[^/]*(?:rc|lint|hint)[^/]*$/,
  /(?:^|[/.])(?:devcontainer|language-configuration|tmlanguage|tslint|typedoc|tsdoc|api-extractor|api-documenter)[^/]*$/,
  /(?:^|[/.])(?:appsettings|launchsettings|pyrightconfig|cspell|babel\.config|pinfold)[^/]*$|-(?:color|icon)-theme\.json$/,
  /(?:^|\/)(?:deno|biome|turbo|nx|rush|lerna|renovate|wrangler|knip|dprint|global|keybindings|opencode)\.json$/,
];

export function findFault(text: string, path: string): Fault | undefined {
  // The engine's parser is much the faster, but does not tell where it failed.
  if (parseJson(text) !== undefined) return undefined;
  const lenient = LENIENT_PATHS.some((pattern) => pattern.test(path));
  let first: Fault | undefined;
  const onError = (code: number, offset: number): void => {
    first ??= { line: lineAt(text, offset), message: explain(printParseErrorCode(code), text, offset) };
  };
  visit(text, { onError }, { disallowComments: !lenient, allowTrailingComma: lenient, allowEmptyContent: lenient });
  return first;
}

function explain(code: string, text: string, offset: number): string {
  if (code === "InvalidCommentToken") return "Comments are not allowed in this file";
  if (/[\]}]/.test(text.charAt(offset)) && text.slice(0, offset).trimEnd().endsWith(",")) {
    return "A comma is not allowed after the last item";
  }
  return code.replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}
