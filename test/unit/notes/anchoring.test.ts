import assert from 'node:assert/strict';
import fs from 'node:fs';
import { fileAt } from '../../../src/core/code/history/committed';
import type { CodeSymbol } from '../../../src/core/code/symbols';
import { parseTarget, resolveTarget } from '../../../src/core/code/target';
import type { Location } from '../../../src/core/notes/anchoring/locator';
import { subjectOfNote, type Attachment } from '../../../src/core/notes/note';
import { endlessPatience } from '../../../src/core/support/patience';
import { attach, shown, whereIs, writeAll, type Files } from '../../support/anchors';
import { partsFor } from '../../support/parts';
import type { Project } from '../../support/project';
import { inSandbox } from '../../support/sandbox';

const body = `  const rows = ledger.entries.filter((entry) => entry.account === account);
  const balance = rows.reduce((sum, row) => sum + row.amount, opening);
  if (balance < overdraftLimit) warn('over the limit', account);
  return roundToCents(balance);
`;
const fn = (name = 'balanceOf', text = body): string => `function ${name}(ledger, account) {\n${text}}\n`;
const method = (name: string, text = body): string => `  ${name}(ledger, account) {\n${text}  }\n`;
const type = (name: string, members: string): string => `class ${name} {\n${members}}\n`;
const EDITED = body.replace('roundToCents(balance)', 'roundToCents(balance - fees)');
const OTHER = `function greet(visitor) {\n  const salutation = pickSalutation(visitor.locale);\n  return salutation + visitor.displayName;\n}\n`;
const UNRELATED = `  socket.send(encodeFrame(payload));\n  heartbeat.restart(interval);\n`;

/** Attaches a note, replaces all the files, and asks the list and the hovers where the note is. There is no git. */
function check(title: string, before: Files, target: string, after: Files, expected: string): void {
  it(
    title,
    inSandbox(async (_, sandbox) => {
      const project = writeAll(sandbox.project('plain', { git: false }), before);
      const attachment = await attach(project, target);
      assert.ok((attachment.anchor?.length ?? 0) <= 125, attachment.anchor);
      assert.equal(await whereIs(writeAll(project, after), attachment), expected);
    }),
  );
}

describe('A note on a function', () => {
  const a = { 'a.js': fn() + OTHER };
  const follows = (title: string, after: Files, expected: string): void =>
    check(title, a, 'a.js#balanceOf', after, expected);
  follows('follows a rename', { 'a.js': fn('total') + OTHER }, 'a.js#total@1');
  follows('follows a rename with an edit', { 'a.js': OTHER + fn('total', EDITED) }, 'a.js#total@5 stale');
  follows('follows a move that exports it', { 'a.js': OTHER, 'b.ts': `export ${fn()}` }, 'b.ts#balanceOf@1');
  follows('follows a move, a rename and an edit at once', { 'x/b.js': fn('total', EDITED) }, 'x/b.js#total@1 stale');
  follows('stays with its name through a rewrite', { 'a.js': fn('balanceOf', UNRELATED) }, 'a.js#balanceOf@1 stale');
  follows('does not spread to a copy', { ...a, 'b.js': fn() }, 'a.js#balanceOf@1');
  follows(
    'stays when a copy keeps the old code',
    { 'a.js': fn('old') + fn('balanceOf', EDITED) },
    'a.js#balanceOf@7 stale',
  );
  follows(
    'leaves a name that something else has taken',
    { 'a.js': fn('total') + OTHER.replace('greet', 'balanceOf') },
    'a.js#total@1',
  );
  follows('is orphaned when it is deleted', { 'a.js': OTHER }, 'orphaned');
  follows('does not take a new function in its place', { 'a.js': fn('ping', UNRELATED) + OTHER }, 'orphaned');
  follows('does not take a quotation', { 'a.md': fn() }, 'orphaned');
  follows('is found in a file that holds a NUL', { 'b.js': `const GAP = '\0';\n${fn()}` }, 'b.js#balanceOf@2');

  check(
    'does not jump to a copy beside it',
    { 'a.js': fn() + fn('twin') },
    'a.js#balanceOf',
    { 'a.js': fn('twin') },
    'orphaned',
  );
  const copies = { 'a.js': fn(), 'b.js': fn() };
  check('does not jump to a copy in another file', copies, 'a.js#balanceOf', { 'b.js': fn() }, 'orphaned');
  check(
    'moves past a copy',
    copies,
    'a.js#balanceOf',
    { 'b.js': fn(), 'c.js': fn('balanceOf', EDITED) },
    'c.js#balanceOf@1 stale',
  );
  const alike = { 'a.js': fn(), 'b.js': fn('net', EDITED) };
  check(
    'does not jump to a look-alike that has moved',
    alike,
    'a.js#balanceOf',
    { 'c.js': fn('gross', EDITED) },
    'orphaned',
  );
  const many = Object.fromEntries(Array.from({ length: 12 }, (_, at) => [`copy${at}.js`, fn()]));
  check('does not jump to one of a dozen copies', { ...many, 'a.js': fn() }, 'a.js#balanceOf', many, 'orphaned');

  const stub = { 'a.test.js': 'mock({ openingBalanceOf: () => 0 });\n' };
  const real = { ...stub, 'a.js': fn('openingBalanceOf') };
  const rewritten = { ...stub, 'b.js': fn('openingBalanceOf', UNRELATED) };
  check(
    'follows its name past a stub in a test',
    real,
    'a.js#openingBalanceOf',
    rewritten,
    'b.js#openingBalanceOf@1 stale',
  );
  check('does not go to a new stub', { 'a.js': real['a.js'] }, 'a.js#openingBalanceOf', stub, 'orphaned');

  const [bank, shop] = [type('Bank', method('sum')), type('Shop', method('sum'))];
  check(
    'tells methods of one name apart',
    { 'a.js': bank + shop },
    'a.js#Bank.sum',
    { 'a.js': shop + bank },
    'a.js#Bank.sum@10',
  );
  check(
    'does not jump to a method of that name',
    { 'a.js': bank + shop },
    'a.js#Bank.sum',
    { 'a.js': shop },
    'orphaned',
  );
  check(
    'follows its class through a rename',
    { 'a.js': bank + shop },
    'a.js#Bank.sum',
    { 'a.js': shop + bank.replace('Bank', 'Till') },
    'a.js#Till.sum@10',
  );
  const go = (owner: string): Files => ({
    'a.go': `package a\n\nfunc (s *${owner}) Len() int { return len(s.items) }\n`,
  });
  check('follows a small method to another receiver', go('Stack'), 'a.go#Stack.Len', go('Pile'), 'a.go#Pile.Len@3');

  const java = (...members: string[]): Files => ({
    'A.java': type('A', members.map((each) => `  void ${each}\n`).join('')),
  });
  const [text, number] = ['put(String value) { out.write(value); }', 'put(int value) { out.write(value); }'];
  const [changed, added] = [text.replace('write', 'append'), number.replace('int', 'long')];
  check('tells overloads apart', java(text, number), 'A.java:2', java(added, number, changed), 'A.java#A.put@4 stale');
  check('does not jump to another overload', java(text, number), 'A.java:2', java(number), 'orphaned');
  check('does not jump to an overload that was edited', java(text, number), 'A.java:3', java(changed), 'orphaned');
  check('outlives another overload', java(number, text), 'A.java:3', java(changed), 'A.java#A.put@2 stale');
  check('follows a new signature', java(number, text), 'A.java:2', java(added, text), 'A.java#A.put@2 stale');
  check(
    'follows an overload that is renamed',
    java(text, number),
    'A.java:2',
    java(text.replace('put', 'say'), number),
    'A.java#A.say@2',
  );
});

describe('A note that is already in a repository', () => {
  const files = { 'src/a.js': fn() + OTHER };
  const stored: Record<string, Attachment> = {
    'src/a.js#balanceOf': {
      code: 's1 jbjpl45',
      anchor: 's1 0o5knj0vs10rdi02000qm00zxefqj400005d00tp0zvncz0n 9f3ekshari2hy9h2mx p9as030100002 -',
    },
    'src/a.js:2-3': {
      code: 'l1 nj1qbnu 38 koy',
      anchor: 'l1 0o0k0j0v010td000000qm0000efqj000000000t00zv0cz0n i2hhary9h2mxdpo36p 82djd1fy24e50000000000 -',
    },
    'src/a.js': {
      code: 'f1 67 9f3wvreksbva5rgkoy -',
      anchor: 'f1 gee3hlitktgmobvaab58v4tu5harhz8fx5rgs153y36pw9f361q4kwiqnkoyyr0swe9w5y9hy6yjitg2wi2hg01n7q1bweks',
    },
    'src/': { code: 'd1 -', anchor: 'd1 3v9i9f3' },
  };
  for (const [target, attachment] of Object.entries(stored))
    it(
      `on ${target} has the anchor that would be made today`,
      inSandbox(async (project) => {
        const { code, anchor } = await attach(writeAll(project, files), target);
        assert.deepEqual({ code, anchor }, attachment);
      }),
    );
});

describe('A note goes stale', () => {
  const cases: [what: string, path: string, before: string, after: string, stale: boolean][] = [
    [
      'wrapping, quotes, commas and semicolons',
      'a.js',
      `function f(a, b) { return g('it\\'s', {'k': a}, [b]); }`,
      `function f(\r\n\ta,\r\n\tb,\r\n) {\r\n\treturn g("it's", { k: a, }, [b,])\r\n}`,
      false,
    ],
    [
      "an arrow's parentheses",
      'a.ts',
      'const f = x => y => x * y + 1',
      'const f = (x) => (y) => ((x * y) + 1);',
      false,
    ],
    [
      'wrapped markup',
      'a.tsx',
      `const f = () => ok && <p>Don't <b>go</b></p>`,
      `const f = () =>\n  ok && (\n    <p>\n      Don't{" "}\n      <b>go</b>\n    </p>\n  );`,
      false,
    ],
    [
      'comments',
      'a.js',
      'function f() { return /[/"]/.test(`${a}//`); }',
      'function f() { // why\n /* so */ return /[/"]/.test(`${ a }//`); }',
      false,
    ],
    [
      'a docstring and wrapping',
      'a.py',
      'def f(a):\n  return a and b, c',
      'def f(a):\n    """Says\n    why."""\n    # so\n    return (\n        a and b,\n        c,\n    )',
      false,
    ],
    [
      'a rename with its recursive calls',
      'a.js',
      'function f(n) { return n ? f(n - 1) : cache.f; }',
      'function g(n) { return n ? g(n - 1) : cache.f; }',
      false,
    ],
    [
      'code beside it on its line',
      'a.js',
      'on({ f: () => run(1), g: 1 });',
      'on({\n  f: () => run(1),\n  g: 2,\n});',
      false,
    ],
    [
      'parentheses that count',
      'a.js',
      'function f() { return (a + b) * c; }',
      'function f() { return a + b * c; }',
      true,
    ],
    ['the order of subtraction', 'a.c', 'int f() { return a - (b - c); }', 'int f() { return a - b - c; }', true],
    ['a call that is no longer made', 'a.js', 'function f() { return g(); }', 'function f() { return g; }', true],
    ['a space in a string', 'a.js', `function f() { return join(', '); }`, `function f() { return join(','); }`, true],
    ['a string that looks like a comment', 'a.py', `def f():\n  return '#a'`, `def f():\n  return '#b'`, true],
    [
      'a statement that leaves its block',
      'a.py',
      'def f():\n  if a:\n    b()\n    c()',
      'def f():\n  if a:\n    b()\n  c()',
      true,
    ],
    ['a tuple that is none any more', 'a.py', 'def f():\n  return (a,)', 'def f():\n  return (a)', true],
    ['quotes that stop expanding', 'a.sh', 'f() { echo "$a"; }', `f() { echo '$a'; }`, true],
  ];
  for (const [what, path, before, after, stale] of cases)
    it(
      `${stale ? '' : 'not '}for ${what}`,
      inSandbox(async (project) => {
        const attachment = await attach(project.write(path, before), `${path}#f`);
        assert.match(await whereIs(project.write(path, after), attachment), stale ? /@\d stale$/ : /@\d$/);
      }),
    );
});

describe('A note on lines', () => {
  const a = { 'a.js': OTHER + fn() };
  const follows = (title: string, after: Files, expected: string): void => check(title, a, 'a.js:7-8', after, expected);
  follows('follows them down', { 'a.js': `\n\n${a['a.js']}` }, 'a.js:9-10');
  follows('follows them through wrapping', { 'a.js': a['a.js'].replace(' warn(', '\n    warn(\n') }, 'a.js:7-10');
  follows('grows with them', { 'a.js': a['a.js'].replace('  if', '  audit(rows);\n  if') }, 'a.js:7-9 stale');
  follows('follows them to another file', { 'a.js': OTHER, 'b.js': fn() }, 'b.js:3-4');
  follows(
    'stays with them when a copy keeps the old text',
    { 'a.js': a['a.js'].replace('opening', '0') + body },
    'a.js:7-8 stale',
  );
  follows('is orphaned when they are deleted', { 'a.js': a['a.js'].replace(/.*reduce.*\n.*\n/, '') }, 'orphaned');
  follows(
    'is orphaned when others replace them',
    { 'a.js': a['a.js'].replace(/.*reduce.*\n.*\n/, UNRELATED) },
    'orphaned',
  );
  const twice = {
    'a.js': fn() + OTHER + fn('twin', body.replace('=== account', '!== null').replace('roundToCents', 'abs')),
  };
  check(
    'does not jump to the same lines further down',
    twice,
    'a.js:3-4',
    { 'a.js': twice['a.js'].replace(/.*reduce.*\n.*\n/, '') },
    'orphaned',
  );
  check(
    'does not jump to the same lines in another file',
    { ...a, 'b.js': fn() },
    'a.js:7-8',
    { 'b.js': fn() },
    'orphaned',
  );
  const settings = (retries: number): string => `host: example.org\nretries: ${retries}\ntimeout: 30\n`;
  check(
    'keeps a setting whose value changes',
    { 'a.yml': settings(3) },
    'a.yml:2-2',
    { 'a.yml': `# ours\n${settings(5)}` },
    'a.yml:3-3 stale',
  );
  const remark = '// The order of these matters to the loader.\n';
  check('follows a comment', { 'a.js': remark + OTHER }, 'a.js:1-1', { 'a.js': fn() + remark + OTHER }, 'a.js:7-7');
});

describe('A note on a file or a folder', () => {
  const a = { 'a.js': fn() + OTHER };
  check('follows a renamed file', a, 'a.js', { 'lib/b.ts': fn('balanceOf', EDITED) + OTHER }, 'lib/b.ts');
  check('is fresh in a file that only grew', a, 'a.js', { 'a.js': a['a.js'] + fn('ping', UNRELATED) }, 'a.js');
  check(
    'stays at its path, and is stale after a rewrite',
    a,
    'a.js',
    { 'a.js': UNRELATED, 'b.js': a['a.js'] },
    'a.js stale',
  );
  check('does not jump to a copy of the file', { ...a, 'b.js': a['a.js'] }, 'a.js', { 'b.js': a['a.js'] }, 'orphaned');
  const folder = (name: string): Files => ({ [`${name}/index.js`]: fn(), [`${name}/greet.js`]: OTHER });
  check(
    'follows a renamed folder',
    folder('bank'),
    'bank/',
    { ...folder('src/till'), 'x/index.js': UNRELATED },
    'src/till/',
  );
  check('does not jump to a copy of the folder', { ...folder('a'), ...folder('b') }, 'a/', folder('b'), 'orphaned');
});

describe('A note that was written by hand', () => {
  const files = {
    'src/a.js': `const LIMIT = 3;\n${type('Bank', method('sum') + method('net'))}${type('Shop', method('sum'))}`,
  };
  const path = 'src/a.js';
  const cases: [Attachment, string][] = [
    [{ path }, path],
    [{ path: 'src' }, 'src/'],
    [{ path, symbol: 'net()' }, `${path}#Bank.net@9`],
    [{ path, symbol: 'Shop::sum' }, `${path}#Shop.sum@17`],
    [{ path, symbol: 'sum', lines: { start: 18, end: 18 } }, `${path}#Shop.sum@17`],
    [{ path, symbol: 'LIMIT' }, `${path}#LIMIT@1`],
    [{ path, symbol: 'Bank.net', code: 'z9 later', anchor: 'z9 format' }, `${path}#Bank.net@9`],
    [{ path, lines: { start: 20, end: 99 } }, `${path}:20-23`],
    [{ path, lines: { start: 98, end: 99 } }, 'orphaned'],
    [{ path, symbol: 'sum' }, 'orphaned'],
    [{ path, symbol: 'Till.net' }, 'orphaned'],
    [{ path: '../home' }, 'orphaned'],
    [{ path: '-p', symbol: 'sum', commit: '--all' }, 'orphaned'],
  ];
  for (const [attachment, expected] of cases)
    it(
      `on ${subjectOfNote(attachment)} is ${expected}`,
      inSandbox(async (project) => assert.equal(await whereIs(writeAll(project, files), attachment), expected)),
    );
});

describe('With git, a note', () => {
  const listed = async (project: Project, ...attachments: Attachment[]): Promise<string[]> => {
    const found = await (await partsFor(project)).notebook.locator.locateAll(attachments);
    return attachments.map((each) => shown(found.get(each)));
  };

  it(
    'without an anchor is followed from its commit, but not to what stood beside it there',
    inSandbox(async (project) => {
      const commit = writeAll(project, { 'a.js': fn() + OTHER, 'b.js': OTHER }).commit('Begin');
      writeAll(project, { 'a.js': `\n${fn('total', EDITED)}`, 'b.js': OTHER });
      const at = (rest: Attachment): Attachment => ({ path: 'a.js', commit, ...rest });
      const attachments = [at({ symbol: 'balanceOf' }), at({ lines: { start: 2, end: 3 } }), at({ symbol: 'greet' })];
      assert.deepEqual(await listed(project, ...attachments), ['a.js#total@2 stale', 'a.js:3-4', 'orphaned']);
      const { notebook, files } = await partsFor(project);
      const found = await notebook.locator.locateIn(attachments, files.open({ path: 'a.js' }), endlessPatience);
      assert.deepEqual([...found.values()].map(shown), ['a.js#total@2 stale', 'a.js:3-4']);
    }),
  );

  it(
    'follows files and folders that were renamed and then rewritten',
    inSandbox(async (project) => {
      writeAll(project, { 'old/a.js': fn(), 'c.js': OTHER }).commit('Begin');
      const attachments = [
        await attach(project, 'old/a.js'),
        { path: 'old' },
        { path: 'old/a.js', symbol: 'balanceOf' },
        { path: 'c.js' },
      ];
      for (const folder of ['between', 'new'])
        writeAll(project, { [`${folder}/a.js`]: fn(), 'd.js': OTHER }).commit('Move');
      writeAll(project, { 'new/a.js': fn('balanceOf', UNRELATED) }).commit('Rewrite');
      assert.deepEqual(await listed(project, ...attachments), [
        'new/a.js stale',
        'new/',
        'new/a.js#balanceOf@1',
        'orphaned',
      ]);
    }),
  );

  it(
    'does not go to a variant that was made later and stood beside its function',
    inSandbox(async (project) => {
      const commit = project.write('a.js', fn()).commit('Begin');
      const attachment = { ...(await attach(project, 'a.js#balanceOf')), commit };
      project.write('b.js', fn('balanceAfterFees', EDITED)).commit('Add a variant');
      project.write('a.js', OTHER).commit('Drop the original');
      assert.deepEqual(await listed(project, attachment), ['orphaned']);
    }),
  );

  /** Attaches a note in the first version, commits each, and leaves the project at the last. */
  async function noteThrough(project: Project, target: string, first: Files, ...later: Files[]): Promise<Attachment> {
    const commit = writeAll(project, first).commit('Begin');
    const attachment = { ...(await attach(project, target)), commit };
    for (const files of later) writeAll(project, files).commit('Change');
    return attachment;
  }

  const [noted, greeting] = [{ 'a.js': fn() + OTHER }, { 'a.js': OTHER }];
  const histories: [title: string, versions: Files[], expected: string][] = [
    [
      'follows a rename, a move and a rewrite, each in a commit of its own',
      [
        { 'a.js': fn('total') + OTHER },
        { ...greeting, 'b.js': fn('total') },
        { ...greeting, 'b.js': fn('total', UNRELATED) },
      ],
      'b.js#total@1 stale',
    ],
    [
      'is fresh again when an edit on the way is undone',
      [{ 'a.js': fn('total', EDITED) + OTHER }, { 'a.js': fn('total') + OTHER }],
      'a.js#total@1',
    ],
    [
      'stays with its function when a later copy has the old code',
      [{ 'a.js': fn('total', EDITED) + OTHER }, { 'a.js': fn('total', EDITED) + OTHER, 'b.js': fn('legacy') }],
      'a.js#total@1 stale',
    ],
    [
      'follows a copy that then replaced the original',
      [
        { ...noted, 'b.js': fn() },
        { ...greeting, 'b.js': fn('balanceOf', EDITED) },
      ],
      'b.js#balanceOf@1 stale',
    ],
    [
      'does not go to a look-alike that came after the deletion',
      [greeting, { 'a.js': fn('net', EDITED) + OTHER }],
      'orphaned',
    ],
    ['comes back when the deletion is reverted', [greeting, noted], 'a.js#balanceOf@1'],
  ];
  for (const [title, versions, expected] of histories)
    it(
      title,
      inSandbox(async (project) =>
        assert.deepEqual(await listed(project, await noteThrough(project, 'a.js#balanceOf', noted, ...versions)), [
          expected,
        ]),
      ),
    );

  it(
    'does not take the heir of the function beside it',
    inSandbox(async (project) => {
      const sibling = body.replace('warn', 'reject').replace('roundToCents', 'format').replace('opening', 'carried');
      const first = { 'a.js': fn() + fn('statement', sibling) };
      const attachment = await noteThrough(project, 'a.js#balanceOf', first, {
        'a.js': fn('report', `  open();\n${sibling}`),
      });
      assert.deepEqual(await listed(project, attachment), ['orphaned']);
    }),
  );

  it(
    'that has only a path and a symbol follows the last function of that name',
    inSandbox(async (project) => {
      const attachments = ['balanceOf()', 'greet', 'neverWas'].map((symbol) => ({ path: 'a.js', symbol }));
      writeAll(project, noted).commit('Begin');
      project.write('a.js', fn('total') + OTHER);
      assert.deepEqual(await listed(project, ...attachments), ['a.js#total@1', 'a.js#greet@7', 'orphaned']);
      writeAll(project, { 'b.js': fn('total') }).commit('Move one, and delete the other');
      assert.deepEqual(await listed(project, ...attachments), ['b.js#total@1', 'orphaned', 'orphaned']);
      writeAll(project, { 'c.js': fn('total') }).commit('Move again');
      const { notebook, files } = await partsFor(project);
      const byHand = [{ path: 'b.js', symbol: 'total' }];
      const found = await notebook.locator.locateIn(byHand, files.open({ path: 'c.js' }), endlessPatience);
      assert.deepEqual([...found.values()].map(shown), ['c.js#total@1']);
    }),
  );

  it(
    'on a deleted method does not go to a later method of its name in another class',
    inSandbox(async (project) => {
      const first = { 'a.js': type('Bank', method('closeAllAccounts')) };
      const later = { 'b.js': type('Shop', method('closeAllAccounts', UNRELATED)) };
      const attachment = await noteThrough(project, 'a.js#Bank.closeAllAccounts', first, greeting, later);
      assert.deepEqual(await listed(project, attachment), ['orphaned']);
    }),
  );

  it(
    'follows an uncommitted rename of a function that commits have rewritten',
    inSandbox(async (project) => {
      const attachment = await noteThrough(project, 'a.js#balanceOf', noted, { 'a.js': fn('balanceOf', UNRELATED) });
      project.write('a.js', fn('transmit', UNRELATED));
      assert.deepEqual(await listed(project, attachment), ['a.js#transmit@1 stale']);
    }),
  );

  it(
    'goes on from its last commit into unsaved text',
    inSandbox(async (project) => {
      const moved = [
        { ...greeting, 'b.js': fn('total') },
        { ...greeting, 'b.js': fn('total', UNRELATED) },
      ];
      const attachments = [await noteThrough(project, 'a.js#balanceOf', noted, ...moved)];
      const { notebook, files } = await partsFor(project);
      const hover = async (path: string, text?: string): Promise<string[]> =>
        [...(await notebook.locator.locateIn(attachments, files.open({ path, text }))).values()].map(shown);
      assert.deepEqual(await hover('b.js'), []);
      await notebook.locator.locateAll(attachments);
      assert.deepEqual(await hover('b.js'), ['b.js#total@1 stale']);
      assert.deepEqual(await hover('b.js', `\n${fn('transmit', UNRELATED)}`), ['b.js#transmit@2 stale']);
      project.write('a.js', fn());
      assert.deepEqual([await hover('a.js'), await hover('b.js')], [['a.js#balanceOf@1'], []]);
    }),
  );

  it(
    'is shown after a move and a rewrite by a hover that can wait, and a hover that cannot runs no git',
    inSandbox(async (project) => {
      const versions = [
        { ...greeting, 'b.js': fn('run') },
        { ...greeting, 'b.js': fn('run', UNRELATED) },
      ];
      const attachments = [await noteThrough(project, 'a.js#run', { 'a.js': fn('run') + OTHER }, ...versions)];
      const { workspace, notebook, files } = await partsFor(project);
      const [piped, runs] = [workspace.git.piped.bind(workspace.git), [] as string[][]];
      workspace.git.piped = (input, ...args) => (runs.push(args), piped(input, ...args));
      const file = files.open({ path: 'b.js' });
      await notebook.locator.locateIn(attachments, file);
      assert.deepEqual(runs, []);
      const found = await notebook.locator.locateIn(attachments, file, endlessPatience);
      assert.deepEqual([...found.values()].map(shown), ['b.js#run@1 stale']);
    }),
  );

  it(
    'is fresh in the version that it was written on',
    inSandbox(async (project) => {
      const first = project.write('a.js', fn()).commit('Begin');
      const attachment = await attach(project, 'a.js#balanceOf');
      const second = writeAll(project, { 'b.js': fn() }).commit('Move');
      const third = writeAll(project, { 'b.js': fn('balanceOf', EDITED) }).commit('Edit');
      const { workspace, notebook } = await partsFor(project);
      await notebook.locator.locateAll([attachment]);
      const seen: string[] = [];
      for (const [commit, path] of [
        [first, 'a.js'],
        [second, 'b.js'],
        [third, 'b.js'],
      ] as const) {
        const file = await fileAt(workspace.git, commit, path);
        seen.push(shown(file && (await notebook.locator.locateIn([attachment], file)).get(attachment)));
      }
      assert.deepEqual(seen, ['a.js#balanceOf@1', 'b.js#balanceOf@1', 'b.js#balanceOf@1 stale']);
    }),
  );
});

describe('A locator that stays open', () => {
  it(
    'sees each save, and text that is not saved',
    inSandbox(async (project) => {
      const attachments = [await attach(project.write('a.js', fn()), 'a.js#balanceOf')];
      const { notebook, files } = await partsFor(project);
      const first = (found: Map<Attachment, Location>): string => shown([...found.values()][0]);
      const hover = async (path: string, text?: string): Promise<string> =>
        first(await notebook.locator.locateIn(attachments, files.open({ path, text })));
      assert.equal(await hover('a.js', `\n${fn('total')}`), 'a.js#total@2');
      assert.equal(await hover('b.js', fn()), 'orphaned');
      fs.rmSync(project.path('a.js'));
      assert.equal(first(await notebook.locator.locateAll(attachments)), 'orphaned');
      assert.equal(await hover('b.js', fn()), 'b.js#balanceOf@1');
      project.write('c.js', fn('total', EDITED));
      assert.equal(first(await notebook.locator.locateAll(attachments)), 'c.js#total@1 stale');
      project.write('b.js', fn());
      assert.equal(first(await notebook.locator.locateAll(attachments)), 'b.js#balanceOf@1');
      assert.equal(await hover('c.js'), 'orphaned');
    }),
  );
});

describe('In a language without a grammar, the editor and the command line agree', () => {
  const kotlin = `fun total(cart: Cart): Int {\n  val prices = cart.items.map { it.price }\n  return prices.sum() + shipping(cart)\n}\n`;
  const css = `.total {\n  font-weight: bold;\n  border-top: 1px solid black;\n}\n`;
  const cases: [what: string, path: string, before: string, after: string, stale: boolean][] = [
    ['formatting', 'a.kt', kotlin, `// Sums.\n${kotlin.replace(' + ', ' +\n      ')}`, false],
    ['a rename', 'a.kt', kotlin, kotlin.replace('total', 'due'), false],
    ['a longer body', 'a.kt', kotlin, kotlin.replace('  return', '  check(prices)\n  return'), true],
    ['a rule that moved', 'a.css', css, `p { margin: 0 }\n${css}`, false],
    ['a rule that changed', 'a.css', css, css.replace('bold', 'normal'), true],
  ];
  const outlineOf = (text: string): CodeSymbol[] => {
    const lines = text.trimEnd().split('\n');
    const start = lines.findIndex((line) => /total|due/.test(line)) + 1;
    const name = /total|due/.exec(text)?.[0] ?? '';
    return [{ name, qualifiedName: name, kind: 'function', start, end: lines.length, nameLine: start, nameColumn: 4 }];
  };
  for (const [what, path, before, after, stale] of cases)
    it(
      `on ${what}`,
      inSandbox(async (project) => {
        const { notebook, files } = await partsFor(project.write(path, before));
        const target = { ...parseTarget(`${path}#total`, () => false), symbols: outlineOf(before) };
        const attachment = await notebook.locator.attach(await resolveTarget(files, target));
        const inEditor = await notebook.locator.locateIn(
          [attachment],
          files.open({ path, text: after, symbols: outlineOf(after) }),
        );
        const [{ name, start } = assert.fail()] = outlineOf(after);
        const expected = `${path}#${name}@${start}${stale ? ' stale' : ''}`;
        assert.deepEqual(
          [shown(inEditor.get(attachment)), await whereIs(project.write(path, after), attachment)],
          [expected, expected],
        );
      }),
    );
});
