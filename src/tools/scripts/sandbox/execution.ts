import { type QuickJSHandle, Scope } from "quickjs-emscripten-core";
import type { ErrorCode } from "../../../errors.js";
import type { BuiltIns, CallServices, Reply, Thrown } from "../guest/bridge.js";
import { boot } from "../guest/main.js";
import {
  type Answer,
  type Channel,
  type Fault,
  type Outcome,
  outOfTime,
  type Script,
  VALUE_BYTES,
  VALUE_TOO_LARGE,
} from "../protocol.js";
import type { Engine } from "./engine.js";
import * as faults from "./faults.js";
import { Link } from "./link.js";

/** Once a script is stopped, this many jobs may still run, to carry the error and its line out of nested awaits. */
const JOBS_AT_ONCE = 1000;

/** One script, from its start to its outcome. Only JSON text passes between it and this thread. */
export class Execution {
  readonly #engine: Engine;
  readonly #script: Script;
  readonly #deadline: number;
  readonly #link: Link;
  readonly #services: BuiltIns & CallServices;
  /** The failures that the script was handed. One that it lets through keeps its code. */
  readonly #codes = new Map<string, ErrorCode>();
  #ending: { json: string } | { thrown: Thrown } | undefined;
  #passedLimit: Fault | undefined;

  constructor(engine: Engine, script: Script, channel: Channel, builtIns: BuiltIns) {
    this.#engine = engine;
    this.#script = script;
    this.#deadline = performance.now() + script.timeoutMs;
    this.#link = new Link(channel, this.#deadline);
    this.#services = {
      ...builtIns,
      log: (text) => this.#link.log(String(text)),
      useFile: (...args) => this.#valueOf(this.#link.useFile(args)),
      request: (...args) => this.#link.request(args),
      response: () => {
        const answer = this.#link.response();
        return [answer?.id ?? this.#link.awaited ?? 0, this.#attempt(() => this.#valueOf(answer))];
      },
      end: (ending) => {
        this.#ending ??= ending;
      },
    };
  }

  run(): Outcome {
    this.#link.start();
    try {
      Scope.withScope((scope) => this.#drive(scope));
    } catch (error) {
      // The engine itself gave up: it used up this thread's stack, or its memory.
      const { name, message } = error as Error;
      this.#ending = { thrown: { name, message } };
    }
    const ending = this.#ending;
    const thrown = ending && "thrown" in ending ? ending.thrown : undefined;
    const line = thrown && faults.lineOf(thrown);
    if (this.#passedLimit || this.#engine.isOverMemory()) {
      return { fault: { ...(this.#passedLimit ?? faults.OUT_OF_MEMORY), line } };
    }
    if (!ending) return { fault: faults.STUCK };
    const output = "json" in ending ? ending.json : ending.thrown.message;
    if (output.length > faults.RESULT_CHARS) return { fault: { ...faults.RESULT_TOO_LARGE, line } };
    if ("json" in ending) return ending;
    const code = this.#codes.get(output);
    return { fault: { ...(code ? { code, message: output } : faults.faultOf(ending.thrown)), line } };
  }

  #drive(scope: Scope): void {
    const { context } = this.#engine;
    const { code, globals } = this.#script;
    const invoke = (callee: QuickJSHandle, ...args: QuickJSHandle[]): QuickJSHandle =>
      scope.manage(context.callFunction(callee, context.undefined, ...args).unwrap());
    const bridge = context.newFunction("bridge", (question) =>
      context.newString(this.#serve(context.getString(question))),
    );
    const values = context.newString(JSON.stringify(globals.map(([name, value]) => ({ name, value }))));
    const start = scope.manage(context.evalCode(boot, "sandbox.js", { type: "global" }).unwrap());
    const guest = invoke(start, scope.manage(bridge), scope.manage(values));
    const member = (name: string): QuickJSHandle => scope.manage(context.getProp(guest, name));

    context.runtime.setInterruptHandler(() => this.#mustStop());
    const source = `(function(${context.getString(member("shadows"))}){return async function(){${code}\n}})`;
    const compiled = scope.manage(context.evalCode(source, faults.SOURCE_NAME, { type: "global" }));
    if (compiled.error) this.#ending = { thrown: this.#syntaxError(context.dump(compiled.error)) };
    else invoke(member("run"), compiled.value);

    // A request that the script did not await is still seen through, unless the script fails.
    const takeResponse = member("takeResponse");
    for (let isLast = false; !isLast && !(this.#ending && "thrown" in this.#ending); ) {
      isLast = this.#passedLimit !== undefined;
      if (context.runtime.hasPendingJob()) context.runtime.executePendingJobs(JOBS_AT_ONCE).dispose();
      else if (this.#link.awaited !== undefined && !isLast) invoke(takeResponse);
      else return;
    }
  }

  /** An unclosed bracket is noticed on the line that was added after the code. */
  #syntaxError(error: Thrown | null): Thrown {
    const lastLine = this.#script.code.trimEnd().split("\n").length;
    const { name, message = "" } = error ?? {};
    return { name, message, line: Math.min((error && faults.lineOf(error)) ?? lastLine, lastLine) };
  }

  #mustStop(): boolean {
    if (this.#engine.isOverMemory()) this.#passedLimit ??= faults.OUT_OF_MEMORY;
    else if (performance.now() >= this.#deadline) this.#timeOut();
    return this.#passedLimit !== undefined;
  }

  #timeOut(): Fault {
    const { code, message } = outOfTime(this.#script.timeoutMs);
    this.#passedLimit ??= { code, message };
    return this.#passedLimit;
  }

  #serve(question: string): string {
    const [name, ...args]: [keyof (BuiltIns & CallServices), ...unknown[]] = JSON.parse(question);
    const reply = JSON.stringify(
      this.#attempt(() => {
        // A script that catches its own stop can do nothing more.
        if (name !== "end" && name !== "response" && this.#mustStop()) this.#refuse(this.#passedLimit);
        if (!Object.hasOwn(this.#services, name)) throw new TypeError(`The sandbox has no ${name}.`);
        return Reflect.apply(this.#services[name], undefined, args);
      }),
    );
    if (Buffer.byteLength(reply) <= VALUE_BYTES) return reply;
    return JSON.stringify(this.#attempt(() => this.#refuse(VALUE_TOO_LARGE)));
  }

  #attempt(work: () => unknown): Reply {
    try {
      return { value: work() };
    } catch (error) {
      const { name, message, code } = error as NodeJS.ErrnoException;
      return { error: { name, message, code } };
    }
  }

  #valueOf(answer: Answer | undefined): unknown {
    return answer && "value" in answer ? answer.value : this.#refuse(answer?.fault);
  }

  #refuse({ code, message }: Fault = this.#timeOut()): never {
    this.#codes.set(message, code);
    throw Object.assign(new Error(message), { code });
  }
}
