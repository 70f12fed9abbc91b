import { asList, asObject, asText, type Json } from '../../../support/json';
import type { Happening } from '../../session';
import { thinkingOf } from '../../supplements';
import { answersOf } from './answers';
import { callsOf, isOfSubagent, pairWithCalls } from './calls';
import { editGroupsOf } from './edit-groups';
import type { KnownFiles } from './known-files';
import { landedEditsOf } from './landed-edits';
import { repliesOf } from './replies';
import { isEditTool, readInvocation } from './tools';

export interface Step {
  /** Tells it from the other steps of its request. */
  id: string;
  /** The index of the response's part at which it happened. */
  position: number;
  happenings: Happening[];
  subagent?: boolean;
}

export interface Circumstances {
  folder: string;
  known: KnownFiles;
  isOver: boolean;
  isPlanApproved: boolean;
}

/** How the planning agent is told to head its plans. */
const PLAN_HEADING = /^## Plan: /m;

export const partsOf = ({ response }: Json): Json[] =>
  (Array.isArray(response) ? asList(response) : [response ?? []].flat()).map((part) =>
    typeof part === 'string' ? { value: part } : asObject(part),
  );

/** Outcomes and tool arguments are written only when a response is over. Until then, all that is sure is its text. */
export function stepsOfResponse(request: Json, circumstances: Circumstances): Step[] {
  const parts = partsOf(request);
  const work = circumstances.isOver ? workOf(request, parts, circumstances) : [];
  return [...wordsOf(parts, circumstances), ...work].sort((a, b) => a.position - b.position);
}

function wordsOf(parts: readonly Json[], { isOver, isPlanApproved }: Circumstances): Step[] {
  return repliesOf(parts).map(({ after, position, text }) => {
    const planStart = PLAN_HEADING.exec(text)?.index ?? text.length;
    const happenings: Happening[] = [{ kind: 'reply', text: text.slice(0, planStart).trim() }];
    if (isOver) happenings.push({ kind: 'plan', text: text.slice(planStart), approved: isPlanApproved });
    return { id: `after ${after}`, position, happenings };
  });
}

function workOf(request: Json, parts: readonly Json[], { folder, known }: Circumstances): Step[] {
  const calls = callsOf(request);
  const callAt = pairWithCalls(parts, calls);
  const positions = new Map([...callAt].map(([position, call]) => [call, position]));
  const { edits, failures } = landedEditsOf(editGroupsOf(parts), calls, { parts, folder, known });
  const steps = edits.map(({ edit, group, call }): Step => {
    const id = group ? `edit ${group.number}` : `call ${call?.id ?? ''}`;
    const position = group?.position ?? (call && positions.get(call)) ?? parts.length;
    return { id, position, happenings: [edit], subagent: !call && group?.followsSubagent };
  });
  for (const { call, failure } of failures)
    steps.push({ id: `call ${call.id}`, position: positions.get(call) ?? parts.length, happenings: [failure] });

  parts.forEach((part, position) => {
    const id = asText(part.toolCallId) || asText(part.resolveId) || `part ${position}`;
    if (part.kind === 'thinking')
      steps.push({
        id: `thinking ${position}`,
        position,
        happenings: thinkingOf([part.value].flat().map(asText).join('')),
      });
    if (part.kind === 'questionCarousel') steps.push({ id, position, happenings: answersOf(part) });
    if (part.kind !== 'toolInvocationSerialized' || isEditTool(part)) return;
    const call = callAt.get(position);
    steps.push({ id, position, happenings: readInvocation(part, call, folder), subagent: isOfSubagent(part) });
    const { kind, prompt, result } = asObject(part.toolSpecificData);
    if (kind !== 'subagent') return;
    const end = endOfSubagent(parts, id, position);
    steps.push(
      { id, position, happenings: [{ kind: 'prompt', form: 'brief', text: asText(prompt).trim() }], subagent: true },
      { id, position: end + 0.5, happenings: [{ kind: 'reply', text: asText(result).trim() }], subagent: true },
    );
  });
  return steps;
}

/** The position of a subagent's last part. The edits that follow its last tool call do not say whose they are. */
function endOfSubagent(parts: readonly Json[], id: string, start: number): number {
  const last = parts.findLastIndex((part, at) => at === start || part.subAgentInvocationId === id);
  const nextCall = parts.findIndex((part, at) => at > last && part.kind === 'toolInvocationSerialized');
  const before = nextCall < 0 ? parts : parts.slice(0, nextCall);
  return before.findLastIndex((part, at) => at === last || part.kind === 'textEditGroup');
}
