import { groupBy } from '../../../support/collections';
import { asList, asObject, asText, asTime, isObject, type Json } from '../../../support/json';
import { fileKeyOf, pathOfUri } from '../../editors/uri';
import type { Happening } from '../../session';
import { SLASH_COMMAND } from '../copilot-cli/event-log';
import { metadataOf } from './calls';
import { KnownFiles } from './known-files';
import { partsOf, stepsOfResponse, type Step } from './response';

export interface DatedStep extends Step {
  time?: number;
}

const STATE = { complete: 1, cancelled: 2, failed: 3 };
const FILE_EVENT = { kept: 1, undone: 2 };
/** Early versions numbered their requests, and did so anew at every start. */
const UNIQUE_ID = /[\da-f]{8}-[\da-f]{4}/;
/** What the button under a plan sends. */
const GO_AHEAD = /^Start implementation/i;

export const promptOf = ({ message }: Json): string => (asText(message) || asText(asObject(message).text)).trim();

const wasCancelled = ({ isCanceled, modelState, result }: Json): boolean =>
  isCanceled === true ||
  asObject(modelState).value === STATE.cancelled ||
  asObject(asObject(result).errorDetails).code === 'canceled';

const hasEnded = (request: Json): boolean =>
  isObject(request.result) ||
  request.isCanceled === true ||
  Object.values(STATE).some((state) => state === asObject(request.modelState).value);

function promptStepsOf(request: Json): Step[] {
  // A press on a button, or a terminal that reports back, carries on the turn before.
  if (request.confirmation || request.isSystemInitiated === true) return [];
  const text = promptOf(request);
  const form = SLASH_COMMAND.test(text) ? 'command' : 'typed';
  return [{ id: 'prompt', position: -1, happenings: [{ kind: 'prompt', form, text }] }];
}

function markerStepsOf(request: Json): Step[] {
  const { summary, summaries } = metadataOf(request);
  const happenings: Happening[] = [];
  if (isObject(summary) || asList(summaries).length > 0) happenings.push({ kind: 'marker', what: 'compacted' });
  if (wasCancelled(request)) happenings.push({ kind: 'marker', what: 'interrupted' });
  return [{ id: 'end', position: partsOf(request).length, happenings }];
}

/** The editor takes back only what it has applied itself, so what a command wrote stays. */
const editedPathIn = (happening: Happening): string | undefined =>
  happening.kind === 'edit' && !happening.viaShell ? happening.path : undefined;

function undo(step: Step): void {
  step.happenings = step.happenings.map((happening) => {
    const detail = editedPathIn(happening);
    return detail ? { kind: 'tool', name: 'edit', detail, error: 'The user undid this edit.' } : happening;
  });
}

/** After a checkpoint was restored, the requests that followed it stay in the file until the next one is sent. */
function undoRolledBack(request: Json, steps: readonly Step[]): void {
  if (!request.shouldBeRemovedOnSend && request.isHidden !== true) return;
  const stop = asText(asObject(request.shouldBeRemovedOnSend).afterUndoStop);
  const from = stop ? partsOf(request).findIndex((part) => part.kind === 'undoStop' && part.id === stop) : -1;
  for (const step of steps) if (step.position > from) undo(step);
}

/** All that happened in a chat, in order. */
export function stepsOfChat(requests: readonly Json[], session: string, folder: string): DatedStep[] {
  const known = new KnownFiles();
  // Undo may reach further back than a file's last request, but a Keep in between is lost when the window closes.
  const undoable = new Map<string, Step[]>();
  return requests.flatMap((request, at) => {
    for (const { uri, eventKind } of asList(request.editedFileEvents).map(asObject)) {
      const path = pathOfUri(uri);
      if (eventKind === FILE_EVENT.undone) undoable.get(fileKeyOf(path))?.forEach(undo);
      if (eventKind !== FILE_EVENT.kept) known.forget(path);
      undoable.delete(fileKeyOf(path));
    }
    const next = requests[at + 1];
    const isOver = next !== undefined || hasEnded(request);
    const isPlanApproved = GO_AHEAD.test(promptOf(next ?? {}));
    const response = stepsOfResponse(request, { folder, known, isOver, isPlanApproved });
    undoRolledBack(request, response);

    const requestId = UNIQUE_ID.test(asText(request.requestId)) ? asText(request.requestId) : `${session} ${at}`;
    const started = asTime(request.timestamp);
    // Only requests have times. A millisecond a part lets edits fall in between the replies that were read before them.
    const steps = [...promptStepsOf(request), ...response, ...markerStepsOf(request)].map((step) => ({
      ...step,
      id: `${requestId} ${step.id}`,
      time: started && started + Math.ceil(step.position) + 1,
    }));
    const fileOf = ({ happenings: [first] }: Step): string => fileKeyOf((first && editedPathIn(first)) ?? '');
    for (const [file, edits] of groupBy(steps, fileOf)) if (file) undoable.set(file, edits);
    return steps;
  });
}
