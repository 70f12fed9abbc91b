import type { TurnDetail } from '../../src/core/sessions/timeline';
import type { ConversationContent, MoreTurns } from '../protocol';
import { post } from '../shared/editor';

/** Fetches the turns that did not come with a long conversation, a batch at a time: the later ones, then the earlier. */
export class Rest {
  private first: number;
  private last: number;

  constructor(
    private readonly content: ConversationContent,
    private readonly list: HTMLElement,
    private readonly viewOf: (turn: TurnDetail) => HTMLElement,
  ) {
    this.first = content.conversation[0]?.number ?? 1;
    this.last = content.conversation.at(-1)?.number ?? content.turns;
    // The first turns are drawn before the others compete with them.
    this.askForMore(400);
  }

  take({ session, more }: MoreTurns): void {
    const [from, to] = [more[0]?.number, more.at(-1)?.number];
    if (session !== this.content.session || from === undefined || to === undefined) return;
    if (from === this.last + 1) {
      this.list.append(...more.map(this.viewOf));
      this.last = to;
    } else if (to === this.first - 1) {
      const anchor = this.list.firstElementChild;
      const top = anchor?.getBoundingClientRect().top ?? 0;
      this.list.prepend(...more.map(this.viewOf));
      window.scrollBy(0, (anchor?.getBoundingClientRect().top ?? 0) - top);
      this.first = from;
    } else return;
    this.askForMore();
  }

  private askForMore(pause = 20): void {
    const { session, turns } = this.content;
    const wanted = this.last < turns ? { after: this.last } : this.first > 1 ? { before: this.first } : undefined;
    this.list.ariaBusy = String(wanted !== undefined);
    if (wanted) setTimeout(() => post({ type: 'more', session, ...wanted }), pause);
  }
}
