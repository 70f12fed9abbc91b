import { clip, oneLine, plainText, plural } from '../../src/core/text/excerpt';
import type { Edit, Task, ToolCall } from '../../src/core/transcripts/session';
import { labelOfSupplement, type PlacedSupplement, type Step } from '../../src/core/transcripts/turns';
import { diffSize, diffView, lengthOf } from '../shared/diff';
import { element, folded, linkButton } from '../shared/dom';
import { post } from '../shared/editor';
import { markdownView } from '../shared/markdown';

type Entry = Step | PlacedSupplement;

export interface StepContext {
  files: readonly string[];
  /** Whether an edit's diff shows from the start. */
  showsDiff: (edit: Edit) => boolean;
}

const VERBS: Record<Edit['action'], string> = {
  create: 'Created',
  update: 'Edited',
  write: 'Wrote',
  delete: 'Deleted',
};
const MARKERS = { interrupted: 'Interrupted', compacted: 'The conversation was compacted here' };

export const isShort = ({ hunks }: Edit): boolean => lengthOf(hunks) <= 30;

function editView(edit: Edit & Step, { showsDiff }: StepContext): HTMLElement {
  const { path, hunks, action, movedFrom, viaShell, subagent } = edit;
  const added = hunks
    .flatMap(({ lines }) => lines)
    .flatMap((line) => (line.startsWith('+') && line.trim().length > 20 ? [line.slice(1).trim()] : []));
  const start = Math.max(1, hunks[0]?.line ?? 1);
  const link = linkButton('Open', () =>
    post({ type: 'openCode', link: { path, near: added.slice(0, 10), lines: { start, end: start } } }),
  );
  const remarks = [movedFrom && `from ${movedFrom}`, viaShell && 'through the shell', subagent && 'by a subagent']
    .filter(Boolean)
    .join(', ');
  const summary = [
    `${movedFrom ? 'Moved' : VERBS[action]} ${path}`,
    diffSize(hunks),
    remarks && element('span', 'quiet', ` ${remarks}`),
  ];
  link.ariaLabel = `Open ${path}`;
  // The link stands beside the summary, which is itself a control.
  const change =
    hunks.length > 0 ? folded('', summary, () => [diffView(hunks)], showsDiff(edit)) : element('div', '', ...summary);
  const view = element('div', 'edit', change, link);
  view.dataset.path = path;
  return view;
}

function toolsView(calls: readonly ToolCall[]): HTMLElement {
  const failures = calls.filter(({ error }) => error !== undefined).length;
  const names = [...new Set(calls.map(({ name }) => name))].slice(0, 4).join(', ');
  const summary = `${plural(calls.length, 'tool call')}${failures > 0 ? `, ${failures} failed` : ''} · ${names}`;
  const lineOf = ({ name, detail, error }: ToolCall): HTMLElement =>
    element(
      'div',
      'call',
      element('b', '', name),
      ` ${detail}`,
      error !== undefined && element('div', 'minus', error || 'failed'),
    );
  return folded('tools quiet', [summary], () => [element('pre', '', ...calls.map(lineOf))]);
}

function tasksView(tasks: readonly Task[]): HTMLElement {
  const active = tasks.findLast((task) => task.active);
  const summary = active
    ? `${labelOfSupplement(active)}: ${clip(oneLine(active.text), 80)}`
    : `To do: ${plural(tasks.length, 'task')}`;
  return folded('aside quiet', [summary], () => [
    element('ul', 'tasks', ...tasks.map(({ text }) => element('li', 'typed', text))),
  ]);
}

function stepView(step: Exclude<Entry, ToolCall | Task>, context: StepContext): HTMLElement {
  const prose = (text: string): HTMLElement => markdownView('reply', text, context.files);
  const aside = (label: string, text: string): HTMLElement =>
    folded('aside quiet', [`${label}: ${clip(plainText(text.slice(0, 400)), 80)}`], () => [prose(text)]);
  switch (step.kind) {
    case 'edit':
      return editView(step, context);
    case 'reply':
      return step.subagent ? aside('Subagent', step.text) : prose(step.text);
    case 'prompt':
      return aside('To a subagent', step.text);
    case 'thinking':
    case 'report':
    case 'document':
      return aside(labelOfSupplement(step), step.text);
    case 'plan':
      return folded(
        'plan',
        [step.approved ? 'Approved plan' : 'Proposed plan'],
        () => [prose(step.text)],
        step.approved,
      );
    case 'answer':
      return element('div', 'prompt', element('div', 'quiet', step.question), step.text);
    case 'marker':
      return element('div', 'marker quiet', MARKERS[step.what]);
  }
}

/** Tool calls and tasks that follow one another fold into a line each. */
export function stepViews(entries: readonly Entry[], context: StepContext): HTMLElement[] {
  const groups: (Exclude<Entry, ToolCall | Task> | (ToolCall | Task)[])[] = [];
  for (const entry of entries) {
    const last = groups.at(-1);
    if (entry.kind !== 'tool' && entry.kind !== 'task') groups.push(entry);
    else if (Array.isArray(last)) last.push(entry);
    else groups.push([entry]);
  }
  return groups.flatMap((group) => {
    if (!Array.isArray(group)) return [stepView(group, context)];
    const [calls, tasks] = [group.filter((each) => each.kind === 'tool'), group.filter((each) => each.kind === 'task')];
    return [...(calls.length > 0 ? [toolsView(calls)] : []), ...(tasks.length > 0 ? [tasksView(tasks)] : [])];
  });
}
