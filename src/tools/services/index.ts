import { buildGoogleCalendarCreateLink } from "./build-calendar-link.js";
import { evalExpression } from "./eval-expression.js";
import { getCurrentTime } from "./get-current-time.js";
import { getWeather } from "./get-weather.js";
import { googlePseSearch } from "./google-pse-search.js";
import { openaiResponseGenerator } from "./openai-response-generator.js";
import { sendSlackMessage } from "./send-slack-message.js";
import { webSearch } from "./web-search.js";

export const tools = [
  getCurrentTime,
  buildGoogleCalendarCreateLink,
  evalExpression,
  getWeather,
  googlePseSearch,
  webSearch,
  openaiResponseGenerator,
  sendSlackMessage,
] as const;
