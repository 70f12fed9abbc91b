import { textOfCommit } from '../../core/git/commit-text';
import type { Shown } from '../../core/memory';
import type { SessionList, TurnDetail } from '../../core/sessions/timeline';
import { momentOf } from '../../core/text/dates';
import { clip, oneLine, plural } from '../../core/text/excerpt';
import { agentOf } from '../../core/transcripts/agent-names';
import { isShared, type Step } from '../../core/transcripts/conversation';
import { countLines } from '../../core/transcripts/edits/hunks';
import { bold, dim, cyan } from '../output/colours';
import { indented } from './layout';
import { renderReview } from './notes';

export function renderSessions({ sessions, total }: SessionList): string {
  if (total === 0) return 'There are no sessions. backstory import looks for transcripts.';
  const lines = sessions.map(({ session, agent, owner, title, ended, turns, files }) => {
    return `${bold(title)}\n  ${dim([momentOf(ended), agentOf({ agent, owner }), plural(turns, 'turn'), plural(files.length, 'file'), session].join(' · '))}`;
  });
  return [
    ...lines,
    '',
    sessions.length < total ? `${sessions.length} of ${plural(total, 'session')}` : plural(total, 'session'),
  ].join('\n');
}

function stepText(step: Step): string {
  switch (step.kind) {
    case 'edit':
      return `[${step.action} ${step.path} +${countLines(step.hunks, '+')} -${countLines(step.hunks, '-')}]`;
    case 'tool':
      return `[${step.name}${step.error === undefined ? '' : ' failed'}: ${clip(oneLine(step.detail), 100)}]`;
    case 'marker':
      return `[${step.what}]`;
    case 'answer':
      return `${step.question}\n> ${step.text}`;
    case 'prompt':
      return `[to a subagent: ${clip(oneLine(step.text), 100)}]`;
    default:
      return step.text;
  }
}

function turnText({ number, time, prompt, steps }: TurnDetail): string {
  return [
    cyan(`── Turn ${number} · ${momentOf(time)}`),
    indented(prompt, '> '),
    '',
    ...steps.map((step) => indented(stepText(step))),
  ].join('\n');
}

export function renderShown(shown: Shown): string {
  if (shown.kind === 'note') return renderReview(shown);
  if (shown.kind === 'commit') return textOfCommit(shown);
  const facts = [agentOf(shown), momentOf(shown.started), plural(shown.turns, 'turn'), shown.session];
  return [`${bold(shown.title)}\n${dim(facts.join(' · '))}`, ...shown.conversation.filter(isShared).map(turnText)].join(
    '\n\n',
  );
}
