import type { OnProgress } from "../../../workspace/record/look/compare.js";

/** A quick look shows nothing. In a terminal one line is redrawn, and a log gets far fewer. */
const QUIET_MS = 500;
const REDRAW_MS = process.stderr.isTTY ? 100 : 5000;

export const showProgress: OnProgress = (() => {
  let due = 0;
  let isDrawn = false;
  return (done, total) => {
    const now = performance.now();
    if (done === 1) due = now + QUIET_MS;
    if (now >= due) {
      due = now + REDRAW_MS;
      isDrawn = true;
      const line = `pinfold: looked at ${done} of ${total} entries`;
      process.stderr.write(process.stderr.isTTY ? `\r\x1b[K${line}` : `${line}\n`);
    }
    if (done === total && isDrawn && process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  };
})();
