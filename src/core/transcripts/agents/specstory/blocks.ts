import { closes, fenceOf } from './fences';
import { timeIn } from './header';

export interface Speaker {
  isUser: boolean;
  isSidechain: boolean;
  /** Claude Code's notices, such as errors of the service, pose as replies. */
  isSynthetic: boolean;
  time?: number;
}

/** A stretch of a turn: text, or one `tool-use` element. */
export interface Block {
  speaker: Speaker;
  kind: 'text' | 'tool';
  lines: string[];
}

/** Early versions leave out the name where the agent goes on. */
const MARKER = /^_\*\*(User|Agent|Assistant|)( - sidechain)?(?: \((.{0,200})\))?\*\*_\s*$/;
const TOOL_START = '<tool-use data-tool-';
const TOOL_END = /^(?:<tool-use .*)?(?:<\/details>)?<\/tool-use>\s*$/;
const THOUGHT_END = '</think>';
const CLOCK_SLACK_MS = 60_000;
/** How many quoted ends of elements are passed over in search of the real one. */
const MAX_QUOTED_ENDS = 200;

function speakerOf(line = ''): Speaker | undefined {
  const [marker, role, sidechain, details = ''] = (line.startsWith('_**') && MARKER.exec(line)) || [];
  if (marker === undefined) return undefined;
  const isSynthetic = details.startsWith('<synthetic>');
  return { isUser: role === 'User', isSidechain: sidechain !== undefined, isSynthetic, time: timeIn(details) };
}

/** Output and pasted text are not escaped, and may quote another rendering. Its turns are mostly known by their times. */
class BlockScanner {
  private speaker?: Speaker;
  /** For each line, the next that is a fence. */
  private readonly nextFence: (string | undefined)[] = [];

  constructor(
    private readonly lines: readonly string[],
    private readonly started = 0,
  ) {
    this.nextFence.length = lines.length;
    for (let at = lines.length - 2; at >= 0; at--)
      this.nextFence[at] = fenceOf(lines[at + 1]) ? lines[at + 1] : this.nextFence[at + 1];
  }

  scan(): Block[] {
    const blocks: Block[] = [];
    let fence: string | undefined;
    const open = (speaker: Speaker): void => void blocks.push({ speaker, kind: 'text', lines: [] });
    for (let at = 0; at < this.lines.length; at++) {
      const line = this.lines[at] ?? '';
      const speaker = speakerOf(line);
      const agent = this.speaker?.isUser === false && !fence ? this.speaker : undefined;
      if (speaker && this.isTurn(speaker, at, fence)) {
        open((this.speaker = speaker));
        fence = undefined;
      } else if (agent && line.startsWith(TOOL_START)) {
        const end = this.endOfTool(at);
        if (end === undefined) break;
        blocks.push({ speaker: agent, kind: 'tool', lines: this.lines.slice(at, end + 1) });
        open(agent);
        at = end;
      } else if (agent && line.startsWith('<think>')) {
        at = this.endOfThought(at);
        const last = this.lines[at] ?? '';
        if (last.includes(THOUGHT_END))
          blocks.at(-1)?.lines.push(last.slice(last.lastIndexOf(THOUGHT_END) + THOUGHT_END.length));
      } else {
        fence = fence ? (closes(fence, line) ? undefined : fence) : fenceOf(line);
        if (!line.startsWith('<!-- message-id: ')) blocks.at(-1)?.lines.push(line);
      }
    }
    return blocks;
  }

  private isTurn({ time }: Speaker, at: number, fence: string | undefined): boolean {
    if (!this.speaker) return true;
    if (this.lines[at - 1]?.trim()) return false;
    if (time !== undefined)
      return time >= (fence ? (this.speaker.time ?? this.started) : this.started - CLOCK_SLACK_MS);
    // People and models leave fences open.
    return !fence || this.lines[at] === '_****_' || !closes(fence, this.nextFence[at]);
  }

  private endOfThought(start: number): number {
    const isFolded = this.lines[start]?.startsWith('<think><details>');
    let depth = 0;
    for (let at = start; at < this.lines.length; at++) {
      const line = this.lines[at] ?? '';
      if (line.startsWith('<think>')) depth++;
      const isEnd = isFolded
        ? line.includes(`</details>${THOUGHT_END}`) && !line.includes(`${THOUGHT_END}\``)
        : line.includes(THOUGHT_END);
      if (isEnd && --depth <= 0) return at;
      // A thought that was interrupted is never closed.
      if (speakerOf(this.lines[at + 1]) && this.isTurnAfterThought(at + 1)) return at;
    }
    return this.lines.length;
  }

  private isTurnAfterThought(at: number): boolean {
    const time = speakerOf(this.lines[at])?.time;
    return time === undefined ? this.lines[at - 2] === '---' : time >= (this.speaker?.time ?? this.started);
  }

  /** Undefined if the file breaks off inside the element. */
  private endOfTool(start: number): number | undefined {
    const ends: number[] = [];
    let depth = 0;
    let earliest = this.started - CLOCK_SLACK_MS;
    for (let at = start; at < this.lines.length && ends.length < MAX_QUOTED_ENDS; at++) {
      const line = this.lines[at] ?? '';
      if (line.startsWith(TOOL_START)) depth++;
      if (depth > 1) earliest = this.speaker?.time ?? earliest;
      if (!TOOL_END.test(line)) continue;
      ends.push(at);
      depth--;
      const [next, afterNext] = this.lines.slice(at + 1, at + 6).filter((each) => each.trim() && each !== '---');
      const time = speakerOf(next)?.time;
      const endsOutput = fenceOf(next) !== undefined && TOOL_END.test(afterNext ?? '');
      const isReal = time === undefined ? next === undefined || (depth <= 0 && !endsOutput) : time >= earliest;
      if (isReal) return this.pastStrayResult(at);
    }
    return ends[0];
  }

  /** Some versions close a to-do list's element before its result. */
  private pastStrayResult(end: number): number {
    if (this.lines[end + 1] !== '```') return end;
    const length = this.lines.slice(end + 2, end + 12).indexOf('```');
    return length < 0 ? end : end + 2 + length;
  }
}

export const blocksOf = (text: string, started?: number): Block[] => new BlockScanner(text.split('\n'), started).scan();
