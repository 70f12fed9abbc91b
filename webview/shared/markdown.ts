import MarkdownIt from 'markdown-it';
import { linksIn } from '../../src/core/notes/links/wiki-links';
import { element, linkButton } from './dom';
import { post } from './editor';

// With HTML off, all that the renderer emits is its own markup around escaped text.
const renderer = new MarkdownIt({ html: false, linkify: false, breaks: true });
renderer.validateLink = (url) => /^https?:\/\//i.test(url) || !/^[a-z][a-z\d+.-]+:(?!\d)/i.test(url);
renderer.renderer.rules.image = (tokens, at) =>
  renderer.utils.escapeHtml(`![${tokens[at]?.content ?? ''}](${String(tokens[at]?.attrGet('src') ?? '')})`);
// Alignment comes as inline styles, which the page's policy forbids.
renderer.core.ruler.push('no_styles', ({ tokens }) => {
  for (const token of tokens) if (token.type === 'th_open' || token.type === 'td_open') token.attrs = null;
});

// A rule of its own, or the underscores of `[[pkg/__init__.py]]` would be taken for emphasis.
renderer.inline.ruler.before('link', 'wiki_link', (state, isSilent) => {
  const isWanted = state.env.hasWikiLinks === true && state.src.startsWith('[[', state.pos);
  const [link] = isWanted ? linksIn(state.src.slice(state.pos, state.posMax)) : [];
  if (link?.start !== 0) return false;
  if (!isSilent) {
    state.push('wiki_link_open', 'span', 1).attrSet('data-target', link.target);
    state.push('text', '', 0).content = link.label ?? '';
    state.push('wiki_link_close', 'span', -1);
  }
  state.pos += link.end;
  return true;
});

/** The changed file that a link or a code span names, and the line. */
function placeOf(reference: string, files: readonly string[]): { path: string; line: number } | undefined {
  const [, name = '', line = '1'] = /^(.{1,500}?)(?:(?::|#L)(\d+).*)?$/.exec(reference) ?? [];
  const matches = files.filter((file) => `/${name}`.endsWith(`/${file}`) || file.endsWith(`/${name}`));
  return matches[0] !== undefined && matches.length === 1
    ? { path: matches[0], line: Math.max(1, Number(line)) }
    : undefined;
}

/** Rendered Markdown in which the files that the session changed are links to the code. `wikiLink` draws a note's links. */
export function markdownView(
  className: string,
  text: string,
  files: readonly string[],
  wikiLink?: (target: string, label?: string) => HTMLElement,
): HTMLElement {
  const view = element('div', `markdown ${className}`);
  view.innerHTML = renderer.render(text, { hasWikiLinks: wikiLink !== undefined });
  for (const node of view.querySelectorAll<HTMLElement>('[data-target]'))
    node.replaceWith(wikiLink?.(node.dataset.target ?? '', node.textContent || undefined) ?? node);
  // A wide one scrolls, which the keyboard can do only with the focus.
  for (const table of view.querySelectorAll('table')) table.tabIndex = 0;
  for (const node of view.querySelectorAll<HTMLElement>('a, :not(pre, a) > code')) {
    const href = node.getAttribute('href');
    if (href !== null && /^https?:/i.test(href)) {
      node.title = href;
      continue;
    }
    const place = placeOf(href === null ? node.textContent : renderer.normalizeLinkText(href), files);
    if (place) {
      const link = linkButton(node.textContent, () =>
        post({ type: 'openCode', link: { path: place.path, lines: { start: place.line, end: place.line } } }),
      );
      node.replaceWith(element('code', '', link));
    } else if (href !== null) {
      node.replaceWith(...node.childNodes);
    }
  }
  return view;
}
