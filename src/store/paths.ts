import { dirname, sep } from "node:path";

/** `folder` as the prefix of the paths in it. */
export function prefixOf(folder: string): string {
  return folder.endsWith(sep) ? folder : folder + sep;
}

/** Whether `path` is `folder` or lies in it. */
export function isWithin(path: string, folder: string): boolean {
  return path.startsWith(folder) && (path === folder || path[folder.length] === sep || folder.endsWith(sep));
}

export function overlap(a: string, b: string): boolean {
  return isWithin(a, b) || isWithin(b, a);
}

/** Where `path` is once the folder `from` has become `to`. */
export function rebase(path: string, from: string, to: string): string {
  return to + path.slice(from.length);
}

/** The folders that hold `path`, nearest first. */
export function ancestorsOf(path: string): string[] {
  const ancestors: string[] = [];
  for (let child = path; dirname(child) !== child; child = dirname(child)) ancestors.push(dirname(child));
  return ancestors;
}
