import { type ParseError, type ParserOptions, type ParserPlugin, parse } from "@babel/parser";
import { type Fault, lineAt } from "./fault.js";

const PROPOSALS: ParserPlugin[] = [
  "decoratorAutoAccessors",
  "deferredImportEvaluation",
  "deprecatedImportAssert",
  "exportDefaultFrom",
  "sourcePhaseImports",
];

/** In TypeScript these depend on what a name means, or on settings, which only the compiler knows. */
const BEYOND_SYNTAX = new Set(["VarRedeclaration", "DuplicateExport", "DuplicateDefaultExport"]);

/** A file is right if it is right in any dialect that its name allows. */
export function findFault(text: string, path: string): Fault | undefined {
  const isTypeScript = /\.(?:[cm]?ts|tsx)$/.test(path);
  // Qt's translations share the extension.
  if (isTypeScript && /^<\?xml|^<!DOCTYPE TS/.test(text)) return undefined;
  let furthest: ParseError | undefined;
  for (const dialect of dialectsOf(text, path, isTypeScript)) {
    const error = errorsIn(text, dialect).find(({ reasonCode }) => !(isTypeScript && BEYOND_SYNTAX.has(reasonCode)));
    if (!error) return undefined;
    if (!furthest || error.loc.index > furthest.loc.index) furthest = error;
  }
  return furthest && { line: lineAt(text, furthest.loc.index), message: tidy(furthest.message) };
}

function dialectsOf(text: string, path: string, isTypeScript: boolean): ParserOptions[] {
  const syntax: ParserPlugin[] = path.endsWith("ts") ? [] : ["jsx"];
  if (isTypeScript) syntax.push(["typescript", { dts: /\.d\.(?:[^/.]+\.)?[cm]?ts$/.test(path) }]);
  // Type annotations in a plain script are a slip, unless it says that it uses Flow.
  else if (/@(?:no)?flow\b|^(?:import|export) type(?:of)? /m.test(text)) {
    syntax.push(["flow", { all: true }], "flowComments");
  }
  const dialects: ParserOptions[] = [{ sourceType: "module", plugins: [...syntax, ...PROPOSALS, "decorators-legacy"] }];
  if (/^\s*(?:export (?:default )?)?@/m.test(text)) {
    dialects.push({ sourceType: "module", plugins: [...syntax, ...PROPOSALS, "decorators"] });
  }
  if (!path.endsWith(".mjs")) dialects.push({ ...dialects[0], sourceType: "script" });
  return dialects;
}

function errorsIn(text: string, dialect: ParserOptions): ParseError[] {
  try {
    const { errors } = parse(text, {
      ...dialect,
      errorRecovery: true,
      attachComment: false,
      // CommonJS modules and script tools are the bodies of functions.
      allowReturnOutsideFunction: true,
      allowNewTargetOutsideFunction: true,
      allowUndeclaredExports: true,
    });
    return errors ?? [];
  } catch (error) {
    if (error instanceof SyntaxError && "loc" in error) return [error as ParseError];
    // The parser throws `undefined` and other oddities at some dead ends, and then nothing is known.
    if (error instanceof RangeError) throw error;
    return [];
  }
}

/** Advice on the parser's own plugins is of no use to the reader. */
function tidy(message: string): string {
  return /parser plugin/.test(message) ? "Unexpected token" : message.replace(/ \(\d+:\d+\)$/, "");
}
