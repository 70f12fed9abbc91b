import { join } from 'node:path';
import { asObject, asText, isObject } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import type { Agent } from '../../agent';
import { JSON_LINES } from '../../json-lines';
import { CodexReader } from './reader';

const WRAPPERS = new Set(['session_meta', 'turn_context', 'response_item', 'event_msg']);

export const codex: Agent = {
  id: 'codex',
  version: 4,
  stores: ({ env, home }) =>
    ['sessions', 'archived_sessions'].map((name) => join(env.CODEX_HOME || join(home, '.codex'), name)),

  looksAt: ({ path, isFolder }) => isFolder || JSON_LINES.test(path),

  records: {
    recognises: (record) =>
      (WRAPPERS.has(asText(record.type)) && isObject(record.payload)) ||
      record.record_type === 'state' ||
      ('instructions' in record && 'id' in record && 'timestamp' in record),

    placeOf(record) {
      const { cwd, git } = asObject(record.payload);
      if (record.type !== 'session_meta' || !asText(cwd)) return undefined;
      return { folder: normalizePath(asText(cwd)), remote: asText(asObject(git).repository_url) || undefined };
    },

    createReader: (source, state) => new CodexReader(source, state),
  },
};
