import type { TurnDetail } from '../../src/core/sessions/timeline';
import { momentOf } from '../../src/core/text/dates';
import { clip, plural, unwrapped } from '../../src/core/text/excerpt';
import { labelOfSupplement } from '../../src/core/transcripts/turns';
import type { FoundHit, Preview } from '../protocol';
import { actionButton, element, folded, linkButton, type Child } from '../shared/dom';
import { markdownView } from '../shared/markdown';
import { markWords } from './marking';
import { open } from './results';

const OPEN: Record<FoundHit['kind'], string> = {
  turn: 'Open conversation',
  note: 'Open note',
  symbol: 'Go to code',
  commit: 'Show diff',
};
const NEIGHBOUR = { prompt: 240, reply: 320 };
const MAX_TEXT = 20_000;
const MAX_FILES = 12;

const prose = (text: string, limit = MAX_TEXT): Child => text && markdownView('reply', clip(text, limit), []);

function fileList(files: readonly string[]): Child {
  const rest = files.length > MAX_FILES ? ` and ${files.length - MAX_FILES} more` : '';
  return (
    files.length > 0 &&
    element(
      'p',
      'files quiet',
      `${plural(files.length, 'file')} changed: ${files.slice(0, MAX_FILES).join(', ')}${rest}`,
    )
  );
}

/** The hit's turn shows all that was said, and its neighbours only how they began and ended. */
function turnView(
  hit: FoundHit,
  { number, time, prompt, form, steps, supplements, files, abandoned }: TurnDetail,
): HTMLElement {
  const isHit = number === hit.turn;
  const said = steps.flatMap((step) => (step.kind === 'reply' || step.kind === 'plan' ? [step.text] : []));
  const asked = clip(prompt, isHit ? MAX_TEXT : NEIGHBOUR.prompt);
  return element(
    'section',
    isHit ? 'turn matched' : 'turn neighbour',
    element(
      'h3',
      'quiet',
      linkButton(`Turn ${number}`, () => open(hit, number)),
      ` · ${momentOf(time)}${abandoned ? ' · abandoned' : ''}`,
    ),
    asked && (form === 'plan' && isHit ? markdownView('prompt', asked, []) : element('div', 'prompt typed', asked)),
    ...(isHit ? said.map((text) => prose(text)) : [prose(said.at(-1) ?? '', NEIGHBOUR.reply)]),
    ...(isHit ? supplements : []).map(
      (each) =>
        each.text &&
        each.kind !== 'task' &&
        folded('quiet', [labelOfSupplement(each)], () => [element('div', '', prose(each.text))]),
    ),
    isHit && fileList(files),
  );
}

const labelled = (label: string, content: Child): Child =>
  content && element('section', '', element('h3', 'quiet', label), content);

function bodyOf(hit: FoundHit, preview: Preview): Child[] {
  switch (preview.kind) {
    case 'turn':
    case 'session':
      return preview.conversation.map((turn) => turnView(hit, turn));
    case 'note': {
      const { why, how, rejected, tags, stale } = preview.note;
      return [
        stale && element('p', 'caution', 'The code has changed since this note.'),
        labelled('Why', prose(why)),
        labelled('How', prose(how)),
        ...rejected.map(({ option, reason }) => labelled('Rejected', element('p', '', `${option}: ${reason}`))),
        labelled('Tags', tags.join(', ')),
      ];
    }
    case 'commit':
      return [preview.body && element('div', 'typed', unwrapped(preview.body)), fileList(preview.files)];
    case 'symbol':
      return [
        element('pre', '', element('code', '', hit.snippet)),
        ...preview.rows.map(({ label, text, isQuote }) =>
          labelled(label, element('p', '', isQuote ? `“${text}”` : text)),
        ),
        element('p', 'quiet', preview.byline),
      ];
    case 'failed':
      return [element('p', 'quiet', `There is no preview. ${preview.message}`)];
  }
}

/** The selected hit in its context, scrolled to what matched. */
export class PreviewPane {
  readonly view = Object.assign(element('aside', 'preview'), { ariaLabel: 'Preview', tabIndex: 0 });
  private shown = '';

  get isVisible(): boolean {
    return this.view.offsetParent !== null;
  }

  clear(): void {
    this.shown = '';
    this.view.replaceChildren();
  }

  show(hit: FoundHit, preview: Preview): void {
    // A search that runs again because an agent wrote something must not take the reader's place away.
    const content = JSON.stringify([hit.id, hit.snippet, hit.highlights, preview]);
    if (content === this.shown) return;
    this.shown = content;
    const heading = element('div', '', element('h2', '', hit.title), element('div', 'quiet', hit.origin));
    const header = element(
      'div',
      'top',
      heading,
      actionButton(OPEN[hit.kind], () => open(hit)),
    );
    const body = element('div', 'content', ...bodyOf(hit, preview));
    this.view.replaceChildren(header, body);
    const turn = body.querySelector<HTMLElement>('.matched');
    const place = markWords(turn ?? body, hit);
    const topOf = (node: Element): number => node.getBoundingClientRect().top - body.getBoundingClientRect().top;
    const room = this.view.clientHeight - header.offsetHeight;
    const target = place ?? turn;
    this.view.scrollTop = target && topOf(target) > room * 0.7 ? topOf(target) - room * 0.3 : 0;
  }
}
