import type { JSX } from "preact";
import type { Overview } from "../views.js";
import { Icon } from "./icons.js";
import { linkTo, type View } from "./route.js";
import { switchTheme } from "./theme.js";
import { visible } from "./words.js";

export const VIEW_NAMES: Record<View, string> = {
  activity: "Activity",
  changes: "Changes",
  agents: "Agents",
  try: "Try a tool",
};

export function Header({ overview, view, isLive }: { overview: Overview; view: View; isLive: boolean }): JSX.Element {
  const { roots, readOnly, version } = overview;
  const folders = roots.map((root) => visible(root.split(/[\\/]/).at(-1) || root));
  return (
    <header class="top">
      <div class="brand" title={`Pinfold ${version}`}>
        <img src="icon.svg" alt="" />
        Pinfold
      </div>
      <nav aria-label="Views">
        {(Object.keys(VIEW_NAMES) as View[]).map((each) => (
          <a key={each} href={linkTo(each)} aria-current={each === view ? "page" : undefined}>
            <Icon name={each} />
            {VIEW_NAMES[each]}
          </a>
        ))}
      </nav>
      <div class="place" title={roots.join("\n")}>
        <Icon name="folder" />
        <bdi>{folders.join(", ")}</bdi>
        {readOnly && <span class="badge">Read-only</span>}
      </div>
      <span class={isLive ? "pulse" : "pulse off"}>{isLive ? "Live" : "Offline"}</span>
      <button type="button" class="plain" aria-label="Switch between light and dark" onClick={switchTheme}>
        <Icon name="theme" />
      </button>
    </header>
  );
}
