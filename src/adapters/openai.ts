// `pinfold/openai`. OpenAI's packages take these plain objects, so nothing of them is imported.
export { agentsSdkTools } from "./openai/agents-sdk.js";
export { chatToolkit } from "./openai/chat.js";
export { responsesToolkit } from "./openai/responses.js";
