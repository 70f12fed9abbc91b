import type { CardRow } from '../../src/core/evidence/rows';
import { momentOf } from '../../src/core/text/dates';
import type { HistoryContent, HistoryEntry, ReadingPage } from '../protocol';
import { diffSize, diffView, lengthOf } from '../shared/diff';
import { element, folded, linkButton } from '../shared/dom';
import { listen, post } from '../shared/editor';
import './history.css';

const MAX_OPEN_DIFF = 60;
const OPEN_PASSAGES = 8;

function rowView({ label, text, isQuote, remark, note, source }: CardRow): HTMLElement {
  const open = note
    ? ({ type: 'openNote', note: note.id } as const)
    : source && ({ type: 'openSource', source } as const);
  const name = open ? linkButton(label, () => post(open)) : label;
  return element(
    'p',
    'row',
    label && element('b', '', name),
    isQuote ? `“${text}”` : text,
    remark && element('i', 'quiet', ` ${remark}`),
  );
}

function entryView(
  { type, time, heading, by, rows, path, hunks, conversations }: HistoryEntry,
  currentPath: string,
): HTMLElement {
  const facts = [by, momentOf(time), path && path !== currentPath && `in ${path}`].filter(Boolean).join(' · ');
  const links = conversations.flatMap((link) => [
    ' · ',
    linkButton('Open conversation', () => post({ type: 'openConversation', link })),
  ]);
  // A commit's diff only repeats that of the sessions behind it.
  const isOpen = lengthOf(hunks) <= MAX_OPEN_DIFF && (type !== 'commit' || conversations.length === 0);
  return element(
    'li',
    `entry ${type}`,
    element('h2', '', heading, element('span', 'quiet', ` · ${facts}`, ...links)),
    ...rows.map(rowView),
    hunks.length > 0 &&
      folded('', [element('span', 'quiet', 'Diff'), diffSize(hunks)], () => [diffView(hunks)], isOpen),
  );
}

function explanationView({ explanation: [said, ...citations], link }: HistoryContent): HTMLElement | undefined {
  const keep = linkButton('Keep as a note', () => post({ type: 'keepExplanation', link }));
  return (
    said &&
    element('section', 'explanation', rowView(said), element('div', 'passages', ...citations.map(rowView)), keep)
  );
}

function evidenceView({ evidence, explanation, showsEvidence }: HistoryContent): HTMLElement | false {
  const rest = evidence.slice(OPEN_PASSAGES);
  const build = (): Node[] => [
    element(
      'div',
      'passages',
      ...evidence.slice(0, OPEN_PASSAGES).map(rowView),
      rest.length > 0 && folded('', [element('span', 'quiet', `${rest.length} less likely`)], () => rest.map(rowView)),
    ),
  ];
  const summary = [
    element('b', '', 'Evidence'),
    element('span', 'quiet', ' · passages that may tell why, the likeliest first'),
  ];
  return evidence.length > 0 && folded('evidence', summary, build, showsEvidence && explanation.length === 0);
}

listen<ReadingPage<HistoryContent>>((content) => {
  const { title, path, start, end, entries } = content;
  const code = linkButton(`${path}:${start}–${end}`, () =>
    post({ type: 'openCode', link: { path, lines: { start, end } } }),
  );
  const list = element('ol', 'history', ...entries.map((entry) => entryView(entry, path)));
  const nothing = element('p', 'quiet', 'No note, transcript or commit explains this yet.');
  document.body.replaceChildren(
    element('header', '', element('h1', '', `History of ${title}`), code),
    element('main', '', explanationView(content), evidenceView(content), entries.length > 0 ? list : nothing),
  );
  window.scrollTo(0, 0);
});
