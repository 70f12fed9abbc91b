import type * as vscode from 'vscode';
import type { ReadingPage } from '../../../webview/protocol';
import { follow, linkToSource } from '../common/links';
import { Page } from './page';

const EXPECT_AFTER_MS = 40;

type Wanted = Extract<ReadingPage<unknown>['fromPage'], { type: 'more' }>;

/** A page that shows one thing at a time, beside the code, and links back to code and conversations. */
export class Reader<Content> {
  private readonly page: Page<ReadingPage<Content>>;
  private shown?: { root: string; content: Content };

  /** `more` fetches a part that did not come with the content. */
  constructor(extensionUri: vscode.Uri, name: string, more?: (root: string, wanted: Wanted) => Promise<Content>) {
    this.page = new Page(extensionUri, name, async (message) => {
      if (!this.shown) return;
      const { root, content } = this.shown;
      if (message.type === 'ready') this.page.post(content);
      else if (message.type === 'more') await more?.(root, message).then((part) => this.page.post(part));
      else if (message.type === 'openCode') await follow('backstory.openCode', { ...message.link, root });
      else if (message.type === 'openNote') await follow('backstory.openNote', { note: message.note, root });
      else if (message.type === 'openSource') await follow(...linkToSource(message.source, root));
      else if (message.type === 'keepExplanation') await follow('backstory.explain.keep', { ...message.link, root });
      else if (message.type === 'keep') await follow('backstory.notes.keep', { ...message.passage, root });
      else await follow('backstory.openConversation', { ...message.link, root });
    });
  }

  /** Lets the page load while its content is being fetched, if that takes a while. */
  async expect<T>(fetching: Promise<T>): Promise<T> {
    const timer = setTimeout(() => {
      if (this.page.isOpen) return;
      this.shown = undefined;
      this.page.showBesideCode('Loading…');
    }, EXPECT_AFTER_MS);
    try {
      return await fetching;
    } catch (error) {
      if (!this.shown) this.page.dispose();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  show(root: string, title: string, content: Content): void {
    this.shown = { root, content };
    this.page.post(content);
    this.page.showBesideCode(title);
  }

  dispose(): void {
    this.page.dispose();
  }
}
