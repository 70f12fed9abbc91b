import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { cursor } from '../../../src/core/transcripts/agents/cursor/agent';
import { machineOf } from '../../../src/core/workspace/machine';
import type { Project } from '../../support/project';
import { databaseBytes } from '../../support/sqlite';

export type Rows = Record<string, object | string | null>;

export const CHAT = '11111111-2222-4333-8444-555555555555';
export const START = Date.parse('2026-03-12T09:00:00Z');

export function put(file: string, content: string | Buffer): string {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
  return file;
}

/** Where Cursor keeps its database on the system that runs the test. */
export function databasePathOf({ env, home }: Project): string {
  return cursor.stores(machineOf({ env, home, platform: process.platform, roots: [] }))[0] ?? '';
}

export const userFolderOf = (project: Project): string => dirname(dirname(databasePathOf(project)));

export function stateBytes(chats: Rows, items: Rows = {}, afterwards: string[] = []): Promise<Buffer> {
  const tables = Object.entries({ cursorDiskKV: chats, ItemTable: items });
  return databaseBytes(
    tables.map(([name]) => `CREATE TABLE ${name} (key TEXT UNIQUE ON CONFLICT REPLACE, value BLOB);`).join(''),
    [
      ...tables.flatMap(([name, rows]) =>
        Object.entries(rows).map(([key, value]): [string, string, string | null] => [
          `INSERT INTO ${name} VALUES (?, ?)`,
          key,
          value && typeof value === 'object' ? JSON.stringify(value) : value,
        ]),
      ),
      ...afterwards.map((sql): [string] => [sql]),
    ],
  );
}

export const writeState = async (project: Project, ...content: Parameters<typeof stateBytes>): Promise<string> =>
  put(databasePathOf(project), await stateBytes(...content));

/** A null stands for a message that a header names but that has no row. */
export function composer(bubbles: readonly (object | null)[], fields: object = {}, id = CHAT): Rows {
  const fullConversationHeadersOnly = bubbles.map((_, at) => ({ bubbleId: `${id}-${at}` }));
  const rows: Rows = { [`composerData:${id}`]: { createdAt: START, fullConversationHeadersOnly, ...fields } };
  for (const [at, bubble] of bubbles.entries()) if (bubble) rows[`bubbleId:${id}:${id}-${at}`] = bubble;
  return rows;
}

export const openedOn = (fsPath: string): object => ({ workspaceIdentifier: { uri: { scheme: 'file', fsPath } } });
export const asked = (text: string, more: object = {}): object => ({ type: 1, text, ...more });
export const said = (text: string, more: object = {}): object => ({ type: 2, text, ...more });

export const called = (name: string, input: object, result: object = {}, more: object = {}): object => ({
  type: 2,
  toolFormerData: { name, status: 'completed', params: JSON.stringify(input), result: JSON.stringify(result), ...more },
});

export function transcriptPath({ home, root }: Project, name = `${CHAT}/${CHAT}.jsonl`, folder = root): string {
  const slug = folder.replace(/[^A-Za-z\d]+/g, '-').replace(/^-/, '');
  return join(home, '.cursor', 'projects', slug, 'agent-transcripts', name);
}

export const lines = (...records: object[]): string => records.map((each) => `${JSON.stringify(each)}\n`).join('');

export const query = (text: string, before = ''): string => `${before}<user_query>\n${text}\n</user_query>`;
export const userLine = (text: string): object => ({ role: 'user', message: { content: [{ type: 'text', text }] } });

export const agentLine = (text: string, ...calls: [name: string, input: unknown][]): object => ({
  role: 'assistant',
  message: { content: [{ type: 'text', text }, ...calls.map(([name, input]) => ({ type: 'tool_use', name, input }))] },
});

/** A chat of the command line. The `archived` messages were summarised. */
export async function writeCliStore(project: Project, messages: object[], archived: object[] = []): Promise<string> {
  const blobs = new Map<string, Buffer>();
  const store = (data: Buffer): Buffer => {
    const hash = createHash('sha256').update(data).digest();
    blobs.set(hash.toString('hex'), data);
    return hash;
  };
  const field = (number: number, hash: Buffer): Buffer => Buffer.concat([Buffer.of(number * 8 + 2, hash.length), hash]);
  const list = (each: object[]): Buffer[] => each.map((one) => field(1, store(Buffer.from(JSON.stringify(one)))));
  const archive = field(13, store(Buffer.concat(list(archived))));
  const root = store(Buffer.concat([Buffer.of(0x50, 0x81, 0x01), ...list(messages), archive]));
  const header = { agentId: CHAT, latestRootBlobId: root.toString('hex'), name: 'Tidy up', createdAt: START };
  const bytes = await databaseBytes(
    'CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT); CREATE TABLE blobs (id TEXT PRIMARY KEY, data BLOB);',
    [
      ["INSERT INTO meta VALUES ('0', ?)", Buffer.from(JSON.stringify(header)).toString('hex')],
      ...[...blobs].map(([id, data]): [string, string, Buffer] => ['INSERT INTO blobs VALUES (?, ?)', id, data]),
    ],
  );
  const folder = createHash('md5').update(project.root).digest('hex');
  return put(join(project.home, '.cursor', 'chats', folder, CHAT, 'store.db'), bytes);
}
