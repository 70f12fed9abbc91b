import { join } from 'node:path';
import { asText, isObject, parseJson } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import type { Agent } from '../../agent';
import { JSON_LINES } from '../../json-lines';
import { ClaudeCodeReader } from './reader';

const BOOKKEEPING = new Set([
  'file-history-snapshot',
  'queue-operation',
  'permission-mode',
  'ai-title',
  'custom-title',
]);

export const claudeCode: Agent = {
  id: 'claude-code',
  version: 4,
  stores: ({ env, home }) => [join(env.CLAUDE_CONFIG_DIR || join(home, '.claude'), 'projects')],

  // A session that began in another folder may have edited this workspace, so no project's folder is passed over.
  looksAt: ({ path, isFolder }) => isFolder || JSON_LINES.test(path),

  folderIn(opening) {
    const recorded = asText(parseJson(/[{,] ?"cwd": ?("(?:[^"\\\n]|\\.)*")/.exec(opening)?.[1] ?? ''));
    return recorded ? normalizePath(recorded) : undefined;
  },

  records: {
    recognises(record) {
      const type = asText(record.type);
      if (type === 'user' || type === 'assistant') return isObject(record.message);
      return BOOKKEEPING.has(type) || 'leafUuid' in record || ('parentUuid' in record && 'sessionId' in record);
    },

    createReader: (source, state) => new ClaudeCodeReader(source, state),
  },
};
