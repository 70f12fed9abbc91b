import type { TurnDetail } from '../../src/core/sessions/timeline';
import { momentOf } from '../../src/core/text/dates';
import { plural } from '../../src/core/text/excerpt';
import type { Edit } from '../../src/core/transcripts/session';
import { entriesOf } from '../../src/core/transcripts/turns';
import type { ConversationContent, MoreTurns, ReadingPage } from '../protocol';
import { element, folded, linkButton } from '../shared/dom';
import { listen, post } from '../shared/editor';
import { markdownView } from '../shared/markdown';
import './conversation.css';
import { offerToKeepSelections } from './keep';
import { markQuotation } from './quotation';
import { Rest } from './rest';
import { isShort, stepViews } from './steps';

const FORMS: Partial<Record<TurnDetail['form'], string>> = {
  queued: 'typed while the agent worked',
  plan: 'a plan from an earlier session',
  brief: 'a brief from another agent',
  none: 'the record begins after the prompt',
};

/** In a longer conversation, only the diffs of the turn in question show from the start. */
const MAX_TURNS_WITH_DIFFS = 30;

/** A prompt of this size may scroll in its box, and the keyboard must be able to reach it. */
const SCROLLS_FROM = { length: 400, lines: 8 };

function turnView(turn: TurnDetail, { session, files, focus, turns }: ConversationContent): HTMLElement {
  const { number, time, form, prompt, attachments, abandoned } = turn;
  if (form === 'unshared') return element('div', 'unshared quiet', 'Turns that were not shared');
  const isFocus = number === focus.turn;
  const showsDiff = (edit: Edit): boolean =>
    (isFocus && edit.path === focus.path) || (isShort(edit) && (isFocus || turns <= MAX_TURNS_WITH_DIFFS));
  const heading = element(
    'h2',
    'quiet',
    [`Turn ${number}`, momentOf(time), FORMS[form], abandoned && 'abandoned'].filter(Boolean).join(' · '),
  );
  heading.append(
    ' · ',
    linkButton('Keep as a note', () => post({ type: 'keep', passage: { session, turn: number } })),
  );
  const asked = form === 'plan' ? markdownView('prompt', prompt, files) : element('div', 'prompt typed', prompt);
  if (prompt.length > SCROLLS_FROM.length || prompt.split('\n').length > SCROLLS_FROM.lines) asked.tabIndex = 0;
  const section = element(
    'section',
    ['turn', isFocus && 'focus', abandoned && 'abandoned'].filter(Boolean).join(' '),
    heading,
    prompt && asked,
    attachments && element('div', 'attached quiet', `Attached: ${attachments.join(', ')}`),
    ...stepViews(entriesOf(turn), { files, showsDiff }),
  );
  if (isFocus) section.tabIndex = -1;
  section.id = `turn-${number}`;
  section.dataset.turn = String(number);
  return section;
}

function headerOf({ title, agentName, started, turns, branch, continues, files }: ConversationContent): HTMLElement {
  const facts = [agentName, momentOf(started), plural(turns, 'turn'), branch].filter(Boolean).join(' · ');
  const parent =
    continues &&
    linkButton('Continues an earlier session', () => post({ type: 'openConversation', link: { session: continues } }));
  const fileLinks = (): Node[] =>
    files.map((path) =>
      element(
        'div',
        'file',
        linkButton(path, () => post({ type: 'openCode', link: { path } })),
      ),
    );
  const changed = files.length > 0 && folded('quiet', [`${plural(files.length, 'file')} changed`], fileLinks);
  return element('header', '', element('h1', '', title), element('div', 'quiet', facts), parent, changed);
}

let shownSession = '';
let rest: Rest | undefined;
offerToKeepSelections(() => shownSession);

listen<ReadingPage<ConversationContent | MoreTurns>>((content) => {
  if ('more' in content) return rest?.take(content);
  shownSession = content.session;
  const viewOf = (turn: TurnDetail): HTMLElement => turnView(turn, content);
  const list = element('main', '', ...content.conversation.map(viewOf));
  document.body.replaceChildren(headerOf(content), list);
  rest = new Rest(content, list, viewOf);
  const turn = document.querySelector<HTMLElement>('.focus');
  const edit = [...(turn?.querySelectorAll<HTMLElement>('.edit') ?? [])].find(
    ({ dataset }) => dataset.path === content.focus.path,
  );
  edit?.classList.add('wanted');
  const mark = turn && content.focus.quote ? markQuotation(turn, content.focus.quote) : undefined;
  if (mark) mark.scrollIntoView({ block: 'center' });
  else if (turn) turn.scrollIntoView();
  else window.scrollTo(0, 0);
  // Tab then goes on from this turn.
  if (document.hasFocus()) turn?.focus({ preventScroll: true });
  if (edit && edit.getBoundingClientRect().top > window.innerHeight) {
    turn?.querySelector('h2')?.append(
      ' · ',
      linkButton('Go to the edit', () => edit.scrollIntoView({ block: 'center' })),
    );
  }
});
