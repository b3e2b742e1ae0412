// Times the text layer alone: node bench/text/speed.mjs. It needs `wc` and 1 GB in the temporary folder.
import { execFileSync } from "node:child_process";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { scratch } from "../scratch.mjs";
import { text } from "./layer.mjs";

const MB = 2 ** 20;

function code(bytes, end = "\n", word = "größe") {
  const lines = [];
  for (let size = 0; size < bytes; size += lines.at(-1).length) {
    lines.push(`  const value${lines.length} = compute(input, "${word}");${end}`);
  }
  return lines.join("");
}

/** Prints the median time of `work`, and the median of the longest wait that each run put on other calls. */
async function time(name, runs, work) {
  const [times, stalls] = [[], []];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    let [tick, stall] = [start, 0];
    const look = () => {
      stall = Math.max(stall, performance.now() - tick);
      tick = performance.now();
    };
    const timer = setInterval(look, 1);
    await work();
    look();
    clearInterval(timer);
    times.push(tick - start);
    stalls.push(stall);
  }
  const median = (values) => `${values.sort((a, b) => a - b)[runs >> 1].toFixed(2)} ms`.padStart(12);
  console.log(name.padEnd(48), median(times), "  longest stall", median(stalls));
}

async function page(source, survey, from) {
  let lines = 0;
  for await (const batch of text.readLines(source, survey, { from, maxChars: 2000 })) {
    lines += batch.length;
    if (lines >= 2000) break;
  }
}

async function read(bytes) {
  const source = text.bytesSource(bytes);
  await page(source, await text.surveyText(source), 1);
}

const edit = (bytes, oldText, more) => async () =>
  (await text.replaceText(bytes, [{ oldText, newText: "changed", ...more }])).snippet(100_000);

const miss = (bytes, oldText) => () =>
  edit(bytes, oldText)().catch((error) => {
    if (error.code !== "no_match") throw error;
  });

async function onDisk() {
  const path = join(scratch, "big.log");
  const file = await open(path, "w+");
  const block = Buffer.from(code(MB));
  for (let written = 0; written < 1024 * MB; written += block.length) await file.write(block);
  const source = {
    size: (await file.stat()).size,
    async read(offset, length, into = Buffer.allocUnsafe(length)) {
      return into.subarray(0, (await file.read(into, 0, length, offset)).bytesRead);
    },
  };
  let survey;
  await time("wc -l, 1 GB", 3, () => execFileSync("wc", ["-l", path]));
  await time("survey, 1 GB", 3, async () => {
    survey = await text.surveyText(source);
  });
  await time("its last page", 21, () => page(source, survey, survey.lineCount - 2000));
  console.log(`peak memory so far: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
  await file.close();
}

await onDisk();
for (const size of [20, 80]) {
  const [ascii, utf8] = ["size", "größe"].map((word) => Buffer.from(code(size * 1024, "\n", word)));
  await time(`read, ${size} KB of ASCII`, 501, () => read(ascii));
  await time(`read, ${size} KB of UTF-8`, 501, () => read(utf8));
}
for (const size of [5, 50]) {
  const files = {
    "UTF-8": Buffer.from(code(size * MB)),
    CRLF: Buffer.from(code(size * MB, "\r\n")),
    "windows-1252": Buffer.from(code(size * MB), "latin1"),
    "UTF-16": Buffer.from(`\ufeff${code((size * MB) / 2)}`, "utf16le"),
  };
  for (const [kind, bytes] of Object.entries(files)) {
    await time(`edit, ${size} MB, ${kind}`, 5, edit(bytes, "const value50000 ="));
  }
  const whole = code(size * MB);
  const changed = whole.replace("value50000 ", "changed ");
  const mixed = Buffer.from(whole.replace("\n", "\r\n"));
  await time(`replace_all, ${size} MB, every line`, 3, edit(files["UTF-8"], "compute", { all: true }));
  await time(`near miss, ${size} MB`, 3, miss(files["UTF-8"], "const  value50000 = compute(input, 'größe');"));
  await time(`write, ${size} MB, CRLF`, 3, () => text.encodeFile(changed, files.CRLF));
  await time(`write, ${size} MB, mixed line ends`, 3, () => text.encodeFile(changed, mixed));
  await time(`diff, ${size} MB`, 3, () => text.unifiedDiff(whole, changed, { oldName: "a", newName: "b" }));
}
for (const size of [10, 100]) {
  const line = Buffer.concat([Buffer.alloc(size * MB, '{"id":1},'), Buffer.from("the end")]);
  await time(`read, one line of ${size} MB`, 3, () => read(line));
  await time(`edit, one line of ${size} MB`, 3, edit(line, "the end"));
  await time(`near miss, one line of ${size} MB`, 3, miss(line, "The End"));
}
