// Posts to Slack when a place is hotter than a limit in °C.
//
//   SLACK_WEBHOOK_URL=… node examples/weather-alert.mjs Seville 35
import { openWorkspace } from "pinfold";

const [place, limit = "30"] = process.argv.slice(2);
const workspace = await openWorkspace({
  roots: ["."],
  tools: ["getWeather", "evalExpression", "sendSlackMessage"],
  services: { weather: { baseUrl: process.env.WEATHER_BASE_URL } },
});

try {
  const agent = workspace.agent("weather-watch");
  const { location, tempC } = await agent.call("getWeather", { location: place });
  const report = `It is ${tempC} °C in ${location}`;
  if (await agent.call("evalExpression", { expression: "tempC > limit", variables: { tempC, limit } })) {
    await agent.call("sendSlackMessage", { text: `${report}, above the limit of ${limit} °C.` });
    console.log(`${report}. Posted an alert.`);
  } else {
    console.log(`${report}. No alert.`);
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await workspace.close();
}
