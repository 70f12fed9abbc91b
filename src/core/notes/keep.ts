import { resolveTarget, type Target } from '../code/target';
import { notFoundError, usageError } from '../errors';
import type { Parts } from '../parts';
import { sentencesOf } from '../quoting/passages';
import { changeRows, type CardRow } from '../quoting/rows';
import { turnId } from '../sessions/ids';
import { Timeline } from '../sessions/timeline';
import { endlessPatience } from '../support/patience';
import { isAbsolutePath } from '../support/recorded-path';
import { clip, plainText } from '../text/excerpt';
import type { NewNote } from './new-note';

/** Evidence made into a note, for a person to edit and save. Its words are quoted, never paraphrased. */
export interface Keepsake {
  note: NewNote;
  /** The files that the turn changed, which the note may be about. */
  files: string[];
}

export interface Passage {
  session: string;
  turn: number;
  /** What was selected. Without it, the turn's prompt and closing reply. */
  text?: string;
}

const MAX_TITLE = 100;
const MAX_QUOTE = 4000;

/** A sentence that does not fit is followed by its rest in the note's body. */
const titleFrom = (text: string): string =>
  clip(sentencesOf(plainText(text.trim().split(/\n\s*\n/, 1)[0] ?? ''))[0] ?? '', MAX_TITLE).replace(/[.:。]$/, '');

/** Double brackets in a quotation are no links of the note's. */
export const quoted = (text: string): string =>
  clip(text.trim(), MAX_QUOTE)
    .replace(/\[\[(?=[^`\n]*$)/gm, '[\\[')
    .replace(/^/gm, '> ')
    .replace(/ +$/gm, '');

const paragraphOf = ({ label, text, remark }: CardRow): string =>
  `${label}${remark ? ` (${remark})` : ''}:\n\n${quoted(text)}`;

export async function keepsakeOfCard(
  { files, inquirer }: Pick<Parts, 'files' | 'inquirer'>,
  target: Target,
): Promise<Keepsake> {
  const place = await resolveTarget(files, target);
  const [why, card] = await Promise.all([inquirer.why(place), inquirer.card(place, endlessPatience, true)]);
  const { session, turn } = card?.conversation ?? {};
  const change = [why.origin, ...why.changes].find((each) => each?.session === session && each?.turn === turn);
  const told = change ? changeRows(change, Infinity) : [];
  const rows = told.length > 0 ? told : (card?.rows.filter(({ isQuote }) => isQuote) ?? []);
  const [first] = rows;
  if (!first)
    throw notFoundError(`No transcript or commit explains ${why.symbol ?? why.path}, so there is nothing to keep.`);
  const note = {
    kind: 'intent',
    title: titleFrom(change?.reason ?? first.text),
    why: rows.map(paragraphOf).join('\n\n'),
    turn: session === undefined || turn === undefined ? undefined : turnId(session, turn),
  };
  return { note, files: [] };
}

export async function keepsakeOfPassage({ store }: Pick<Parts, 'store'>, passage: Passage): Promise<Keepsake> {
  const { session, conversation } = await store.read((index) =>
    new Timeline(store, index).around(passage.session, passage.turn),
  );
  const turn = conversation.find(({ number }) => number === passage.turn);
  const reply = turn?.steps.findLast((step) => step.kind === 'reply' && !step.subagent);
  const parts = { Asked: turn?.prompt, Answered: reply?.kind === 'reply' ? reply.text : undefined };
  const rows = Object.entries(parts).flatMap(([label, text]) => (text ? [{ label, text, isQuote: true }] : []));
  const title = titleFrom(passage.text ?? turn?.headline ?? '');
  if (!title) throw usageError('That passage has no text to keep.');
  const why = passage.text === undefined ? rows.map(paragraphOf).join('\n\n') : quoted(passage.text);
  return {
    note: { title, why, turn: turnId(session, passage.turn) },
    files: turn?.files.filter((path) => !isAbsolutePath(path)) ?? [],
  };
}
