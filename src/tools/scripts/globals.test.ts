import { describe, expect, test } from "vitest";
import { scene } from "../../../test/support/scene.js";
import { evaluate } from "../../../test/support/scripts.js";

const AsyncFunction = (async () => {}).constructor;

test.each([
  `const u = new URL("../b c?x=1&x=2#h", "https://Ex.test:443/a/b/");
   u.searchParams.append("q", "é &"); u.searchParams.set("x", 3); u.port = 81;
   const before = u.href; u.search = "z=1&a=2"; u.searchParams.sort();
   return [before, u, u.origin, u.pathname, [...u.searchParams], URL.canParse("no")];`,
  `const p = new URLSearchParams({ a: 1, b: "x y" }); p.append("a", 2); p.delete("a", 1);
   return [String(p), p.size, p.get("c"), p.has("a"), [...p.keys()], Object.fromEntries(new URLSearchParams("?k=%C3%A9"))];`,
  `const bytes = new TextEncoder().encode("a\\0é😀"), d = new TextDecoder();
   return [[...bytes], d.decode(bytes.subarray(0, 6), { stream: true }), d.decode(bytes.slice(6).buffer), d.decode(),
     new TextDecoder("utf-16le").decode(new Uint16Array([0x20ac])), btoa("\\xff"), atob("/w==")];`,
  `try { new TextDecoder("utf-8", { fatal: true }).decode(new Uint8Array([255])); } catch (error) { return error.name; }`,
  `const at = new Date("2027-03-14T07:30:00Z"), timeZone = "Asia/Kathmandu";
   const f = new Intl.DateTimeFormat("en-CA", { timeZone, dateStyle: "short", timeStyle: "long", hour12: false });
   return [f.format(at), f.formatToParts(+at), [at].map(f.format), Intl.DateTimeFormat().resolvedOptions(),
     at.toLocaleString("de", { timeZone }), at.toLocaleDateString(), new Date(NaN).toLocaleTimeString()];`,
  `try { new Intl.DateTimeFormat("en", { timeZone: "Mars/Olympus" }); } catch (error) { return error instanceof RangeError; }`,
  `return [(1234.5).toLocaleString("de"), new Intl.NumberFormat("en").format(Infinity), new Intl.ListFormat("en").format(["a", "b"]),
     new Intl.RelativeTimeFormat("en").format(-1, "day"), ["z", "é"].sort(new Intl.Collator("fr").compare)];`,
  `const data = new TextEncoder().encode("é"), hmac = { name: "HMAC", hash: "SHA-384" };
   const key = await crypto.subtle.importKey("raw", data, hmac, false, ["sign"]);
   const sums = [await crypto.subtle.digest("SHA-256", data), await crypto.subtle.sign("HMAC", key, data)];
   return [sums.map((sum) => [...new Uint8Array(sum)]), crypto.randomUUID().length, crypto.getRandomValues(new Uint32Array(8)).some(Boolean)];`,
  `const seen = []; outer: for (const a of [1, 2]) for (const b in [1, 2]) { if (b > 0) continue outer; seen.push(a) }
   let n = 0; do n++
   while (n < 3)
   if (n) while (n < 5) n++; else n = -1
   for (;;) try { throw seen.push("😀 for"), n } catch (thrown) { return [seen, thrown] } // the end`,
])("gives what Node gives: %s", async (code) => {
  expect(await evaluate(scene(), code)).toEqual(JSON.parse(JSON.stringify(await AsyncFunction(code)())));
});

test.each([
  ["return;", null],
  [
    `return new Intl.DateTimeFormat("en-US", { timeZone: "UTC", timeStyle: "short", hour12: false }).format(6e5);`,
    "00:10",
  ],
  [`return new Date(6e5).toLocaleTimeString("en-US", { timeZone: "UTC", hour12: false });`, "00:10:00"],
  [`return new Date(6e5).toLocaleTimeString("en-GB", { timeZone: "UTC", hour12: true }).slice(0, 5);`, "12:10"],
  ["return [new Set([1]), new Map([['a', 2n]]), new Date(0)];", [[1], { a: "2" }, "1970-01-01T00:00:00.000Z"]],
  ["return new TextDecoder('latin1').decode([0x80]);", "€"],
  ["return safety.parser.csv('a;b\\r\\n1;\"x;y\"\\n', { header: true, delimiter: ';' });", [{ a: "1", b: "x;y" }]],
  ["return safety.parser.csv('a,b\\n1');", [["a", "b"], ["1"]]],
  ["return safety.parser.yaml('a: [1, b]');", { a: [1, "b"] }],
  [
    "return safety.parser.xml('<a n=\"1\">x<b>&amp;<![CDATA[<]]></b></a>');",
    { tag: "a", attrs: { n: "1" }, text: "x&<", children: [{ tag: "b", attrs: {}, text: "&<", children: [] }] },
  ],
])("%j", async (code, result) => {
  expect(await evaluate(scene(), code)).toEqual(result);
});

describe("safety.parser.html", () => {
  const html = `<title> A &amp;\n B </title><nav>menu</nav><script>hidden()</script>
    <main class="x y"><p>One <a HREF="../a?b=1&amp;c" title=t>li<b>nk</b></a><p>Two<br>lines<pre>a\n b</pre>
    <table><tr><td>1<td>2</table></main>`;
  const inPage = (code) =>
    evaluate(scene(), `const doc = safety.parser.html(html, "https://site.test/d/e/"); ${code}`, {
      params: [{ name: "html" }],
      args: { html },
    });

  test("reads a page as a browser builds it", async () => {
    const code = `const [main, a] = [doc.select("main.x").first(), doc.select("p > a[href]").get(0)];
      return [doc.title(), doc.body().text(), a.attr("abs:href"), a.attr("title"), a.attr("abs:src"),
        main.select("table > tbody td").size(), main.select("main").size(), main.select("nav").size(), doc.select("h1").first()];`;
    expect(await inPage(code)).toEqual([
      ...["A & B", "menu One link Two lines a\n b 1 2", "https://site.test/d/a?b=1&c", "t", "", 2, 1, 0, null],
    ]);
  });

  test("removes elements, and adds text as text", async () => {
    const code = `doc.select("nav, pre, table").remove();
      for (const a of doc.select("a")) a.after(" [1]").append("<i>");
      return [doc.body().text(), doc.select("i").size()];`;
    expect(await inPage(code)).toEqual(["One link<i> [1] Two lines", 0]);
  });

  test("names the line of a wrong selector", async () => {
    await expect(inPage("\ndoc.select('a[');")).rejects.toThrow(/"a\[" is not a CSS selector.*At line 2 /s);
  });
});
