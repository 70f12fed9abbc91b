import { CLOCK_SLACK_MS } from '../attribution/commit-times';
import { declaredName } from '../code/declared-name';
import { fingerprintOf, isDistinctive, keyOf } from '../code/fingerprint';
import { languageOf } from '../code/grammars';
import { namesFile } from '../index/edit-table';
import type { Scene } from '../quoting/scene';
import { countShared, maxBy } from '../support/collections';
import type { Conversation } from '../transcripts/conversation';
import type { Edit } from '../transcripts/session';
import { branchOf, currentTurnsOf } from '../transcripts/turns';
import { isTelling, type Contribution, type WrittenLine } from './contribution';

/** The lines of a contribution that a session's edits spell out, and the edit that stands for them. */
export interface Typing {
  scene: Scene;
  lines: WrittenLine[];
}

/** The share of the distinctive lines that must be found. Fewer are what any two functions have in common. */
const MIN_SHARE = { ownFile: 0.25, otherFile: 0.6 };
const MIN_LINES_ELSEWHERE = 3;

const knownKeys = new WeakMap<Edit, Set<number>>();

function addedKeysOf(edit: Edit): Set<number> {
  const known = knownKeys.get(edit);
  if (known) return known;
  const added = edit.hunks.flatMap(({ lines }) => lines.filter((line) => line.startsWith('+')));
  const keys = new Set(added.map((line) => keyOf(fingerprintOf(line.slice(1)))));
  knownKeys.set(edit, keys);
  return keys;
}

/** A record may hold a transcript that goes on past the commit. */
export const isInTime = (time: number, { commit }: Contribution): boolean =>
  time <= (commit?.time ?? Infinity) + CLOCK_SLACK_MS;

export function scenesBefore(conversation: Conversation, contribution: Contribution): Scene[] {
  const current = currentTurnsOf(conversation.turns);
  return conversation.turns.flatMap((turn) => {
    const turns = turn.abandoned ? branchOf(conversation.turns, turn) : current;
    const at = turns.indexOf(turn);
    return turn.steps.flatMap((edit, step) =>
      edit.kind === 'edit' && (edit.undated ?? isInTime(edit.time, contribution))
        ? [{ conversation, turns, at, step, edit }]
        : [],
    );
  });
}

/** Undefined if the session did not type enough of the lines. `name` is that of the symbol in question. */
export function typingOf(conversation: Conversation, contribution: Contribution, name?: string): Typing | undefined {
  const { path, lines } = contribution;
  const distinctive = lines.filter(isDistinctive);
  const keys = new Set((distinctive.length > 0 ? distinctive : lines.filter(isTelling)).map(keyOf));
  const sharedBy = ({ edit }: Scene): number => countShared(keys, addedKeysOf(edit));
  const scenes = scenesBefore(conversation, contribution).filter(
    ({ edit }) => languageOf(edit.path) === languageOf(path),
  );
  const own = scenes.filter((scene) => namesFile(scene.edit.path, path) && sharedBy(scene) > 0);
  // The session may have moved or renamed the file before it was committed.
  const leastElsewhere = Math.max(MIN_LINES_ELSEWHERE, keys.size * MIN_SHARE.otherFile);
  const found = scenes.filter((scene) => own.includes(scene) || sharedBy(scene) >= leastElsewhere);
  const typed = new Set(found.flatMap(({ edit }) => [...addedKeysOf(edit)]));
  if (countShared(keys, typed) < keys.size * MIN_SHARE.ownFile) return undefined;

  const declares = ({ edit }: Scene): boolean =>
    edit.hunks.some((hunk) =>
      hunk.lines.some(
        (line) =>
          line.startsWith('+') && name !== undefined && line.includes(name) && declaredName(line.slice(1)) === name,
      ),
    );
  const most = Math.max(...found.map(sharedBy));
  const first = contribution.commit?.introduced
    ? found.find((scene) => declares(scene) && sharedBy(scene) >= most * MIN_SHARE.ownFile)
    : undefined;
  const scene = first ?? maxBy(found, sharedBy);
  return scene && { scene, lines: linesAmong(lines, typed) };
}

/** Blank lines and lone brackets go with the line above. */
function linesAmong(lines: readonly WrittenLine[], typed: ReadonlySet<number>): WrittenLine[] {
  let isTyped = false;
  return lines.filter((line) => (isTyped = isTelling(line) ? typed.has(keyOf(line)) : isTyped));
}
