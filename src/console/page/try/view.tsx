import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Overview, ToolsView } from "../../views.js";
import { choicesOf, Select, useAgents } from "../controls.js";
import { useAction, useLoaded } from "../loading.js";
import { Empty, Problem } from "../notices.js";
import { type Filters, goTo } from "../route.js";
import { get } from "../server.js";
import type { Values } from "./fields.js";
import { Form } from "./form.js";
import { ReplyPanel, type Trial } from "./reply.js";

export function Try({ filters, overview }: { filters: Filters; overview: Overview }): JSX.Element {
  const agent = filters.agent ?? overview.firstAgent;
  const agents = useAgents().flatMap(({ name, mayConnect }) => (mayConnect ? [name] : []));
  const { value, error } = useLoaded([agent], (signal) => get<ToolsView>("tools", { agent }, signal));
  const { tools = [], files = [] } = value ?? {};
  const tool = tools.find(({ name }) => name === filters.tool) ?? tools[0];
  const trial = useAction<Trial>();
  // What was typed stays from tool to tool, so that an Edit follows a Read of the same file.
  const [typed, setTyped] = useState<Values>({});
  const [isNewcomer] = useState(!overview.hasActivity);
  return (
    <>
      {isNewcomer && <Welcome servesMcp={overview.servesMcp} />}
      <Problem error={error} />
      <div class="try">
        <section class="card" aria-label="The call">
          <header class="sentence">
            Call
            <Select
              label="Tool"
              value={tool?.name}
              choices={choicesOf(tools.map(({ name }) => name))}
              onChange={(name) => goTo("try", { ...filters, tool: name })}
            />
            as
            <Select
              label="Agent"
              value={agent}
              choices={choicesOf([...agents, agent])}
              onChange={(name) => goTo("try", { ...filters, agent: name })}
            />
          </header>
          {tool && (
            <Form
              {...{ agent, tool, trial }}
              values={{ filePath: (tool.name !== "Write" && files[0]) || `${overview.roots[0]}/hello.txt`, ...typed }}
              onChange={(name, text) => setTyped((old) => ({ ...old, [name]: text }))}
            />
          )}
          {value && !tool && (
            <Empty icon="key" title="This agent has no tools">
              Give it paths to read or write in the config file.
            </Empty>
          )}
          <datalist id="files">
            {files.map((path) => (
              <option key={path} value={path} />
            ))}
          </datalist>
        </section>
        <ReplyPanel trial={trial} />
      </div>
    </>
  );
}

function Welcome({ servesMcp }: { servesMcp: boolean }): JSX.Element {
  return (
    <section class="welcome" aria-label="Welcome">
      <h2>No agent has been here yet. Be the first.</h2>
      <ol>
        <li>
          <strong>Read a file</strong> Press Run below. Then try a path outside the folder, and see it refused.
        </li>
        <li>
          <strong>Change it, and take it back</strong> Edit the file here. Changes shows the diff, with Undo.
        </li>
        <li>
          <strong>Connect a real agent</strong>
          {servesMcp ? (
            <>
              Point an MCP client at <code>{new URL("mcp", location.href).href}</code> with an agent's token.
            </>
          ) : (
            <>
              Have an MCP client run <code>pinfold serve</code> on this folder. Its calls show under Activity.
            </>
          )}
        </li>
      </ol>
    </section>
  );
}
