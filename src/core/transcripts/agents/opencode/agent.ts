import { join, resolve } from 'node:path';
import type { Agent } from '../../agent';
import { openCodeDatabase } from './database';
import { openCodeExport } from './export';
import { looksAtInTree, openCodeTree } from './tree';

/** Release channels other than the main ones each have a database of their own. */
const DATABASE_NAME = /^opencode(?:-[\w.-]+)?\.db$/;

export const openCode: Agent = {
  id: 'opencode',
  version: 3,
  deletesRewoundTurns: true,

  stores({ env, home }) {
    // It follows the Linux convention on macOS and Windows too.
    const data = join(env.XDG_DATA_HOME || join(home, '.local', 'share'), 'opencode');
    return env.OPENCODE_DB && env.OPENCODE_DB !== ':memory:' ? [resolve(data, env.OPENCODE_DB), data] : [data];
  },

  looksAt({ path, parts: [top = '', ...below], isFolder }) {
    if (top === 'storage') return looksAtInTree({ path, parts: below, isFolder });
    return below.length === 0 && !isFolder && DATABASE_NAME.test(top);
  },

  records: openCodeExport,
  database: openCodeDatabase,
  bundle: openCodeTree,
};
