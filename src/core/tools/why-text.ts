import { MAX_QUOTE, type CardRow } from '../evidence/rows';
import { sourceIdOf } from '../evidence/quotation';
import { plural } from '../text/excerpt';
import { targetTextOf, type Why } from '../why/answers';
import { noteRow, relianceRow } from '../why/note-rows';

/** Beyond these, `history` has the notes. */
const MAX_NOTES = 12;

/** Users' words stand as JSON strings, so that none can pass for a line of Backstory's own. */
function lineOf({ label, text, remark, note, source }: CardRow): string {
  const id = note?.id ?? (source?.id && sourceIdOf(source.id));
  const about = [remark, id].filter(Boolean).join('; ');
  return `${label}: ${JSON.stringify(text)}${about && ` (${about.replace(/\s+/g, ' ')})`}`;
}

/** The card, for an agent. It has room for the notes that a hover only counts, as one of them may be a constraint. */
export function whyText(why: Why & { replacedChanges: number }): string {
  const { notes, reliedOnBy, card, changes, replacedChanges, commits } = why;
  const noted = [
    ...notes.map((note) => noteRow(note, MAX_QUOTE)),
    ...reliedOnBy.map((link) => relianceRow(link, MAX_QUOTE)),
  ];
  const quoted = card?.rows.filter(({ note, hidden }) => !note && !hidden) ?? [];
  const more = [
    noted.length > MAX_NOTES && plural(noted.length - MAX_NOTES, 'more note'),
    changes.length > 0 && `${plural(changes.length, 'later change')} with lines in today's code`,
    replacedChanges > 0 && `${plural(replacedChanges, 'change')} with none left`,
    commits.length > 0 && plural(commits.length, 'commit'),
  ].filter(Boolean);
  return [
    targetTextOf(why, false),
    ...[...noted.slice(0, MAX_NOTES), ...quoted].map(lineOf),
    card ? card.byline : 'No note, transcript or commit explains this.',
    more.length > 0 && `\`history\` has ${more.join(', ')}. \`show\` opens the ids above.`,
  ]
    .filter(Boolean)
    .join('\n');
}
