// Frameworks and clients start all the calls of a model's turn at once, and the model meant them one after another.
import { AsyncLocalStorage } from "node:async_hooks";
import { overlap } from "../store/paths.js";
import { spellingsOf } from "../workspace/access/locate.js";
import type { Call } from "../workspace/call.js";
import type { Fields } from "./spellings.js";
import type { Tool } from "./tool.js";

interface Claim {
  path: string;
  writes: boolean;
}

const PATH_ARGUMENTS = [
  "filePath",
  "file_path",
  "path",
  "paths",
  "dir",
  "from",
  "to",
  "source",
  "destination",
  "moveTo",
];

/** The calls under way in each conversation, oldest first. */
const queues = (): Map<string, Set<Turn>> => new Map();
/** Set while a user's own tool holds a turn. A call that it makes meanwhile would wait for it for ever. */
const withinOwnTool = new AsyncLocalStorage<true>();

/** A call's place among those of its conversation. It is taken on arrival, before anything is awaited. */
export class Turn {
  readonly #call: Call;
  readonly #conversation: string;
  readonly #isOwnTool: boolean;
  readonly #named: Claim[];
  readonly #queue: Set<Turn>;
  readonly #earlier: Turn[];
  readonly #ended: Promise<void>;
  #end = (): void => {};
  #claims: Promise<Claim[]> | undefined;

  constructor(call: Call, tool: Tool, args: Fields) {
    const { workspace, agent, conversation } = call.caller;
    this.#call = call;
    this.#conversation = `${agent}\n${conversation}`;
    this.#isOwnTool = tool.op === "call";
    this.#named = withinOwnTool.getStore() ? [] : claimsOf(workspace.roots, tool, args);
    this.#queue = workspace.shared(queues).get(this.#conversation) ?? new Set();
    this.#earlier = [...this.#queue].filter((other) => [this, other].some((turn) => turn.#writes));
    this.#ended = new Promise((resolve) => (this.#end = resolve));
    if (this.#named.length > 0) workspace.shared(queues).set(this.#conversation, this.#queue.add(this));
  }

  /** Runs `work` once every earlier call has ended whose paths overlap with this one's, if either of them writes. */
  async take<T>(work: () => Promise<T>): Promise<T> {
    if (this.#named.length === 0) return work();
    for (let other = this.#earlier.pop(); other; other = this.#earlier.pop()) {
      if (this.#queue.has(other) && clash(await this.#resolve(), await other.#resolve())) await other.#ended;
    }
    this.#call.signal.throwIfAborted();
    return this.#isOwnTool ? withinOwnTool.run(true, work) : work();
  }

  /** For when the call is on the record, since only then does the conversation remember what it read. */
  end(): void {
    const wasLast = this.#queue.delete(this) && this.#queue.size === 0;
    if (wasLast) this.#call.workspace.shared(queues).delete(this.#conversation);
    this.#end();
  }

  get #writes(): boolean {
    return this.#named.some((claim) => claim.writes);
  }

  /** The paths as they were named and where they lead. They are looked up only if another call is in question. */
  #resolve(): Promise<Claim[]> {
    const spellings = async ({ path, writes }: Claim): Promise<Claim[]> => {
      // What is no path is for the tool to refuse.
      const paths = await spellingsOf(this.#call, path).catch(() => []);
      return [...new Set(paths.map(fold))].map((path) => ({ path, writes }));
    };
    this.#claims ??= Promise.all(this.#named.map(spellings)).then((claims) => claims.flat());
    return this.#claims;
  }
}

function claimsOf(roots: readonly string[], tool: Tool, args: Fields): Claim[] {
  const writes = !tool.annotations.readOnlyHint;
  const named = PATH_ARGUMENTS.flatMap((name) => {
    const isCopied = name === "from" && tool.op === "write";
    const paths = [args[name]].flat().filter((path) => typeof path === "string");
    return paths.map((path) => ({ path, writes: writes && !isCopied }));
  });
  // A tool that is given no path covers every root. So may an undo, and a glob that names its own folder.
  const isWide = named.length === 0 || tool.op === "undo" || (tool.op === "list" && leavesFolder(args.pattern));
  return tool.paths && isWide ? roots.map((path) => ({ path, writes })) : named;
}

const leavesFolder = (glob: unknown): boolean => typeof glob === "string" && /^(?:[/~]|\w:)|\.\.\//.test(glob);

/** Names that may be the same file count as the same. At worst, a call waits for a moment without need. */
const fold = (path: string): string => path.normalize("NFKC").toLowerCase();

function clash(ours: Claim[], theirs: Claim[]): boolean {
  return ours.some((a) => theirs.some((b) => (a.writes || b.writes) && overlap(a.path, b.path)));
}
