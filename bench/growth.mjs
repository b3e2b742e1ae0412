// Work on folders and on history, at one size and at ten times that size. Build first.
//   node bench/growth.mjs

import fs from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "pinfold";
import { scratch } from "./scratch.mjs";
import { timed } from "./timing.mjs";

async function timesFor(size) {
  const root = join(scratch, `${size}`);
  for (let n = 0; n < size; n++) {
    const folder = join(root, "a", `${Math.floor(n / 50)}`);
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(join(folder, `${n}.txt`), `file ${n}\n`);
  }
  const limits = { writesPerMinute: 0, quota: "1GB" };
  const workspace = await openWorkspace({ roots: [root], state: `${root}-state`, limits });
  const agent = workspace.agent();
  const works = {
    "Copy a folder of N files": () => agent.files.copy("a", "b"),
    "Move it": () => agent.files.move("b", "c"),
    "Delete it": () => agent.files.delete("c", { recursive: true }),
    "Undo that": () => agent.call("Undo"),
    "Write N files": async () => {
      for (let n = 0; n < size; n++) await workspace.agent("writer").files.write(`new/${n}.txt`, `${n}`);
    },
    "Undo them all": () => workspace.undo({ agent: "writer" }),
  };
  const times = {};
  for (const [name, work] of Object.entries(works)) times[name] = Math.round(await timed(work));
  await workspace.close();
  return times;
}

const small = await timesFor(500);
const large = await timesFor(5000);
console.table(Object.keys(small).map((work) => ({ work, "ms for 500": small[work], "ms for 5,000": large[work] })));
