// The settings files of a client, as they are and as `setup` would leave them.
import fs from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Client, Content, Launch } from "../../../../clients/client.js";
import { addToJson, removeFromJson } from "../../../../clients/edit/json.js";
import { addToToml, removeFromToml } from "../../../../clients/edit/toml.js";
import { resolvePath } from "../../../../config/settings.js";
import { PinfoldError } from "../../../../errors.js";
import { diskFiles } from "../../../../store/disk/files.js";
import { ancestorsOf } from "../../../../store/paths.js";
import { encodeExactly, UTF8 } from "../../../../text/encoding/codec.js";
import { detectEncoding, layoutOf } from "../../../../text/encoding/detect.js";
import { bytesSource, readAll } from "../../../../text/source.js";
import { makeFolders } from "../../../../workspace/access/roots.js";
import { newChangeId } from "../../../../workspace/change/id.js";
import type { CommonFlags } from "../../../flags.js";

const CLIENT_FOLDER = /^\.(claude|gemini|codex|cursor|opencode|vscode)$/;

/** A file, and Pinfold's part in it. */
export interface Target {
  path: string;
  content: Content;
}

export interface Loaded extends Target {
  /** Empty if there is no such file. */
  text: string;
  save(text: string): Promise<void>;
}

/** The folder in which the client is started. */
export function projectOf({ root }: CommonFlags): string {
  return resolvePath(root?.[0] ?? ".");
}

/** Without a project, the user's files. */
export function targetsOf(client: Client, launch: Launch, project: string | undefined): Target[] {
  return client.settings.map((file) => {
    const paths =
      project && file.project
        ? file.project.map((name) => resolve(project, name))
        : file.user.map((name) => resolvePath(name));
    return { path: paths.find((path) => fs.existsSync(path)) ?? paths[0] ?? "", content: file.content(launch) };
  });
}

export function withPinfold({ path, content, text }: Loaded): string {
  if (typeof content === "string") return content;
  return (path.endsWith(".toml") ? addToToml : addToJson)(text, content);
}

export function withoutPinfold({ path, content, text }: Loaded): string {
  if (typeof content === "string") return "";
  return (path.endsWith(".toml") ? removeFromToml : removeFromJson)(text, content);
}

/** It is saved as it was found: through its link, in its encoding, with its mode. An empty text removes it. */
export async function load(target: Target): Promise<Loaded> {
  const real = await diskFiles.realPath(target.path);
  const stat = await diskFiles.stat(real);
  const file = stat && (await diskFiles.open(real));
  const bytes = file ? await readAll(file).finally(() => file.close()) : Buffer.of();
  const encoding = await detectEncoding(bytes);
  const { codec, start } = encoding ? await layoutOf(encoding) : { codec: UTF8, start: 0 };
  const text = codec.decode(bytes.subarray(start));
  const encode = (text: string): Buffer => Buffer.concat([bytes.subarray(0, start), encodeExactly(text, codec)]);
  if (!encode(text).equals(bytes)) throw new PinfoldError("invalid", "It holds bytes that are not text.");

  async function save(text: string): Promise<void> {
    if (text === "" && !fs.lstatSync(target.path).isSymbolicLink()) return removeWithFolder(real);
    await makeFolders(diskFiles, dirname(real));
    const content = bytesSource(encode(text === "" && /\.jsonc?$/.test(real) ? "{}\n" : text));
    await diskFiles.write(real, content, stat ?? {}, { changeId: newChangeId(), version: stat?.version });
  }
  return { ...target, text, save };
}

/** Folders such as `.codex` and `.opencode/plugins` go too, if nothing else is in them. */
async function removeWithFolder(path: string): Promise<void> {
  await diskFiles.remove(path);
  const folders = ancestorsOf(path).slice(0, 2);
  const own = folders.slice(0, folders.findIndex((folder) => CLIENT_FOLDER.test(basename(folder))) + 1);
  for (const folder of own) await diskFiles.remove(folder).catch(() => {});
}
