import type { Stat } from "../../store/store.js";
import type { Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { statPlace } from "./read.js";

/** What programs and the pipeline tools are told about a file or a folder. */
export interface FileStat {
  /** 0 for a folder. */
  size: number;
  /** ISO 8601. */
  mtime: string;
  directory: boolean;
}

export async function describePlace(call: Call, place: Place): Promise<FileStat> {
  return toFileStat(await statPlace(call, place));
}

export function toFileStat({ size, modified, kind }: Stat): FileStat {
  return { size, mtime: new Date(modified).toISOString(), directory: kind === "folder" };
}
