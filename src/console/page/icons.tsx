import type { JSX } from "preact";

const PATHS = {
  activity: "M3 12h4l3-8 4 16 3-8h4",
  changes: "M12 4v9M7.5 8.5h9M7.5 19h9",
  agents: "M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8M5 20a7 5 0 0 1 14 0",
  try: "M7 5v14l12-7z",
  undo: "M9 14 4 9l5-5M4 9h10.5a5.5 5.5 0 0 1 0 11H11",
  alert: "M12 4 2.5 20h19zM12 10v4M12 17v.1",
  done: "m5 12.5 4.5 4.5L19 7.5",
  versions: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M12 7v5l3.5 2",
  pause: "M9 5v14M15 5v14",
  back: "m14 6-6 6 6 6",
  theme: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18v18M12 8h7.5M12 12h9M12 16h7.5",
  folder: "M3 6h6l2 2.5h10V19H3z",
  key: "M8 11a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M11.5 12.5 20 4M17 7l3 3",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
