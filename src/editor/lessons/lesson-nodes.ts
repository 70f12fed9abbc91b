import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { DangerZone, Evidence, KnownError, Occurrence } from '../../core/lessons/results';
import { dayOf } from '../../core/text/dates';
import { capitalised, oneLine, plural } from '../../core/text/excerpt';
import { agentOf } from '../../core/transcripts/agent-names';
import type { Trouble } from '../../core/troubles/mishap';
import type { ErrorOutcome } from '../../core/troubles/spells';
import { fileLook, linkTo, type TreeNode } from '../common/tree';

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

const TROUBLE_ICONS: Record<Trouble, string> = { failure: 'error', revert: 'discard', correction: 'comment' };
const OUTCOMES: Record<ErrorOutcome, [label: string, icon: string]> = {
  fixed: ['Fixed', 'pass'],
  unchanged: ['Passed again with no change', 'question'],
  'never-passed': ['Never passed in that session', 'circle-slash'],
};

const openTurn = (root: string, { session, turn }: Evidence, path?: string): vscode.Command =>
  linkTo('backstory.openConversation', { root, session, turn, path });

const bylineOf = ({ agent, owner, time }: Evidence): string => `${agentOf({ agent, owner })} · ${dayOf(time)}`;

export function dangerNode(
  root: string,
  { path, symbol, start, end, edits, troubled, incidents }: DangerZone,
): TreeNode {
  const share = `${troubled} of ${plural(edits, 'edit')}`;
  return {
    label: symbol ?? posix.basename(path),
    description: `${share} · ${symbol ? posix.basename(path) : posix.dirname(path)}`,
    tooltip: `${path}\n${share} were followed by a failure, a revert or a correction`,
    iconPath: new vscode.ThemeIcon(symbol ? 'symbol-method' : 'file'),
    collapsibleState: Collapsed,
    command: linkTo('backstory.openCode', { root, path, lines: start && end ? { start, end } : undefined }),
    children: () =>
      incidents.map((incident) => ({
        label: oneLine(incident.quote),
        description: dayOf(incident.time),
        tooltip: `${capitalised(incident.trouble)} · ${bylineOf(incident)}\n${incident.quote}`,
        iconPath: new vscode.ThemeIcon(TROUBLE_ICONS[incident.trouble]),
        command: openTurn(root, incident),
      })),
  };
}

function occurrenceNode(root: string, { command, failed, outcome, fix }: Occurrence): TreeNode {
  const [label, icon] = OUTCOMES[outcome];
  const changes: TreeNode[] = fix
    ? [
        ...fix.files.map(({ path, hunks }) => ({
          ...fileLook(path),
          tooltip: [path, ...hunks.flatMap(({ lines }) => lines)].join('\n'),
          iconPath: new vscode.ThemeIcon('diff'),
          command: openTurn(root, fix.passed, path),
        })),
        ...fix.commands.map((each) => ({
          label: oneLine(each),
          iconPath: new vscode.ThemeIcon('terminal'),
          command: openTurn(root, fix.passed),
        })),
      ]
    : [];
  return {
    label,
    description: bylineOf(failed),
    tooltip: [command, failed.quote, fix?.said].filter(Boolean).join('\n\n'),
    iconPath: new vscode.ThemeIcon(icon),
    collapsibleState: changes.length > 0 ? Expanded : undefined,
    command: openTurn(root, failed),
    children: () => changes,
  };
}

export function errorNode(root: string, { message, times, occurrences }: KnownError, isUnfolded: boolean): TreeNode {
  return {
    label: oneLine(message),
    description: plural(times, 'time'),
    tooltip: message,
    iconPath: new vscode.ThemeIcon('bug'),
    collapsibleState: isUnfolded ? Expanded : Collapsed,
    children: () => occurrences.map((each) => occurrenceNode(root, each)),
  };
}
