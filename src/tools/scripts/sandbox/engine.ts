// QuickJS, as WebAssembly. It can call nothing but what it is handed, and all its memory is one buffer with a ceiling.
import quickjs from "@jitl/quickjs-wasmfile-release-sync";
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSSyncVariant,
  type QuickJSWASMModule,
} from "quickjs-emscripten-core";
import { VALUE_BYTES } from "../protocol.js";

export const MEMORY_BYTES = 256 * 2 ** 20;
const FIRST_BYTES = 16 * 2 ** 20;
const PAGE_BYTES = 2 ** 16;
const STACK_BYTES = 2 ** 20;

interface Memory {
  readonly buffer: ArrayBuffer;
}

// TypeScript keeps these types with the browser's.
declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => Memory };

export interface Engine {
  context: QuickJSContext;
  isOverMemory(): boolean;
}

interface Instance {
  module: QuickJSWASMModule;
  memory: Memory;
}

/** An instance costs ten times as much to make as a runtime in it, so it is kept for the thread's next script. */
let spare: Instance | undefined;

/** Gives `work` a runtime and a context that nothing has used before, and frees them afterwards. */
export async function withEngine<T extends object>(work: (engine: Engine) => T): Promise<T> {
  const { module, memory } = spare ?? (await instantiate());
  spare = undefined;
  const context = module.newContext();
  context.runtime.setMaxStackSize(STACK_BYTES);
  const outcome = work({ context, isOverMemory: () => memory.buffer.byteLength > MEMORY_BYTES });
  // Memory that has grown is never given back, and a failure may have left the instance in any state.
  if (!("fault" in outcome) && memory.buffer.byteLength === FIRST_BYTES && frees(context)) spare = { module, memory };
  return outcome;
}

async function instantiate(): Promise<Instance> {
  // QuickJS's own limit miscounts in this build, which cannot ask for the size of a block.
  const memory = new WebAssembly.Memory({
    initial: FIRST_BYTES / PAGE_BYTES,
    // The room above the limit takes a value that is handed in, and lets a script say where it stopped.
    maximum: (MEMORY_BYTES + VALUE_BYTES) / PAGE_BYTES,
  });
  // The package's types describe its CommonJS build.
  const variant = newVariant(quickjs as unknown as QuickJSSyncVariant, { wasmMemory: memory });
  return { module: await newQuickJSWASMModuleFromVariant(variant), memory };
}

/** QuickJS aborts if anything outlives its runtime. */
function frees(context: QuickJSContext): boolean {
  try {
    context.dispose();
    return true;
  } catch {
    return false;
  }
}
