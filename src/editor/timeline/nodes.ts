import * as vscode from 'vscode';
import type { SessionSummary, TurnSummary } from '../../core/sessions/timeline';
import { groupBy } from '../../core/support/collections';
import { isAbsolutePath } from '../../core/support/recorded-path';
import { clockOf, DAY_MS, dayOf, momentOf } from '../../core/text/dates';
import { plural } from '../../core/text/excerpt';
import { agentOf } from '../../core/transcripts/agent-names';
import type { ConversationLink } from '../common/links';
import { fileLook, linkTo, type TreeNode } from '../common/tree';
import type { FolderMemory } from '../memory/folder-memory';

const { Collapsed, Expanded, None } = vscode.TreeItemCollapsibleState;
/** Days begin unfolded until about this many sessions show. */
const SHOWN_SESSIONS = 20;

/** A session's row is also a link to it, for the commands of its context menu. */
export type TimelineNode = TreeNode & Partial<ConversationLink>;

/** A folder's memory, and the file that the timeline is narrowed to. */
export interface Scope {
  memory: FolderMemory;
  file?: string;
}

export function dayNodes(scope: Scope, sessions: readonly SessionSummary[]): TimelineNode[] {
  const names = new Map([
    [dayOf(Date.now()), 'Today'],
    [dayOf(Date.now() - DAY_MS), 'Yesterday'],
  ]);
  const unfolded = new Set(sessions.slice(0, SHOWN_SESSIONS).map(({ ended }) => dayOf(ended)));
  return [...groupBy(sessions, ({ ended }) => dayOf(ended))].map(([day, own]) => ({
    id: [scope.memory.root, scope.file, day].join(' '),
    label: names.get(day) ?? day,
    description: plural(own.length, 'session'),
    collapsibleState: unfolded.has(day) || scope.file ? Expanded : Collapsed,
    children: () => own.map((session) => sessionNode(scope, session)),
  }));
}

function sessionNode(
  scope: Scope,
  { session, agent, owner, title, started, ended, turns, files }: SessionSummary,
): TimelineNode {
  const { memory, file } = scope;
  const id = [memory.root, file, agent, session].join(' ');
  return {
    id,
    root: memory.root,
    session,
    contextValue: owner === undefined ? 'session own' : 'session',
    label: title,
    description: `${agentOf({ agent, owner })} · ${clockOf(ended)}`,
    tooltip: `${title}\n${agentOf({ agent, owner })} · ${momentOf(started)} · ${plural(turns, 'turn')} · ${plural(files.length, 'file')} changed`,
    iconPath: new vscode.ThemeIcon(owner === undefined ? 'comment-discussion' : 'organization'),
    collapsibleState: Collapsed,
    command: linkTo('backstory.openConversation', { root: memory.root, session }),
    children: async () => (await memory.ask('turns', session, file)).map((turn) => turnNode(memory, id, session, turn)),
  };
}

function turnNode(
  { root }: FolderMemory,
  parentId: string,
  session: string,
  { number, headline, time, files, abandoned }: TurnSummary,
): TimelineNode {
  return {
    id: `${parentId} ${number}`,
    label: headline,
    description:
      [abandoned && 'abandoned', files.length > 0 && plural(files.length, 'file')].filter(Boolean).join(' · ') ||
      undefined,
    tooltip: `Turn ${number} · ${momentOf(time)}\n${headline}`,
    iconPath: new vscode.ThemeIcon(abandoned ? 'discard' : files.length > 0 ? 'edit' : 'comment'),
    collapsibleState: files.length > 0 ? Collapsed : None,
    command: linkTo('backstory.openConversation', { root, session, turn: number }),
    children: () =>
      files.map((path) => ({
        ...fileLook(path),
        resourceUri: isAbsolutePath(path) ? undefined : vscode.Uri.joinPath(vscode.Uri.file(root), path),
        iconPath: vscode.ThemeIcon.File,
        command: linkTo('backstory.openConversation', { root, session, turn: number, path }),
      })),
  };
}
