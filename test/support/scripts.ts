// Script tools for a scene.
import { join } from "node:path";

export const READ = { sandboxOverrides: { fileRead: true } };
export const WRITE = { sandboxOverrides: { fileRead: true, fileWrite: true } };

export const script = (name, code, more = {}) => ({ name, description: name, code, ...more });

/** Writes a script file outside the root, and gives its path. */
export const scriptFile = (t, tools, name = "tools.json") => t.put(join(t.base, name), JSON.stringify(tools));

export const scripted = (t, tools, options = {}) => t.open({ scripts: [scriptFile(t, tools)], ...options });

/** The result of one script, called once. */
export async function evaluate(t, code, { options = {}, args = {}, ...more } = {}) {
  return (await scripted(t, [script("probe", code, more)], options)).agent().call("probe", args);
}
