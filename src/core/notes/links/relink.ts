import type { Ledger } from '../ledger';
import { rewritten, type Content } from '../new-note';
import type { Links } from './links';
import { targetsOf } from './mentions';
import { linksIn } from './wiki-links';

/** Links that were written against `commit`, made to name their code as it is called now. */
export async function relinked(links: Links, ledger: Ledger, content: Content, commit?: string): Promise<Content> {
  const moved = new Map<string, string>();
  for (const target of targetsOf(content)) {
    const now = (await links.follow(target, undefined, ledger))
      ? undefined
      : await links.follow(target, commit, ledger);
    if (now) moved.set(target, now.symbol === undefined ? now.path : `${now.path}#${now.symbol}`);
  }
  const mended = (markdown: string): string =>
    linksIn(markdown).reduceRight(
      (text, { target, start }) =>
        text.slice(0, start) + text.slice(start).replace(target, () => moved.get(target) ?? target),
      markdown,
    );
  return rewritten(content, mended, ({ target, assumption }) => ({
    target: target && (moved.get(target) ?? target),
    assumption,
  }));
}
