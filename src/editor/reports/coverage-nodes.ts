import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { Cover, Coverage, FunctionPlace, Pending, PendingCommit } from '../../core/reports/results';
import { dayOf } from '../../core/text/dates';
import { plural } from '../../core/text/excerpt';
import type { CodeLink } from '../common/links';
import { linkTo, paged, type TreeNode } from '../common/tree';

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

const COVERS: Record<Cover, { label: string; icon: string; tooltip: string }> = {
  nothing: { label: 'Nothing', icon: 'circle-large', tooltip: 'No note and no transcript explains these functions' },
  evidence: { label: 'Only evidence', icon: 'comment-discussion', tooltip: 'A transcript explains these functions' },
  note: { label: 'A note', icon: 'note', tooltip: 'These functions have a note' },
};

/** The row is itself the argument of the commands in its menu. */
function functionNode(root: string, { path, symbol, start, end }: FunctionPlace, remark: string): TreeNode & CodeLink {
  const link = { root, path, around: { start, end } };
  return {
    ...link,
    label: symbol,
    description: `${remark} · ${posix.basename(path)}`,
    tooltip: `${path}:${start}\n${remark}`,
    iconPath: new vscode.ThemeIcon('symbol-method'),
    contextValue: 'function',
    command: linkTo('backstory.openCode', link),
  };
}

function commitNode(root: string, { hash, subject, time, author, functions }: PendingCommit): TreeNode {
  return {
    label: subject,
    description: hash.slice(0, 7),
    tooltip: `${subject}\n${author} · ${dayOf(time)}`,
    iconPath: new vscode.ThemeIcon('git-commit'),
    collapsibleState: functions.length > 0 ? Collapsed : undefined,
    children: () => paged(functions, (each) => functionNode(root, each, 'changed')),
  };
}

function groupNode(id: string, count: string, look: TreeNode, children: () => TreeNode[]): TreeNode {
  return { id, description: count, collapsibleState: Collapsed, ...look, children };
}

export function pendingNodes(root: string, { range, commits, functions }: Pending): TreeNode[] {
  const look = (label: string, icon: string): TreeNode => ({
    label,
    tooltip: `In ${range}`,
    iconPath: new vscode.ThemeIcon(icon),
  });
  return [
    functions.length > 0 &&
      groupNode(`${root} changed`, String(functions.length), look('Changed lately, with no note', 'diff'), () =>
        paged(functions, (each) =>
          functionNode(root, each, each.uncommitted ? 'not committed' : plural(each.commits.length, 'commit')),
        ),
      ),
    commits.length > 0 &&
      groupNode(`${root} commits`, String(commits.length), look('Commits with no note', 'git-commit'), () =>
        paged(commits, (each) => commitNode(root, each)),
      ),
  ].filter((node) => node !== false);
}

export function coverageNodes(root: string, { functions }: Coverage): TreeNode[] {
  return (['note', 'evidence', 'nothing'] as const).flatMap((cover) => {
    const { label, icon, tooltip } = COVERS[cover];
    const own = functions.filter((each) => each.cover === cover);
    const share = Math.round((own.length * 100) / functions.length);
    const collapsibleState = cover === 'nothing' ? Expanded : Collapsed;
    const look = { label, tooltip, iconPath: new vscode.ThemeIcon(icon), collapsibleState };
    return own.length === 0
      ? []
      : groupNode(`${root} ${cover}`, `${plural(own.length, 'function')} · ${share || '<1'}%`, look, () =>
          paged(own, (each) => functionNode(root, each, plural(each.changes, 'change'))),
        );
  });
}
