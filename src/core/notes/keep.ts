import { resolveTarget, type Target } from '../code/target';
import { notFoundError, usageError } from '../errors';
import type { Parts } from '../parts';
import { sentencesOf } from '../quoting/passages';
import type { CardRow } from '../evidence/rows';
import type { SourcePlace } from '../evidence/source';
import { turnId } from '../sessions/ids';
import { Timeline } from '../sessions/timeline';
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
  const card = await inquirer.cardWithoutNotes(place);
  const rows = card?.rows.filter(({ isQuote }) => isQuote) ?? [];
  const [first] = rows;
  if (!first)
    throw notFoundError(
      `No transcript or commit explains ${place.symbol?.qualifiedName ?? place.file.path}, so there is nothing to keep.`,
    );
  const why = rows.map(paragraphOf).join('\n\n');
  return {
    note: { kind: 'intent', title: titleFrom(first.text), why, turn: turnAmong([card]) },
    files: [],
  };
}

function turnAmong(places: readonly (SourcePlace | undefined)[]): string | undefined {
  const conversation = places.find((place) => place?.conversation)?.conversation;
  return conversation && turnId(conversation.session, conversation.turn);
}

/** The note says whose words they are, and keeps the quotations that they rest on. */
export function noteOfExplanation({
  text,
  model,
  citations,
}: {
  text: string;
  model: string;
  citations: ({ label: string; quote: string } & SourcePlace)[];
}): NewNote {
  const quotes = citations.map(({ label, quote }) => paragraphOf({ label, text: quote, isQuote: true }));
  const why = [`In the words of the model ${model}:\n\n${quoted(text)}`, ...quotes].join('\n\n');
  return { kind: 'intent', title: titleFrom(text), why, turn: turnAmong(citations) };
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
