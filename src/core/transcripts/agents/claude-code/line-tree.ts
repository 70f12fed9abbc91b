import { asList, asText, type Json } from '../../../support/json';
import { hashOf } from '../../../text/hash';

/** A prompt and the lines below it, up to the next prompt. */
interface Stretch {
  /** The key of that prompt, or of the last one that was typed while the agent worked on it. */
  prompt: number;
}

/** A bookmark remembers the last lines and the places of the last prompts, as only those get new children. */
const REMEMBERED = { lines: 40, prompts: 300 };
const BEGINNING = 0;
const NO_PARENT = 'none';

/** Follows `parentUuid`, to tell which prompt each line of the main conversation descends from. */
export class LineTree {
  private readonly stretches = new Map<string, Stretch>();
  /** By the hash of a line's id, what an earlier process knew. */
  private readonly remembered: Map<number, Stretch>;
  private readonly promptParents: [line: number, Stretch][];
  private latest: Stretch;
  private line: { id: string; parent: string; stretch: Stretch };

  constructor(state: unknown) {
    const [latest, parents, lines] = asList(state);
    const byPrompt = new Map<number, Stretch>();
    const stretchOf = (key: unknown): Stretch => {
      const prompt = Number(key ?? BEGINNING);
      const stretch = byPrompt.get(prompt) ?? { prompt };
      byPrompt.set(prompt, stretch);
      return stretch;
    };
    const pairsIn = (list: unknown): [number, Stretch][] =>
      asList(list)
        .map(asList)
        .map(([line, key]) => [Number(line), stretchOf(key)]);
    this.latest = stretchOf(latest);
    this.line = { id: '', parent: '', stretch: this.latest };
    this.promptParents = pairsIn(parents);
    this.remembered = new Map([...this.promptParents, ...pairsIn(lines)]);
  }

  /** What the constructor takes. It holds only hashes. */
  state(): unknown[] {
    const lines = [...this.stretches].slice(-REMEMBERED.lines).map(([id, { prompt }]) => [hashOf(id), prompt]);
    const parents = this.promptParents.slice(-REMEMBERED.prompts).map(([line, { prompt }]) => [line, prompt]);
    return [this.latest.prompt, parents, lines];
  }

  /** False for a line that the file has had before, as some versions write a session out again when it is resumed. */
  enter({ uuid, parentUuid, logicalParentUuid }: Json): boolean {
    // A first prompt has no parent, and neither has the one that the user writes in its place.
    const parent = asText(parentUuid) || asText(logicalParentUuid) || (parentUuid === null ? NO_PARENT : '');
    const id = asText(uuid);
    const known = this.stretches.get(id);
    this.line = { id, parent, stretch: known ?? this.stretchOf(parent) ?? this.latest };
    if (id) this.stretches.set(id, this.line.stretch);
    return !known;
  }

  /** The prompt that the current line descends from, if that is not the latest. */
  get cause(): number | undefined {
    const { stretch } = this.line;
    return stretch === this.latest || stretch.prompt === BEGINNING ? undefined : stretch.prompt;
  }

  /** The current line is a prompt. Returns the prompt that the user went back to, if it does not follow the latest. */
  addPrompt(key: number): number | undefined {
    const { id, parent } = this.line;
    const before = (parent === NO_PARENT ? this.beginning : undefined) ?? this.line.stretch;
    const rewoundTo = before === this.latest ? undefined : before.prompt;
    if (parent) this.promptParents.push([hashOf(parent), before]);
    this.line.stretch = this.latest = { prompt: key };
    if (id) this.stretches.set(id, this.latest);
    return rewoundTo;
  }

  /** Such a prompt may hang from a side branch of parallel tool calls, so it does not fork the conversation. */
  addQueuedPrompt(key: number): void {
    this.latest.prompt = key;
  }

  private get beginning(): Stretch | undefined {
    return this.promptParents.find(([line]) => line === hashOf(NO_PARENT))?.[1];
  }

  private stretchOf(id: string): Stretch | undefined {
    return (
      this.stretches.get(id) ??
      (id !== NO_PARENT && this.remembered.size > 0 ? this.remembered.get(hashOf(id)) : undefined)
    );
  }
}
