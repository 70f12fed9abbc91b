import { join } from 'node:path';
import { asObject, asText } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import type { Agent } from '../../agent';
import { JSON_LINES } from '../../json-lines';
import { EventLogReader, isEvent, isFromVsCode, remoteOf, type Dialect } from './event-log';
import { readToolCall } from './tools';
import { workspaceFileOf } from './workspace-file';

const dialect: Dialect = { agent: 'copilot-cli', readToolCall, sideFactsOf: workspaceFileOf };

export const copilotCli: Agent = {
  id: dialect.agent,
  version: 3,

  stores({ env, home }) {
    // Some versions put the folder below an XDG one.
    const parents = [home, env.XDG_STATE_HOME, env.XDG_CONFIG_HOME].flatMap((parent) => parent || []);
    const homes = env.COPILOT_HOME ? [env.COPILOT_HOME] : parents.map((parent) => join(parent, '.copilot'));
    return homes.map((folder) => join(folder, 'session-state'));
  },

  looksAt({ path, parts, isFolder }) {
    if (parts.length === 1) return isFolder || JSON_LINES.test(path);
    return parts.length === 2 && !isFolder && parts[1]?.replace(JSON_LINES, '') === 'events';
  },

  records: {
    recognises: (record) => isEvent(record) && !isFromVsCode(record),

    placeOf({ type, data }) {
      const context = asObject(asObject(data).context);
      if (type !== 'session.start' || !asText(context.cwd)) return undefined;
      return { folder: normalizePath(asText(context.cwd)), remote: remoteOf(context) };
    },

    createReader: (source) => new EventLogReader(source, dialect),
  },
};
