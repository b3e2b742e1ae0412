import type { JSX } from "preact";
import { count, formatDuration } from "../../../text/quantities.js";
import type { Block, Reply } from "../../../tools/reply.js";
import type { Action } from "../loading.js";
import { Empty, Notice } from "../notices.js";
import { linkTo } from "../route.js";

export interface Trial {
  reply: Reply;
  ms: number;
  couldChange: boolean;
}

export function ReplyPanel({ trial: { result, error, isBusy } }: { trial: Action<Trial> }): JSX.Element {
  return (
    <section class="card reply" aria-label="What the model sees" aria-live="polite">
      <header>
        <h2>What the model sees</h2>
        {result && <Facts {...result} />}
      </header>
      {error && <Notice tone="bad">{error.message}</Notice>}
      {result?.reply.content.map((block, index) => (
        <Content key={index} block={block} />
      ))}
      {isBusy && <p class="waiting">Running…</p>}
      {!result && !error && !isBusy && (
        <Empty icon="try" title="Run a tool">
          Its reply shows here, exactly as a model gets it.
        </Empty>
      )}
    </section>
  );
}

function Facts({ reply, ms, couldChange }: Trial): JSX.Element {
  const characters = reply.content.reduce((sum, block) => sum + (block.type === "text" ? block.text.length : 0), 0);
  return (
    <p class="facts">
      {couldChange && !reply.isError && <a href={linkTo("changes")}>See the changes</a>}
      <span>{count(characters, "character")}</span>
      <span>{formatDuration(ms)}</span>
      <span class={reply.isError ? "badge denied" : "badge create"}>{reply.isError ? "Error" : "OK"}</span>
    </p>
  );
}

function Content({ block }: { block: Block }): JSX.Element {
  if (block.type === "text") return <pre>{block.text}</pre>;
  if (block.type === "image")
    return <img alt="What the tool sent" src={`data:${block.mimeType};base64,${block.data}`} />;
  const type = block.type === "resource" ? block.resource.mimeType : block.mimeType;
  return <p class="waiting">{`A block of ${type ?? "bytes"}, which this page does not show.`}</p>;
}
