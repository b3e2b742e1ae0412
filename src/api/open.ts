import type { ConfigInput } from "../config/schema.js";
import { type KeyCallback, type Settings, toSettings } from "../config/settings.js";
import { PinfoldError } from "../errors.js";
import { openStore } from "../store/open.js";
import type { Tool } from "../tools/tool.js";
import { Toolbox } from "../tools/toolbox.js";
import type { OnMissingRoot } from "../workspace/access/roots.js";
import { openCore } from "../workspace/open.js";
import { type Workspace, WorkspaceHandle } from "./workspace.js";

/** Any language model of the AI SDK. */
interface SdkModel {
  specificationVersion: string;
  modelId: string;
}

/** The config file's keys. Three of them also take what JSON cannot hold. */
export interface WorkspaceOptions<Own extends Tool = never>
  extends Omit<ConfigInput, "tools" | "model" | "encryption"> {
  /** Presets, tool names, and tools from `defineTool`. */
  tools?: readonly (string | Own)[] | undefined;
  model?: ConfigInput["model"] | SdkModel;
  encryption?: (Omit<NonNullable<ConfigInput["encryption"]>, "key"> & { key?: string | KeyCallback }) | undefined;
}

/** Opens a workspace, and creates any root that is missing. */
export async function openWorkspace<Own extends Tool = never>(options: WorkspaceOptions<Own>): Promise<Workspace<Own>> {
  if (typeof options !== "object" || options === null) {
    throw new PinfoldError("invalid", 'openWorkspace takes options, such as { roots: ["./data"] }.');
  }
  const { tools, model, encryption } = options;
  const isTool = (entry: unknown): entry is Own => typeof (entry as Own | undefined)?.run === "function";
  const own = Array.isArray(tools) ? tools.filter(isTool) : [];
  const ownModel = model instanceof Object && "specificationVersion" in model ? model : undefined;
  const ownKey = typeof encryption?.key === "function" ? encryption.key : undefined;
  const config = {
    ...options,
    ...(own.length > 0 && { tools: tools?.filter((entry) => !isTool(entry)) }),
    ...(ownModel && { model: undefined }),
    ...(ownKey && { encryption: { ...encryption, key: undefined } }),
  };
  const settings = { ...toSettings(config, "The configuration"), ownModel, ownKey };
  const workspace = await openHandle(settings, "create", own);
  for (const warning of workspace.core.warnings) process.emitWarning(warning, "PinfoldWarning");
  return workspace as Workspace as Workspace<Own>;
}

export async function openHandle(
  given: Settings,
  onMissingRoot: OnMissingRoot,
  own: readonly Tool[] = [],
): Promise<WorkspaceHandle> {
  const scripts =
    given.scripts.length > 0 ? await (await import("../tools/scripts/index.js")).loadScripts(given) : undefined;
  const settings = { ...given, guarded: [...given.guarded, ...(scripts?.codeFiles ?? [])] };
  const toolbox = await Toolbox.load(settings, [...own, ...(scripts?.tools ?? [])]);
  const store = await openStore(settings);
  try {
    return new WorkspaceHandle(await openCore(settings, store, onMissingRoot), toolbox, () => store.close());
  } catch (error) {
    await store.close();
    throw error;
  }
}
