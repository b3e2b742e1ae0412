// Names come from agents. They are only ever text nodes.
import { createContext, type JSX } from "preact";
import { useContext } from "preact/hooks";
import { fromRoot, shortenPaths, showTime, visible } from "./words.js";

export const Roots = createContext<readonly string[]>([]);

const HUES = 8;

/** A name keeps its colour, so that one agent's work can be picked out at a glance. */
export function AgentName({ name }: { name: string }): JSX.Element {
  const hue = [...name].reduce((sum, letter) => (sum * 33 + letter.charCodeAt(0)) % 997, 0) % HUES;
  return (
    <span class="agent" style={{ "--hue": 20 + (hue * 360) / HUES }} data-initial={[...name][0]} title={name}>
      <bdi>{visible(name)}</bdi>
    </span>
  );
}

export function PathName({ path, to }: { path: string; to?: string | undefined }): JSX.Element {
  return (
    <span class="path" title={to === undefined ? path : `${path} → ${to}`}>
      <OnePath path={path} />
      {to !== undefined && [" → ", <OnePath key="to" path={to} />]}
    </span>
  );
}

function OnePath({ path }: { path: string }): JSX.Element {
  const shown = visible(fromRoot(path, useContext(Roots)));
  const cut = Math.max(shown.lastIndexOf("/"), shown.lastIndexOf("\\")) + 1;
  return (
    <bdi dir="ltr">
      <span class="faint">{shown.slice(0, cut)}</span>
      {shown.slice(cut)}
    </bdi>
  );
}

export function Message({ text }: { text: string }): JSX.Element {
  return <span class="message">{visible(shortenPaths(text, useContext(Roots)))}</span>;
}

export function Time({ time }: { time: string }): JSX.Element {
  return (
    <time dateTime={time} title={time}>
      {showTime(time)}
    </time>
  );
}
