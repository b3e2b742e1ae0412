import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { Hono } from "hono";

const ASSETS = {
  "index.html": "text/html; charset=utf-8",
  "main.js": "text/javascript; charset=utf-8",
  "style.css": "text/css; charset=utf-8",
  "icon.svg": "image/svg+xml",
  "inter-latin-wght-normal.woff2": "font/woff2",
};

/** The built page. It holds no data, so it needs no token. */
export async function assetRoutes(): Promise<Hono> {
  const routes = new Hono();
  for (const [name, type] of Object.entries(ASSETS)) {
    const bytes = await readFile(createRequire(import.meta.url).resolve(`#dist/console/${name}`));
    routes.get(
      name === "index.html" ? "/" : `/${name}`,
      () => new Response(bytes, { headers: { "Content-Type": type } }),
    );
  }
  return routes;
}
