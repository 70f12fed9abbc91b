import fs from 'node:fs';
import { basename, join } from 'node:path';
import { renderShown } from '../../../src/cli/render/sessions';
import type { Memory } from '../../../src/core/memory';
import type { TurnDetail } from '../../../src/core/sessions/timeline';
import { clip } from '../../../src/core/text/excerpt';
import { entriesOf } from '../../../src/core/transcripts/turns';
import type { Change } from '../../../src/core/why/answers';
import { Repository } from '../repository';
import type { Drawn } from './draw';

/** What someone needs to label a function or to judge its card. It holds nothing of the card, and uses no ranking. */

const LIMITS = { codeLines: 40, commit: 2500, commits: 4, changes: 2, mentions: 8, earlierTurns: 8 };
/** In characters: of one text, and of what is shown before and after the edit. */
const ROOM = { text: 4500, earlier: 9000, before: 15_000, after: 5000, later: 5000 };

const fileOfTurn = (session: string, turn: number): string => `${session.slice(0, 13)}/${turn}.txt`;

/** One file for each turn, so that they can be read and searched without Backstory. */
export async function writeTurns(memory: Memory, folder: string): Promise<void> {
  for (const { session } of (await memory.sessions()).sessions) {
    const { conversation, ...facts } = await memory.conversation(session);
    for (const turn of conversation) {
      const file = join(folder, fileOfTurn(session, turn.number));
      fs.mkdirSync(join(file, '..'), { recursive: true });
      fs.writeFileSync(file, renderShown({ kind: 'session', ...facts, conversation: [turn] }, true));
    }
  }
}

/** A long text's opening, and its later paragraphs that hold one of the names. */
function shortened(text: string, names: readonly string[], room = ROOM.text): string {
  const prose = text.replace(/```[^]*?```/g, '[code]');
  const later = prose
    .slice(room)
    .split(/\n\n|\n(?=[-*|] )/)
    .filter((paragraph) => names.some((name) => paragraph.includes(name)));
  const kept = later.slice(0, 5).map((paragraph) => clip(paragraph, 500));
  return prose.length <= room ? prose : [prose.slice(0, room), ...kept, ''].join('\n[…]\n');
}

function linesOf(turn: TurnDetail, names: readonly string[], path: string): { text: string; isTheEdit: boolean }[] {
  return entriesOf(turn).flatMap((entry) => {
    if (entry.kind === 'marker') return [];
    if (entry.kind === 'edit') {
      const isTheEdit = entry.path === path && entry.hunks.some(({ lines }) => lines.join().includes(names[0] ?? ''));
      return { text: `${isTheEdit ? '>>> ' : ''}[edits ${entry.path}]`, isTheEdit };
    }
    if (entry.kind === 'tool') {
      const problem = entry.run?.problems?.[0]?.text;
      return problem ? { text: `[error] ${clip(problem, 200)}`, isTheEdit: false } : [];
    }
    const kind = entry.kind === 'prompt' ? 'brief to a subagent' : entry.kind;
    const isAside = entry.kind === 'thinking' || entry.kind === 'report' || entry.kind === 'prompt';
    return { text: `[${kind}] ${shortened(entry.text, names, isAside ? 1800 : undefined)}`, isTheEdit: false };
  });
}

/** The first texts that fit, and the later ones that hold one of the names. */
function within(texts: readonly string[], room: number, names: readonly string[]): string[] {
  let [left, spare] = [room, room / 2];
  return texts.filter((text) =>
    left > 0
      ? (left -= text.length) < Infinity
      : names.some((name) => text.includes(name)) && (spare -= text.length) > 0,
  );
}

async function talkAround(memory: Memory, change: Change, names: string[], isMain: boolean): Promise<string[]> {
  const { conversation } = await memory.conversation(change.session);
  const own = conversation[change.turn - 1];
  if (!own) return [];
  const promptOf = ({ number, prompt }: TurnDetail, room?: number): string =>
    `[USER, turn ${number}] ${shortened(prompt, names, room)}`;
  const outlineOf = (turn: TurnDetail, back: number): string => {
    const said = entriesOf(turn).flatMap((each) => (each.kind === 'plan' || each.kind === 'document' ? each : []));
    const closing = turn.steps.findLast((step) => step.kind === 'reply');
    const texts = [...said.slice(-2), ...(closing ? [closing] : [])];
    const room = back < 2 ? 3000 : 900;
    return [promptOf(turn, room), ...texts.map(({ kind, text }) => `[${kind}] ${shortened(text, names, room)}`)].join(
      '\n',
    );
  };
  const earlier = conversation.slice(0, change.turn - 1).filter(({ abandoned }) => !abandoned);
  const outlines = earlier
    .slice(isMain ? -LIMITS.earlierTurns : -1)
    .reverse()
    .map(outlineOf);
  const shownEarlier = within(outlines, isMain ? ROOM.earlier : 1, names).reverse();
  const [opening] = earlier;
  const lines = linesOf(own, names, change.path);
  const found = lines.findIndex(({ isTheEdit }) => isTheEdit);
  const at = found >= 0 ? found : lines.findIndex(({ text }) => text === `[edits ${change.path}]`);
  const texts = lines.map(({ text }) => text);
  const before = texts.slice(0, at + 1);
  const near = new Set(within(before.toReversed(), isMain ? ROOM.before : ROOM.later / 2, names));
  const tasks = new Set(
    within(
      before.filter((text) => /^\[(?:plan|document)\]/.test(text)),
      isMain ? ROOM.earlier : 0,
      [],
    ),
  );
  const after = [
    ...within(texts.slice(at + 1, -1), isMain ? ROOM.after / 2 : 0, names),
    ...texts.slice(at + 1).slice(-1),
  ];
  return [
    ...(isMain && opening && shownEarlier.length < earlier.length ? [promptOf(opening, 1200), '[…]'] : []),
    ...shownEarlier,
    promptOf(own, isMain ? undefined : 1500),
    ...before.filter((text) => near.has(text) || tasks.has(text)),
    ...after,
  ];
}

function commitsOf(
  repository: Repository,
  commits: readonly { hash: string; time: string; subject: string; body: string }[],
  names: string[],
): string[] {
  return commits
    .toReversed()
    .slice(0, LIMITS.commits)
    .map(({ hash, time, subject, body }) => {
      const later = new Set(repository.lines('rev-list', '--ancestry-path', `${hash}..HEAD`));
      const first = repository.lines('rev-list', '--first-parent', `${hash}..HEAD`).findLast((each) => later.has(each));
      const [parent, ...merge] = first ? repository.lines('log', '-1', '--format=%P%n%s%n%b', first) : [];
      const merged = parent && !parent.startsWith(hash) ? `\n(Merged by: ${clip(merge.join(' '), 300)})` : '';
      return `### ${hash.slice(0, 9)}, ${time.slice(0, 10)}: ${subject}\n${shortened(body, names, LIMITS.commit)}${merged}`;
    });
}

function mentionsOf(repository: Repository, name: string): string[] {
  try {
    const lines = repository.lines('grep', '-n', '-w', '-F', '-e', name, '--', '*.md');
    return lines.slice(0, LIMITS.mentions).map((line) => clip(line, 400));
  } catch {
    return ['None.'];
  }
}

export async function sheetOf(memory: Memory, { path, symbol, code }: Drawn): Promise<string> {
  const { origin, changes, commits, start } = await memory.why({ path, symbol });
  const repository = new Repository(memory.root());
  const names = [symbol.split('.').at(-1) ?? symbol, basename(path)];
  const above = fs
    .readFileSync(join(memory.root(), path), 'utf8')
    .split('\n')
    .slice(Math.max(0, start - 7), start - 1);
  const largest = changes.filter(({ lines }) => lines > 0).sort((a, b) => b.lines - a.lines);
  const talks: string[] = [];
  for (const change of [...(origin ? [origin] : []), ...largest.slice(0, LIMITS.changes)]) {
    const role = change === origin ? 'created' : 'changed';
    const heading = `## The conversation that ${role} it (${change.lines} of today's lines; whole in ${fileOfTurn(change.session, change.turn)})`;
    talks.push(heading, ...(await talkAround(memory, change, names, talks.length === 0)));
  }
  return [
    `# ${path}#${symbol}`,
    ...above,
    ...code.slice(0, LIMITS.codeLines),
    `## Commits, oldest first (${commits.length})`,
    ...commitsOf(repository, commits, names),
    "## Where the repository's documents name it",
    ...mentionsOf(repository, names[0] ?? ''),
    ...(talks.length > 0 ? talks : ['## No transcript has its edits']),
    '',
  ].join('\n');
}
