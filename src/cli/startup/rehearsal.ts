import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BYTECODE_FILE, loadProgram } from './bytecode';

/** A step of the build: runs the commonest commands on a tiny history, and keeps the bytecode of all that they used. */

const CODE = 'export function retryUpload(send) {\n  return send().catch(() => send());\n}\n';

function transcriptIn(cwd: string): string {
  const write = {
    type: 'tool_use',
    id: 'write',
    name: 'Write',
    input: { file_path: join(cwd, 'a.js'), content: CODE },
  };
  const messages = [
    ['user', 'make the uploads retry'],
    ['assistant', [{ type: 'text', text: '`retryUpload` tries twice, because the server is often busy.' }, write]],
    ['user', [{ type: 'tool_result', tool_use_id: 'write', content: 'ok' }]],
  ] as const;
  const recordOf = ([type, content]: (typeof messages)[number], at: number): string =>
    JSON.stringify({
      type,
      sessionId: 's',
      uuid: `u${at}`,
      cwd,
      timestamp: new Date(),
      message: { role: type, content },
    });
  return messages.map(recordOf).join('\n');
}

async function rehearse(folder: string): Promise<void> {
  const [workspace, transcript] = [join(folder, 'app'), join(folder, 's.jsonl')];
  mkdirSync(workspace);
  writeFileSync(join(workspace, 'a.js'), CODE);
  writeFileSync(transcript, transcriptIn(workspace));
  process.env = { HOME: folder, USERPROFILE: folder, BACKSTORY_HOME: join(folder, 'store') };
  const { run, bytecode } = loadProgram();
  const commands = [
    ['import', transcript],
    ['import', transcript],
    ['record', 'a.js#retryUpload', '--title', 'Two attempts'],
    ['search', 'why do uploads retry'],
    ['why', 'a.js:2'],
    ['prime'],
  ];
  for (const args of commands)
    if ((await run([...args, '--workspace', workspace])) !== 0) throw new Error(`backstory ${args.join(' ')} failed.`);
  writeFileSync(join(__dirname, BYTECODE_FILE), bytecode());
}

const folder = mkdtempSync(join(tmpdir(), 'backstory-build-'));
void rehearse(folder).finally(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
