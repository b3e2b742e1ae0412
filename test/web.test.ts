import { expect, it } from "vitest";
import { ask, scene } from "./support/scene.js";
import { article, openProxy, openSite, selfSigned, send } from "./support/sites.js";

it("serves a page through HTTPS_PROXY, trusting NODE_EXTRA_CA_CERTS for its own name only", async () => {
  const t = scene();
  // Names under .localhost are never looked up.
  const certificate = await selfSigned("orchard.localhost");
  const site = await openSite((response) => send(response, article()), certificate);
  const proxy = await openProxy(() => {}, site);
  const client = await t.serve({
    config: {
      tools: ["web"],
      network: { allow: ["orchard.localhost", "other.localhost"] },
      web: { domainSafetyCheck: false },
    },
    env: { HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: t.put("ca.pem", certificate.cert) },
  });
  const fetch = async (name: string) => (await ask(client, "WebFetch", { url: `https://${name}:${site.port}/` })).text;
  expect(await fetch("orchard.localhost")).toMatch(/^# Orchard diary/);
  expect(await fetch("other.localhost")).toMatch(/certificate of other\.localhost/);
  expect(proxy.tunnels).toEqual([`orchard.localhost:${site.port}`, `other.localhost:${site.port}`]);
});

it("does not start with a rule that is no host", async () => {
  const t = scene();
  const { status, stderr } = await t.cli(["tools", "--config", t.config({ network: { allow: ["https://a.test/"] } })]);
  expect([status === 0, stderr]).toEqual([false, expect.stringContaining('"https://a.test/" is not a host')]);
});
