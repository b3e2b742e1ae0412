import ipaddr from "ipaddr.js";

/** All public IPv6 lies in this block. The rest is unassigned, or holds old ways to spell an IPv4 address. */
const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR("2000::/3");
/** On an IPv6-only network, every IPv4 host is reached through this prefix. */
const NAT64 = ipaddr.IPv6.parseCIDR("64:ff9b::/96");

const KINDS: Record<string, string> = {
  loopback: "loopback",
  private: "private",
  uniqueLocal: "private",
  carrierGradeNat: "private",
  linkLocal: "link-local",
  multicast: "multicast",
};

/** Why an address is closed to agents, such as "loopback"; nothing for a public unicast address. */
export function closedKind(address: string): string | undefined {
  if (!ipaddr.isValid(address)) return "malformed";
  const parsed = ipaddr.process(address);
  if (parsed instanceof ipaddr.IPv6 && parsed.match(NAT64)) return closedKind(parsed.toByteArray().slice(12).join("."));
  const range = parsed.range();
  if (range === "unicast" && (parsed instanceof ipaddr.IPv4 || parsed.match(GLOBAL_UNICAST))) return undefined;
  return KINDS[range] ?? "reserved";
}

/** Whether `address` lies in a block such as `10.0.0.0/8`. */
export function isInBlock(address: string, block: string): boolean {
  if (!ipaddr.isValid(address) || !ipaddr.isValidCIDR(block)) return false;
  const parsed = ipaddr.parse(address);
  const [start, bits] = ipaddr.parseCIDR(block);
  return parsed.kind() === start.kind() && parsed.match(start, bits);
}
