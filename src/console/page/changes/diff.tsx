import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { PathName } from "../names.js";
import { showNumber, visible } from "../words.js";
import { type Row, splitAtChange } from "./parse.js";

const BLOCK_ROWS = 100;
/** Of each part of a line. A minified file has lines that a browser takes seconds to lay out. */
const MOST_CHARS = 2000;
const SIGNS: Partial<Record<Row["kind"], string>> = { added: "+", removed: "-", same: " " };

export function Diff({ rows }: { rows: Row[] }): JSX.Element {
  const starts = Array.from({ length: Math.ceil(rows.length / BLOCK_ROWS) }, (_, index) => index * BLOCK_ROWS);
  return (
    <div class="diff">
      {starts.map((start) => (
        <Block key={start} rows={rows.slice(start, start + BLOCK_ROWS)} isFirst={start === 0} />
      ))}
    </div>
  );
}

/** Until it comes near, a block is one text that the browser does not lay out, but that its Find still searches. */
function Block({ rows, isFirst }: { rows: Row[]; isFirst: boolean }): JSX.Element {
  const [isNear, setNear] = useState(isFirst);
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver((seen) => seen.some((entry) => entry.isIntersecting) && setNear(true), {
      rootMargin: "100%",
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return (
    <div ref={element} class={isNear ? "block" : "block far"} style={{ "--rows": rows.length }}>
      {isNear
        ? rows.map((row, index) => <Line key={index} row={row} />)
        : rows.map(({ kind, text }) => (SIGNS[kind] ?? "") + text.slice(0, MOST_CHARS)).join("\n")}
    </div>
  );
}

function Line({ row }: { row: Row }): JSX.Element {
  const { kind, text } = row;
  if (kind === "file") {
    const [, path = text, remark] = /^(.*)\t(\(from byte \d+\))$/.exec(text) ?? [];
    return (
      <div class="line file">
        <PathName path={path} /> {remark}
      </div>
    );
  }
  if (kind === "gap" || kind === "note") return <div class={`line ${kind}`}>{visible(text)}</div>;
  const [head, changed, tail] = splitAtChange(row);
  // A CR at the end is shown only where it is what changed.
  const plain = (part: string): string => shorten(part.replace(/\r$/, ""));
  return (
    <div class={`line ${kind}`}>
      <span class="number" data-number={row.oldNumber} />
      <span class="number" data-number={row.newNumber} />
      <code data-sign={SIGNS[kind]}>
        {plain(head)}
        {changed && <mark>{shorten(changed)}</mark>}
        {plain(tail)}
      </code>
    </div>
  );
}

function shorten(text: string): string {
  if (text.length <= MOST_CHARS) return visible(text);
  const half = MOST_CHARS / 2;
  return visible(
    `${text.slice(0, half)} … ${showNumber(text.length - MOST_CHARS)} more characters … ${text.slice(-half)}`,
  );
}
