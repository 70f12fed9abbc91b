import { usageError } from '../errors';
import type { Redactor } from '../privacy/own-patterns';
import { redact } from '../privacy/redact';
import { unique } from '../support/collections';
import { withLineFeeds } from '../text/decode';
import { oneLine } from '../text/excerpt';
import { NOTE_KINDS, type Alternative, type Dependency, type Note } from './note';

/** Who is writing. The person defaults to git's `user.name`. */
export interface Signature {
  author?: string;
  agent?: string;
  dryRun?: boolean;
}

export interface NewNote extends Signature {
  title: string;
  kind?: string;
  why?: string;
  how?: string;
  rejected?: Alternative[];
  dependsOn?: Dependency[];
  tags?: string[];
  /** It shows on no hover until a person confirms it. */
  proposed?: boolean;
  turn?: string;
  /** Defaults to HEAD. */
  commit?: string;
  extra?: Record<string, unknown>;
}

export type Content = Pick<Note, 'kind' | 'title' | 'why' | 'how' | 'rejected' | 'dependsOn' | 'tags'>;

const MAX_TITLE = 1000;
const MAX_DETAILS = 200_000;

export const cleanText = (text = ''): string => redact(withLineFeeds(text)).trim();
export const cleanLine = (text = ''): string => oneLine(redact(text));

/** For the user's own patterns. */
export function redactedBy(redactor: Redactor, given: NewNote): NewNote {
  const { title, why = '', how = '', rejected = [], dependsOn = [] } = given;
  checkLength(why + how);
  return {
    ...given,
    ...{ title: redactor(title), why: redactor(why), how: redactor(how) },
    rejected: rejected.map(({ option, reason }) => ({ option: redactor(option), reason: redactor(reason) })),
    dependsOn: dependsOn.map((each) => ({ ...each, assumption: redactor(each.assumption) })),
  };
}

/** What a note says, without secrets. Throws if it makes no note. */
export function contentOf(given: NewNote): Content {
  const { kind = 'decision', why, how, rejected = [], dependsOn = [], tags = [], extra } = given;
  if (!NOTE_KINDS.some((known) => known === kind))
    throw usageError(`"${kind}" is not a kind of note; use ${NOTE_KINDS.join(', ')}.`);
  if (given.title.length > MAX_TITLE)
    throw usageError(`The title is longer than ${MAX_TITLE} characters; put the rest in the note's details.`);
  checkLength(JSON.stringify([why, how, rejected, dependsOn, tags, extra]));
  const title = cleanLine(given.title);
  if (!title) throw usageError('The title is empty; say in one line what was decided.');
  if (rejected.some(({ option, reason }) => reason.trim() && !option.trim()))
    throw usageError('A rejected alternative has a reason but no name.');
  return {
    kind,
    title,
    why: cleanText(why),
    how: cleanText(how),
    rejected: rejected
      .map(({ option, reason }) => ({ option: cleanLine(option), reason: cleanText(reason) }))
      .filter(({ option }) => option),
    dependsOn: dependsOn
      .map(({ target, assumption }) => ({ target: cleanLine(target) || undefined, assumption: cleanText(assumption) }))
      .filter(({ target, assumption }) => target ?? assumption),
    tags: unique(tags.flatMap((tag) => tag.split(',')).map((tag) => cleanLine(tag).replace(/^#/, ''))).filter(Boolean),
  };
}

export function checkLength(details: string): void {
  if (details.length > MAX_DETAILS) throw usageError(`The note's details are longer than ${MAX_DETAILS} characters.`);
}

/** Changes all of a note's Markdown, and what its dependencies name. */
export function rewritten(
  content: Content,
  change: (markdown: string) => string,
  changeDependency: (dependency: Dependency) => Dependency,
): Content {
  return {
    ...content,
    ...{ title: change(content.title), why: change(content.why), how: change(content.how) },
    rejected: content.rejected.map(({ option, reason }) => ({ option: change(option), reason: change(reason) })),
    dependsOn: content.dependsOn.map((each) => changeDependency({ ...each, assumption: change(each.assumption) })),
  };
}
