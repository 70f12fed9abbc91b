import { posix } from 'node:path';
import * as vscode from 'vscode';
import { isClosed, NOTE_KINDS, NOTE_STATES, subjectOfNote } from '../../core/notes/note';
import { marksOf, nameOf, needsReview } from '../../core/notes/note-words';
import type { NoteRow } from '../../core/notes/overview';
import { addTo } from '../../core/support/collections';
import { dayOf } from '../../core/text/dates';
import { capitalised } from '../../core/text/excerpt';
import type { NoteLink } from '../common/links';
import { fileLook, linkTo, type TreeNode } from '../common/tree';
import type { FolderOverview } from './overviews';

export const GROUPINGS = ['file', 'kind', 'tag', 'state'] as const;
export type Grouping = (typeof GROUPINGS)[number];

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
/** With more notes than this, the groups begin folded. */
const MAX_UNFOLDED = 40;
const WARNING = new vscode.ThemeColor('list.warningForeground');
const ICONS = new Map(
  Object.entries({
    decision: 'law',
    intent: 'target',
    constraint: 'lock',
    gotcha: 'zap',
    rule: 'checklist',
    fact: 'info',
  }),
);

export const iconOfKind = (kind: string): string => ICONS.get(kind) ?? 'note';

/** The row is also a link to the note, for the commands of its context menu. */
function noteNode(root: string, group: string, row: NoteRow, namesFile: boolean): TreeNode & NoteLink {
  const { id, kind, title, path, symbol, lines, state, stale, orphaned, contradicts, tags } = row;
  const part = symbol ?? (lines && `lines ${lines.start}–${lines.end}`);
  const file = namesFile && path !== undefined ? posix.basename(path) : undefined;
  const facts = [`${kind} on ${subjectOfNote(row)}`, ...marksOf(row), ...tags.map((tag) => `#${tag}`)];
  const conditions = { [state]: true, stale, orphaned, contradicted: contradicts.length > 0, closed: isClosed(row) };
  return {
    root,
    note: id,
    id: [root, group, id].join(' '),
    label: title,
    description: [...marksOf(row), part, file].filter(Boolean).join(' · '),
    tooltip: `${title}\n${facts.join(' · ')}\n${nameOf(row)} · ${dayOf(row.created)}`,
    iconPath: new vscode.ThemeIcon(
      isClosed(row) ? 'archive' : iconOfKind(kind),
      needsReview(row) ? WARNING : undefined,
    ),
    contextValue: ['note', ...Object.keys(conditions).filter((name) => conditions[name])].join(' '),
    command: linkTo('backstory.openNote', { root, note: id }),
  };
}

function groupNode(root: string, key: string, rows: readonly NoteRow[], look: TreeNode): TreeNode {
  return {
    id: `${root} ${key}`,
    description: String(rows.length),
    ...look,
    children: () => rows.map((row) => noteNode(root, key, row, !key.startsWith('file '))),
  };
}

function keysOf({ path = '', kind, tags, state }: NoteRow, grouping: Grouping): string[] {
  return { file: [path], kind: [kind], tag: tags.length > 0 ? tags : [''], state: [state] }[grouping];
}

function lookOf(root: string, grouping: Grouping, key: string): TreeNode {
  const icon = (name: string): vscode.ThemeIcon => new vscode.ThemeIcon(name);
  if (grouping === 'tag') return { label: key || 'No tag', iconPath: icon('tag') };
  if (grouping !== 'file') return { label: capitalised(key) };
  if (!key) return { label: 'Project', iconPath: icon('repo') };
  return {
    ...fileLook(key),
    resourceUri: vscode.Uri.joinPath(vscode.Uri.file(root), key),
    iconPath: key.endsWith('/') ? icon('folder') : vscode.ThemeIcon.File,
  };
}

function orderOf(grouping: Grouping): (a: string, b: string) => number {
  const known: readonly string[] = { file: [''], tag: [], kind: NOTE_KINDS, state: NOTE_STATES }[grouping];
  const rankOf = (key: string): number => (known.includes(key) ? known.indexOf(key) : known.length + Number(!key));
  return (a, b) => rankOf(a) - rankOf(b) || a.localeCompare(b);
}

/** What wants attention comes first, and what no longer holds last. */
export function noteNodes({ memory: { root }, notes, problems }: FolderOverview, grouping: Grouping): TreeNode[] {
  const closed = grouping === 'state' ? [] : notes.filter(isClosed);
  const groups = new Map<string, NoteRow[]>();
  for (const row of notes)
    if (grouping === 'state' || !isClosed(row)) for (const key of keysOf(row, grouping)) addTo(groups, key, row);
  const collapsibleState = notes.length > MAX_UNFOLDED ? Collapsed : Expanded;
  const special = (label: string, rows: NoteRow[], icon: vscode.ThemeIcon, state = collapsibleState): TreeNode[] =>
    rows.length > 0 ? [groupNode(root, label, rows, { label, iconPath: icon, collapsibleState: state })] : [];
  const broken = problems
    .filter(({ type }) => type === 'broken')
    .map(({ file, line, message }) => ({
      label: posix.basename(file),
      description: message,
      iconPath: new vscode.ThemeIcon('error', new vscode.ThemeColor('list.errorForeground')),
      command: linkTo('backstory.openCode', { root, path: file, lines: { start: line, end: line } }),
    }));
  return [
    ...broken,
    ...special('To review', notes.filter(needsReview), new vscode.ThemeIcon('warning', WARNING)),
    ...[...groups.keys()].sort(orderOf(grouping)).map((key) =>
      groupNode(root, `${grouping} ${key}`, groups.get(key) ?? [], {
        ...lookOf(root, grouping, key),
        collapsibleState,
      }),
    ),
    ...special('Superseded and retired', closed, new vscode.ThemeIcon('archive'), Collapsed),
  ];
}
