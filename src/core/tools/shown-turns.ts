import type { TurnDetail } from '../sessions/timeline';
import { clip } from '../text/excerpt';
import { isSupplement } from '../transcripts/session';
import { entriesOf, type PlacedSupplement, type Step } from '../transcripts/turns';

const NEIGHBOUR_TEXT = 1000;
const SUPPLEMENT_TEXT = 600;

function shownStep(step: Step | PlacedSupplement): object[] {
  if (isSupplement(step)) return [{ [step.kind]: clip(step.text, SUPPLEMENT_TEXT) }];
  if (step.kind === 'tool') return step.name === 'shell' ? [{ ran: clip(step.detail, 200), error: step.error }] : [];
  if (step.kind === 'edit') return [{ edited: step.path, diff: step.hunks.flatMap(({ lines }) => lines).join('\n') }];
  if (step.kind === 'marker') return [{ marker: step.what }];
  return [{ [step.kind]: step.text, question: step.kind === 'answer' ? step.question : undefined }];
}

/** One turn with its replies, edits and commands. Of its neighbours, only what was asked and answered. */
export function shownTurns(turns: readonly TurnDetail[], wanted: number | undefined): object[] {
  return turns.map(({ id, number, time, prompt, files, abandoned, steps, supplements }) => {
    if (number === wanted)
      return { id, time, abandoned, prompt, files, steps: entriesOf({ steps, supplements }).flatMap(shownStep) };
    const [reply = ''] = steps.flatMap((step) => (step.kind === 'reply' && !step.subagent ? step.text : [])).slice(-1);
    return { id, time, abandoned, prompt: clip(prompt, NEIGHBOUR_TEXT), files, reply: clip(reply, NEIGHBOUR_TEXT) };
  });
}
