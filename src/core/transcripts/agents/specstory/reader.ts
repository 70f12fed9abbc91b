import { posix } from 'node:path';
import { tally } from '../../../support/collections';
import { normalizePath, pathInside } from '../../../support/recorded-path';
import { plural } from '../../../text/excerpt';
import { hashOf } from '../../../text/hash';
import type { Source } from '../../agent';
import { resolvedIn } from '../../edits/edit-paths';
import { LogBuilder } from '../../log-builder';
import type { Happening, SessionEvent, SessionLog } from '../../session';
import { blocksOf, type Block, type Speaker } from './blocks';
import { callInElement, sectionsOf, type Call } from './calls';
import { headerOf, timeIn, type Header } from './header';
import { promptOf } from './prompts';
import { ToolReader } from './tools';
import { FileFinder } from './unnamed-edits';

const EXPANSION_MS = 2000;

interface Part {
  speaker: Speaker;
  content: Call | string;
}

const textOf = (lines: readonly string[]): string =>
  lines
    .join('\n')
    .trim()
    .replace(/(?:^|\n)---$/, '')
    .trim();

function partsOf(blocks: readonly Block[], hasElements: boolean): Part[] {
  return blocks.flatMap(({ speaker, kind, lines }): Part[] => {
    if (kind === 'tool') return [{ speaker, content: callInElement(lines) }];
    const contents = speaker.isUser || hasElements ? [textOf(lines)] : sectionsOf(lines);
    return contents.filter(Boolean).map((content) => ({ speaker, content }));
  });
}

/** The project that a rendering lies in. Empty if it was saved somewhere else. */
function folderOf({ path, roots }: Source): string {
  const file = normalizePath(path);
  const root = roots.find((each) => pathInside(each, file) !== undefined);
  if (!root) return '';
  // The home folder has a .specstory too, so the name alone does not make a project.
  const project = file.slice(0, Math.max(0, file.lastIndexOf('/.specstory/')));
  return pathInside(root, project) === undefined ? root : project;
}

class RenderingReader {
  private readonly builder: LogBuilder;
  private readonly tools: ToolReader;
  private readonly finder: FileFinder;
  private readonly folder: string;
  private readonly repeats = new Map<string, number>();
  /** The files that were found for edits that name none, by the edits' keys. */
  private readonly found = new Map<number, string>();
  private turn = '';
  private command?: Speaker;
  private unplaced = 0;

  constructor(
    private readonly header: Header,
    session: string,
    private readonly source: Source,
  ) {
    // A time without a zone may be hours out. It serves to show and sort, but must not rule out a commit.
    const roughly = timeIn(source.name, 'Z') ?? timeIn(header.started, '') ?? source.modified;
    this.folder = folderOf(source);
    this.builder = new LogBuilder(header.agent, session, { modified: roughly }, { secondHand: 2 });
    this.builder.enter(this.folder).at(header.time).title(header.title);
    this.tools = new ToolReader(header.agent);
    this.finder = new FileFinder(this.folder);
  }

  read({ speaker, content }: Part, isLast: boolean): void {
    const { command } = this;
    this.command = undefined;
    this.builder.at(speaker.time);
    this.finder.hear(typeof content === 'string' ? content : content.summary);
    if (typeof content !== 'string') {
      for (const happening of this.tools.read(content, isLast)) this.addEffect(happening, speaker);
    } else if (!speaker.isUser) {
      if (!speaker.isSynthetic) this.add('reply', { kind: 'reply', text: content }, speaker);
    } else {
      const said = promptOf(this.header.agent, content, speaker.isSidechain);
      // A slash command is followed at once by the text that it stands for.
      const isAtOnce = command && (speaker.time ?? 0) - (command.time ?? 0) <= EXPANSION_MS;
      const isExpansion = isAtOnce && said?.kind === 'prompt' && said.form === 'typed';
      if (!said || isExpansion) return;
      if (said.kind === 'prompt' && said.form === 'command') this.command = speaker;
      if (said.kind === 'prompt' && !speaker.isSidechain) this.turn = this.idOf(`turn ${said.text}`);
      this.add(said.kind, said, speaker);
    }
  }

  finish(): SessionLog {
    if (this.unplaced > 0)
      this.source.report(`the file is not named, and was not found, for ${plural(this.unplaced, 'edit')}`);
    const events = this.builder.log.events.map((event) => this.resolved(event));
    return { ...this.builder.log, events };
  }

  /** Only once the events have their keys, which a copy of the file elsewhere must share. */
  private resolved(event: SessionEvent): SessionEvent {
    if (event.kind !== 'edit') return event;
    const edit = resolvedIn(this.folder, { ...event, path: this.found.get(event.key) ?? event.path });
    const { path } = edit;
    // The project's folder on the machine that ran the agent is likely to have the same name.
    const name = `/${posix.basename(this.folder)}/`;
    if (this.folder && pathInside(this.folder, path) === undefined && path.includes(name))
      this.builder.enter(path.slice(0, path.lastIndexOf(name) + name.length));
    return edit;
  }

  private addEffect(happening: Happening, speaker: Speaker): void {
    const isUnnamed = happening.kind === 'edit' && !happening.path;
    const path = isUnnamed ? this.finder.fileOf(happening) : undefined;
    const content =
      happening.kind === 'tool'
        ? `${happening.name} ${happening.detail}`
        : happening.kind === 'edit'
          ? happening.path
          : '';
    const code =
      happening.kind === 'edit' ? happening.hunks.flatMap(({ lines }) => lines.map((line) => line.trim())) : [];
    const what = `${happening.kind} ${content} ${hashOf(code.join('\n'))}`;
    if (isUnnamed && !path) {
      this.unplaced++;
      this.add(what, { kind: 'tool', name: 'edit_file', detail: '' }, speaker);
      return;
    }
    this.add(what, happening, speaker);
    const key = this.builder.log.events.at(-1)?.key;
    if (path && key !== undefined) this.found.set(key, path);
  }

  private add(what: string, happening: Happening, { isSidechain }: Speaker): void {
    this.builder.add(this.idOf(`${this.turn} ${isSidechain} ${what}`), happening, { subagent: isSidechain });
  }

  /** From content rather than position, because going back to a checkpoint puts other turns in the same places. */
  private idOf(what: string): string {
    const nth = tally(this.repeats, what);
    return hashOf(what, String(nth)).toString(36);
  }
}

export function readRendering(text: string, source: Source): SessionLog[] {
  const header = headerOf(text);
  const blocks = blocksOf(text, header.time);
  const hasElements =
    /^\s*<!-- Generated by SpecStory, Markdown v2\.[1-9]/.test(text) || blocks.some(({ kind }) => kind === 'tool');
  const parts = partsOf(blocks, hasElements);
  const opening = parts.find(({ speaker }) => speaker.isUser)?.content;
  // The title and the file's name change as a chat goes on.
  const derived = hashOf(header.started, typeof opening === 'string' ? opening.normalize().replace(/\s+/g, ' ') : '');
  const reader = new RenderingReader(header, header.session ?? derived.toString(16).padStart(14, '0'), source);
  parts.forEach((part, at) => reader.read(part, at === parts.length - 1));
  return [reader.finish()];
}
