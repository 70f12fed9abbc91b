import { textOfCommit } from '../../core/git/commit-text';
import type { Shown } from '../../core/memory';
import type { SessionList, TurnDetail } from '../../core/sessions/timeline';
import { momentOf } from '../../core/text/dates';
import { clip, oneLine, plural } from '../../core/text/excerpt';
import { agentOf } from '../../core/transcripts/agent-names';
import { isShared, type Step } from '../../core/transcripts/conversation';
import { countLines } from '../../core/transcripts/edits/hunks';
import { isSupplement } from '../../core/transcripts/session';
import { entriesOf, labelOfSupplement, type PlacedSupplement } from '../../core/transcripts/turns';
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

const folded = (label: string, text: string, isFull: boolean): string =>
  isFull ? `[${label}]\n${indented(text)}` : `[${label}: ${clip(oneLine(text), 100)}]`;

function stepText(step: Step | PlacedSupplement, isFull: boolean): string {
  if (isSupplement(step)) return folded(labelOfSupplement(step), step.text, isFull);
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
      return folded('to a subagent', step.text, isFull);
    default:
      return step.text;
  }
}

function turnText(turn: TurnDetail, isFull: boolean): string {
  const { number, time, prompt, attachments, abandoned } = turn;
  return [
    cyan(`── Turn ${number} · ${momentOf(time)}${abandoned ? ' · abandoned' : ''}`),
    indented([prompt || [], attachments ? `[attached: ${attachments.join(', ')}]` : []].flat().join('\n'), '> '),
    '',
    ...entriesOf(turn).map((step) => indented(stepText(step, isFull))),
  ].join('\n');
}

export function renderShown(shown: Shown, isFull = false): string {
  if (shown.kind === 'note') return renderReview(shown);
  if (shown.kind === 'commit') return textOfCommit(shown);
  const facts = [agentOf(shown), momentOf(shown.started), plural(shown.turns, 'turn'), shown.session];
  return [
    `${bold(shown.title)}\n${dim(facts.join(' · '))}`,
    ...shown.conversation.filter(isShared).map((turn) => turnText(turn, isFull)),
  ].join('\n\n');
}
