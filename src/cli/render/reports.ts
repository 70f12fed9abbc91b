import type { Coverage, Pending, PendingCommit, PendingFunction, SessionBehind } from '../../core/reports/results';
import { turnId } from '../../core/sessions/ids';
import { dayOf } from '../../core/text/dates';
import { clip, grouped, plural } from '../../core/text/excerpt';
import { agentName } from '../../core/transcripts/agent-names';

const MAX_SESSIONS = 2;

/** Ready to paste into a shell. */
const quoted = (target: string): string => {
  const safe = target.replace(/^(?=[-#])/, './');
  return /^[\p{L}\p{N}_./#:@+-]+$/u.test(safe) ? safe : `'${safe.replaceAll("'", "'\\''")}'`;
};

const more = (shown: number, total: number): string[] =>
  total > shown ? [`  and ${grouped(total - shown)} more; raise --limit to see them`] : [];

export function renderCoverage({ functions, total, totals, countedFrom, commitsRead }: Coverage): string {
  if (totals.functions === 0) return 'There are no functions here in a language that Backstory can parse.';
  const share = (count: number): string =>
    `${grouped(count)} (${count > 0 && count * 200 < totals.functions ? '<1' : Math.round((count * 100) / totals.functions)}%)`;
  const rows = functions.map(
    ({ changes, cover, target }) => `${String(changes).padStart(7)}  ${cover.padEnd(8)}  ${quoted(target)}`,
  );
  return [
    ...(rows.length > 0 ? ['Changes  Has       Function', ...rows, ...more(rows.length, total), ''] : []),
    `${plural(totals.functions, 'function')}: ${share(totals.note)} with a note, ${share(totals.evidence)} with only evidence, ${share(totals.nothing)} with nothing.`,
    ...(countedFrom === 'edits' ? ["There are no commits to go by, so the changes are agents' edits."] : []),
    ...(commitsRead ? [`Changes are counted in the last ${plural(commitsRead, 'commit')}.`] : []),
  ].join('\n');
}

const sessionLines = (sessions: readonly SessionBehind[], limit: number, margin: string): string[] =>
  sessions
    .slice(0, limit)
    .map(
      ({ session, turn, agent, title }) =>
        `${margin}from ${turnId(session, turn)}  ${agentName(agent)}, "${clip(title, 60)}"`,
    );

function commitLines({ hash, subject, author, time, files, functions, sessions, target }: PendingCommit): string[] {
  const margin = ' '.repeat(11);
  const size = [plural(files.length, 'file'), ...(functions.length > 0 ? [plural(functions.length, 'function')] : [])];
  return [
    `  ${hash.slice(0, 7)}  ${subject}`,
    `${margin}${author} · ${dayOf(time)} · ${size.join(', ')}`,
    ...sessionLines(sessions, MAX_SESSIONS, margin),
    ...(target === undefined ? [] : [`${margin}target ${quoted(target)}`]),
  ];
}

function functionLines({ target, uncommitted, commits, sessions }: PendingFunction): string[] {
  const changes = [
    ...(uncommitted ? ['not committed'] : []),
    ...(commits.length > 0 ? [plural(commits.length, 'commit')] : []),
  ];
  return [`  ${quoted(target)}  (${changes.join(', and ')})`, ...sessionLines(sessions, 1, '    ')];
}

export function renderPending({ range, commits, functions, totals }: Pending): string {
  if (totals.commits + totals.functions === 0) return `Nothing is waiting for a note (${range}).`;
  const section = (noun: string, total: number, items: string[][]): string[] =>
    total > 0
      ? [`${plural(total, noun)} with no note (${range})`, ...items.flat(), ...more(items.length, total), '']
      : [];
  return [
    ...section('commit', totals.commits, commits.map(commitLines)),
    ...section('changed function', totals.functions, functions.map(functionLines)),
    'To add one: backstory record TARGET --title TEXT --why TEXT',
  ].join('\n');
}
