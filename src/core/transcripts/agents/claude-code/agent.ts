import { join, posix } from 'node:path';
import { asText, isObject } from '../../../support/json';
import type { Agent } from '../../agent';
import { JSON_LINES } from '../../json-lines';
import { ClaudeCodeReader } from './reader';

/** Claude Code shortens longer folder names and adds a hash. */
const MAX_SLUG = 200;
const BOOKKEEPING = new Set([
  'file-history-snapshot',
  'queue-operation',
  'permission-mode',
  'ai-title',
  'custom-title',
]);

const slugOf = (path: string): string => path.replace(/[^A-Za-z\d]/g, '-').toLowerCase();

export const claudeCode: Agent = {
  id: 'claude-code',
  version: 4,
  stores: ({ env, home }) => [join(env.CLAUDE_CONFIG_DIR || join(home, '.claude'), 'projects')],

  // A slug cannot be reversed, so this only narrows the search: to the workspace's namesakes and the folders above it.
  looksAt({ path, parts, isFolder }, roots) {
    if (!isFolder || parts.length > 1) return isFolder || JSON_LINES.test(path);
    const name = slugOf(parts.join(''));
    return roots.some((root) => {
      const slug = slugOf(root);
      return (
        name.includes(slugOf(posix.basename(root))) ||
        slug.startsWith(`${name}-`) ||
        name.startsWith(slug.slice(0, MAX_SLUG))
      );
    });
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
