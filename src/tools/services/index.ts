import { evalExpression } from "./expression/eval-expression.js";
import { getWeather } from "./get-weather.js";
import { openaiResponseGenerator } from "./openai-response-generator.js";
import { googlePseSearch } from "./search/google-pse-search.js";
import { webSearch } from "./search/web-search.js";
import { sendSlackMessage } from "./send-slack-message.js";
import { buildGoogleCalendarCreateLink } from "./time/build-calendar-link.js";
import { getCurrentTime } from "./time/get-current-time.js";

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
