import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { cursor } from '../../src/core/transcripts/agents/cursor/agent';
import { machineOf } from '../../src/core/workspace/machine';
import { CLI } from '../support/cli';
import type { Project } from '../support/project';
import { Sandbox } from '../support/sandbox';

/** Imports from a large invented Cursor database, and compares time and memory with a plain read of the file. */

const USAGE = 'npm run bench:cursor -- MEGABYTES (needs python3, and dist/cli.js built)';
/** The chats go round these. Those of a project that is gone have to be read, as they may be this one's after a move. */
const PROJECTS = { all: 10, gone: 2 };

/** With folders, it fills the database. Without, it adds a message to the first chat. */
const WRITER = String.raw`
import hashlib, json, os, random, sqlite3, sys, uuid
path, size, folders = sys.argv[1], int(sys.argv[2]), sys.argv[3:]
db = sqlite3.connect(path)
random.seed(size)
words = 'cache retry order invoice parser token window queue report limit export filter total session index'.split()
new_id = lambda: str(uuid.UUID(int=random.getrandbits(128)))
prose = lambda count: ' '.join(random.choices(words, k=count))
code = lambda: 'const %s%d = %s(%d);' % (random.choice(words), random.randrange(9999), random.choice(words), random.randrange(9999))
slots = {'emptySlotNumber%d' % at: [] for at in range(90)}

def put(key, value):
    db.execute('INSERT INTO cursorDiskKV VALUES (?, ?)', (key, value if isinstance(value, str) else json.dumps(value)))

def say(chat, kind, **fields):
    bubble = new_id()
    chat['fullConversationHeadersOnly'].append({'bubbleId': bubble, 'type': kind})
    put('bubbleId:%s:%s' % (chat['composerId'], bubble), {'type': kind, **slots, **fields})

def call(chat, name, params, result):
    say(chat, 2, toolFormerData={'name': name, 'status': 'completed', 'params': json.dumps(params), 'result': json.dumps(result)})

def content(lines):
    text = '\n'.join(lines) + '\n'
    key = 'composer.content.' + hashlib.sha256(text.encode()).hexdigest()
    put(key, text)
    return key

def write_chat(number):
    folder = folders[number % len(folders)]
    chat = {'composerId': new_id(), 'name': prose(4), 'createdAt': 1770000000000 + number * 3600000,
            'workspaceIdentifier': {'uri': {'fsPath': folder}}, 'fullConversationHeadersOnly': []}
    file, lines = '%s/src/part%d.js' % (folder, number), [code() for _ in range(400)]
    after = content(lines)
    for turn in range(10):
        say(chat, 1, text=prose(30))
        for step in range(3):
            say(chat, 2, thinking={'text': prose(200)})
            call(chat, 'read_file_v2', {'targetFile': file}, {'contents': '\n'.join(lines)})
            at = random.randrange(len(lines))
            lines[at:at + 2] = [code() for _ in range(6)]
            before, after = after, content(lines)
            call(chat, 'edit_file_v2', {'relativeWorkspacePath': file}, {'beforeContentId': before, 'afterContentId': after})
            put('agentKv:blob:' + new_id(), '\n'.join(lines) * 2)
        call(chat, 'run_terminal_command_v2', {'command': 'npm test'}, {'output': prose(500)})
        say(chat, 2, text=prose(80))
    put('composerData:' + chat['composerId'], chat)

if folders:
    for table in ('ItemTable', 'cursorDiskKV'):
        db.execute('CREATE TABLE %s (key TEXT UNIQUE ON CONFLICT REPLACE, value BLOB)' % table)
    db.execute('PRAGMA synchronous = OFF')
    count = 0
    while count == 0 or os.path.getsize(path) < size:
        write_chat(count)
        db.commit()
        count += 1
    messages, = db.execute("SELECT count(*) FROM cursorDiskKV WHERE key GLOB 'bubbleId:*'").fetchone()
    print('%d chats, %d messages' % (count, messages))
else:
    key, = db.execute("SELECT key FROM cursorDiskKV WHERE key GLOB 'composerData:*' ORDER BY rowid").fetchone()
    chat = json.loads(db.execute('SELECT value FROM cursorDiskKV WHERE key = ?', (key,)).fetchone()[0])
    say(chat, 1, text='One more thing about the cache')
    put(key, chat)
    db.commit()
db.close()
`;

const PLAIN_READ = `const file = fs.openSync(process.argv[1]), piece = Buffer.alloc(1 << 20); while (fs.readSync(file, piece));`;
const REPORT_MEMORY = `process.on('exit', () => require('fs').writeSync(3, String(process.resourceUsage().maxRSS)));`;

interface Cost {
  seconds: number;
  megabytes: number;
  output: string;
}

function costOf(project: Project, ...args: string[]): Cost {
  const probe = join(project.home, 'report-memory.cjs');
  fs.writeFileSync(probe, REPORT_MEMORY);
  const started = performance.now();
  const { status, stdout, stderr, output } = spawnSync(process.execPath, ['--require', probe, ...args], {
    cwd: project.root,
    env: { ...process.env, ...project.env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stdout + stderr);
  return { seconds: (performance.now() - started) / 1000, megabytes: Number(output[3]) / 1024, output: stdout };
}

function measure(sandbox: Sandbox, bytes: number): void {
  const project = sandbox.project();
  const others = Array.from({ length: PROJECTS.all - 1 }, (_, at) =>
    at < PROJECTS.gone ? join(sandbox.folder, `gone-${at}`) : sandbox.project(`other-${at}`).root,
  );
  const machine = machineOf({ env: project.env, home: project.home, platform: process.platform, roots: [] });
  const [file = ''] = cursor.stores(machine);
  fs.mkdirSync(dirname(file), { recursive: true });
  const write = (...args: string[]): string =>
    execFileSync('python3', ['-', file, ...args], { input: WRITER, encoding: 'utf8' }).trim();
  const contents = write(String(bytes), project.root, ...others);
  console.log(`${Math.round(fs.statSync(file).size / 2 ** 20)} MB: ${contents}, 1 in ${PROJECTS.all} of this project`);

  // The first read brings the file into the system's cache, where the imports find it too.
  costOf(project, '-e', PLAIN_READ, file);
  const plain = costOf(project, '-e', PLAIN_READ, file);
  const show = (name: string, { seconds, megabytes, output }: Cost): void => {
    const time = `${seconds.toFixed(2)} s (${(seconds / plain.seconds).toFixed(2)}x)`;
    const memory = `${megabytes.toFixed(0)} MB (${(megabytes / plain.megabytes).toFixed(2)}x)`;
    console.log(name.padEnd(22), time.padEnd(18), memory.padEnd(16), output.split('\n')[0]);
  };
  const imported = (): Cost => costOf(project, CLI, 'import');
  show('plain read', plain);
  show('first import', imported());
  show('unchanged', imported());
  fs.utimesSync(file, new Date(), new Date());
  show('touched, nothing new', imported());
  write('0');
  show('one new message', imported());
}

const megabytes = Number(process.argv[2]);
if (!(megabytes > 0) || !fs.existsSync(CLI)) throw new Error(`Usage: ${USAGE}`);
const sandbox = new Sandbox();
try {
  measure(sandbox, Math.round(megabytes * 2 ** 20));
} finally {
  sandbox.dispose();
}
