import { join } from 'node:path';
import { asList, asObject } from '../../../support/json';
import type { Agent } from '../../agent';
import { GeminiReader } from './reader';

const CHAT_FILE = /\.jsonl?$/;

export const geminiCli: Agent = {
  id: 'gemini-cli',
  version: 3,
  stores: ({ env, home }) => [join(env.GEMINI_CLI_HOME || home, '.gemini', 'tmp')],

  /** A project's folder is named after the one that the agent was started in, which may be any below a root. */
  looksAt({ path, parts, isFolder }) {
    if (parts.length === 1) return isFolder;
    if (parts[1] !== 'chats') return false;
    return isFolder ? parts.length <= 3 : parts.length > 2 && CHAT_FILE.test(path);
  },

  records: {
    recognises: ({ sessionId, projectHash, messages }) =>
      typeof sessionId === 'string' &&
      typeof projectHash === 'string' &&
      // Qwen Code began as a fork, with the same header.
      !asList(messages).some((message) => asObject(message).type === 'qwen'),

    createReader: (source) => new GeminiReader(source),
  },
};
