import { groupBy, sumOf } from '../support/collections';
import { momentOf } from '../text/dates';
import { clip, grouped, oneLine, plural } from '../text/excerpt';
import { agentName } from '../transcripts/agent-names';
import { isShared, type Conversation, type Step } from '../transcripts/conversation';
import { isSupplement } from '../transcripts/session';
import { entriesOf, labelOfSupplement, type PlacedSupplement } from '../transcripts/turns';
import type { Destination, Outgoing, PullReport, PushPlan, PushReport, SessionProblem, TeamStatus } from './results';

/** What both shells say about sharing. Only `describe…` names the server, and is not for a log. */

const SCOPE_WORDS = {
  changes: 'only the turns that explain changes',
  whole: 'whole conversations',
  thinking: "whole conversations, with the models' thinking",
};
const TLS_WORDS = { verified: 'TLS', unverified: 'TLS is not fully verified', off: 'not encrypted' };
const MAX_FILES = 6;

export interface SessionProblems {
  skipped?: SessionProblem[];
  failed: SessionProblem[];
}

const indent = (text: string, margin = '    '): string => text.replace(/^/gm, margin);
const kilobytes = (bytes: number): string => `${grouped(Math.ceil(bytes / 1000))} KB`;

/** A reason that many sessions share is given once. */
function problemLines(label: string, problems: readonly SessionProblem[]): string[] {
  return [...groupBy(problems, ({ reason }) => reason)].map(
    ([reason, same]) =>
      `${label} ${same.length > 3 ? plural(same.length, 'session') : same.map(({ session }) => session).join(', ')}: ${reason}`,
  );
}

export const problemLinesOfTransfer = ({ skipped = [], failed }: SessionProblems): string[] => [
  ...problemLines('Skipped', skipped),
  ...problemLines('Failed', failed),
];

export function summaryOfPush({ sent, withdrawn, unchanged, skipped, failed, cancelled }: PushReport): string {
  const counts = `${plural(sent, 'session')} sent, ${withdrawn} withdrawn, ${unchanged} unchanged; ${skipped.length} skipped, ${failed.length} failed.`;
  return `${cancelled ? 'Cancelled. ' : ''}${counts}${failed.length > 0 ? ' The next push tries those again.' : ''}`;
}

export function summaryOfPull({ added, updated, removed, failed, cancelled }: PullReport): string {
  return `${cancelled ? 'Cancelled. ' : ''}${plural(added, 'session')} added, ${updated} updated, ${removed} removed; ${failed.length} failed.`;
}

export function describeDestination({ server, tls, role, repository, access, grants }: Destination): string {
  const who = grants.map((grant) => `${grant.role} (${grant.access})`).join(', ');
  return [
    `Database    ${server}, as ${role} (${TLS_WORDS[tls]})`,
    `Repository  ${repository}${access ? '' : ' (not there yet, or not given to you)'}`,
    `Readers     ${who || role}, and the database's administrators`,
  ].join('\n');
}

export function describeStatus(status: TeamStatus): string {
  const shared = Object.entries(status.shared).map(([role, count]) => `${role} ${grouped(count)}`);
  return [
    describeDestination(status),
    `You share   ${status.isAgreed ? SCOPE_WORDS[status.scope] : 'nothing yet'}; ${plural(status.private, 'private session')}`,
    `Sessions    ${shared.join(', ') || 'none'}`,
    `Waiting     ${grouped(status.toPush)} to push, ${grouped(status.toPull)} to pull; ${grouped(status.pulled)} pulled so far`,
  ].join('\n');
}

function stepText(step: Step | PlacedSupplement): string {
  if (isSupplement(step)) return `[${step.kind === 'document' ? step.path : labelOfSupplement(step)}]\n${step.text}`;
  switch (step.kind) {
    case 'edit':
      return [
        `[${step.action} ${step.movedFrom ? `${step.movedFrom} → ` : ''}${step.path}]`,
        ...step.hunks.flatMap(({ lines }) => lines),
      ].join('\n');
    case 'tool': {
      const { checks = [], problems = [] } = step.run ?? {};
      const outcome = problems.map(({ text, place }) => (place ? `${text} (${place})` : text));
      return [
        `[${step.name}] ${step.detail}`,
        ...checks.filter((check) => !step.detail.includes(check)),
        step.error ?? [],
        outcome,
      ]
        .flat()
        .join('\n');
    }
    case 'marker':
      return `[${step.what}]`;
    case 'answer':
      return `${step.question}\n> ${step.text}`;
    default:
      return step.text;
  }
}

function contentOf({ turns, branch, continues }: Conversation): string[] {
  return [
    ...(branch ? [indent(`On the branch ${branch}`)] : []),
    ...(continues ? [indent(`Continues ${continues}`)] : []),
    ...turns
      .filter(isShared)
      .flatMap(({ number, time, prompt, attachments = [], steps, supplements }) => [
        '',
        `  ── Turn ${number} · ${momentOf(time)}`,
        indent([prompt, ...attachments].join('\n'), '    > '),
        ...entriesOf({ steps, supplements }).map((step) => indent(stepText(step))),
      ]),
    '',
  ];
}

function outgoingLines({ title, agent, session, turns, allTurns, files, bytes, conversation }: Outgoing): string[] {
  const named = files.length > MAX_FILES ? [...files.slice(0, MAX_FILES), `${files.length - MAX_FILES} more`] : files;
  return [
    clip(oneLine(title), 100),
    indent([agentName(agent), `${turns} of ${plural(allTurns, 'turn')}`, kilobytes(bytes), session].join(' · ')),
    indent(named.join(', ')),
    ...(conversation ? contentOf(conversation) : []),
  ];
}

export function summaryOfPlan({ send, withdraw, scope }: PushPlan): string {
  const withdrawals = withdraw.length > 0 ? `, and ${withdraw.length} withdrawn` : '';
  return `${plural(send.length, 'session')} (${kilobytes(sumOf(send, ({ bytes }) => bytes))}) would be sent${withdrawals}: ${SCOPE_WORDS[scope]}.`;
}

export function describePlan(plan: PushPlan): string {
  const body = [
    ...plan.send.flatMap(outgoingLines),
    ...plan.withdraw.map(({ session }) => `Withdraw ${session}`),
    ...problemLines('Skipped', plan.skipped),
  ];
  return [describeDestination(plan), body.join('\n'), summaryOfPlan(plan)].filter(Boolean).join('\n\n');
}
