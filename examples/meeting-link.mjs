// Reads the time in a zone, then prints a calendar link for 10:00 there on the next day. It needs no key.
//
//   node examples/meeting-link.mjs "Design review" Asia/Kolkata
import { openWorkspace } from "pinfold";

const [title = "Meeting", timeZone = "UTC"] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: ["."], tools: ["getCurrentTime", "buildGoogleCalendarCreateLink"] });

try {
  const agent = workspace.agent("planner");
  const now = await agent.call("getCurrentTime", { timeZone });
  // The zone's own date goes up by one. Adding 24 hours would go wrong when the clocks change.
  const date = new Date(now.slice(0, 10));
  date.setUTCDate(date.getUTCDate() + 1);
  const day = date.toISOString().slice(0, 10);

  const event = { title, start: `${day}T10:00`, end: `${day}T10:30`, timeZone };
  console.log(`It is ${now}.`);
  console.log(await agent.call("buildGoogleCalendarCreateLink", event));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await workspace.close();
}
