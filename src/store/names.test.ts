import { expect, test } from "vitest";
import { checkWindowsPath, foldName, plainWindowsPath } from "./names.js";

test.each([
  [".SSH", ".ssh"],
  [".\u00dfh", ".ssh"],
  [".\u1e9eh", ".ssh"],
  [".\u017fsh", ".ssh"],
  [".\u212aube", ".kube"],
  [".g\u200cit", ".git"],
  ["CAFE\u0301", "caf\u00e9"],
  ["\u039f\u0394\u039f\u03a3", "\u03bf\u03b4\u03bf\u03c3"],
])("%j is %j only where case is folded", (name, other) => {
  expect(foldName(name, true)).toBe(foldName(other, true));
  expect(foldName(name, false)).not.toBe(foldName(other, false));
});

test.each([
  ["\\\\?\\C:\\a", "C:\\a"],
  ["\\\\.\\c:\\a", "c:\\a"],
  ["/C:/a", "C:/a"],
  ["\\\\?\\UNC\\host\\share", "\\\\host\\share"],
  ["\\\\host\\share", "\\\\host\\share"],
  ["a\\b", "a\\b"],
])("on Windows, %s is %s", (path, plain) => expect(plainWindowsPath(path)).toBe(plain));

test.each(["a.txt:stream", "a::$DATA", "a.", "a ", "d.\\a", "NUL", "con.txt", "aux .c", "COM1\\a", "a?", "a\nb"])(
  "on Windows, %j is refused",
  (name) => expect(() => checkWindowsPath(`C:\\r\\${name}`)).toThrow(/Use another name/),
);

test.each(["console.log", "com10", "null", ".a", "a b\\c~1", "\u{1f411}"])("on Windows, %j is a name", (name) =>
  expect(() => checkWindowsPath(`C:\\r\\${name}`)).not.toThrow(),
);
