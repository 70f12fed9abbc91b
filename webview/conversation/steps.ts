import { clip, oneLine, plural } from '../../src/core/text/excerpt';
import type { Step } from '../../src/core/transcripts/conversation';
import type { Edit, ToolCall } from '../../src/core/transcripts/session';
import { diffSize, diffView, lengthOf } from '../shared/diff';
import { element, folded, linkButton } from '../shared/dom';
import { post } from '../shared/editor';
import { markdownView } from '../shared/markdown';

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

function stepView(step: Exclude<Step, ToolCall>, context: StepContext): HTMLElement {
  const prose = (text: string): HTMLElement => markdownView('reply', text, context.files);
  const aside = (label: string, text: string): HTMLElement =>
    folded('aside quiet', [`${label}: ${clip(oneLine(text), 80)}`], () => [prose(text)]);
  switch (step.kind) {
    case 'edit':
      return editView(step, context);
    case 'reply':
      return step.subagent ? aside('Subagent', step.text) : prose(step.text);
    case 'prompt':
      return aside('To a subagent', step.text);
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

/** Tool calls that follow one another fold into one line. */
export function stepViews(steps: readonly Step[], context: StepContext): HTMLElement[] {
  const groups: (Exclude<Step, ToolCall> | ToolCall[])[] = [];
  for (const step of steps) {
    const last = groups.at(-1);
    if (step.kind !== 'tool') groups.push(step);
    else if (Array.isArray(last)) last.push(step);
    else groups.push([step]);
  }
  return groups.map((group) => (Array.isArray(group) ? toolsView(group) : stepView(group, context)));
}
