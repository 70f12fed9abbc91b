import type { IndexedEdit } from '../index/edit-table';
import type { Index } from '../index/index';
import type { Store } from '../store/store';
import type { Conversation, Turn } from '../transcripts/conversation';
import type { Edit, Hunk } from '../transcripts/session';
import { branchOf, currentTurnsOf } from '../transcripts/turns';
import { accountOf, type Account } from './account';
import type { Message } from './repository-sources';
import { Focus, type FocusFacts } from '../quoting/focus';
import type { AskedFrom, Request } from '../quoting/request';
import { narrationOf, requestIn, type Scene } from '../quoting/scene';

/** Who made an edit, and at whose request. */
export interface Provenance {
  session: string;
  agent: string;
  /** The teammate whose session it is. */
  owner?: string;
  turn: number;
  /** The user took the turn back, but its edit stayed. */
  abandoned?: true;
  time: string;
  /** Null where the record of the session begins after the request. */
  asked: string | null;
  askedFrom: AskedFrom | null;
  /** What the user typed, where `asked` is the proposal, plan or earlier request that it refers to. */
  said?: string;
}

export interface EditAccount extends Provenance, Omit<Account, 'request'> {
  /** What the file was called then. */
  path: string;
}

/** Who made an edit, and in which file. */
export type Writer = Omit<Provenance, 'asked' | 'askedFrom' | 'said'> & { path: string };

interface EarlierTurns {
  session?: string;
  turns: Turn[];
}

const TEAMMATE_START_MS = 5 * 60_000;
const MAX_LEADS = 10;

/** Reads the conversation around an edit. */
export class EditReader {
  constructor(
    private readonly store: Store,
    private readonly index: Index,
  ) {}

  provenanceOf(edit: IndexedEdit): Provenance | undefined {
    const scene = this.sceneOf(edit);
    if (!scene) return undefined;
    const code = linesOf(scene.edit)
      .flatMap(({ text }) => (text.startsWith('+') ? [text] : []))
      .join('\n');
    return provenance(
      edit,
      scene,
      requestIn(scene, new Focus({ path: edit.path, code, narration: narrationOf(scene) })),
    );
  }

  writerOf(edit: IndexedEdit): Writer | undefined {
    const scene = this.sceneOf(edit);
    return scene && { ...provenance(edit, scene, undefined), path: edit.path };
  }

  /** `positions` are the edit's lines that matter. */
  accountOf(
    edit: IndexedEdit,
    positions: readonly number[],
    symbol: Pick<FocusFacts, 'names' | 'owner'>,
    commit?: Message,
  ): EditAccount | undefined {
    const scene = this.sceneOf(edit);
    if (!scene) return undefined;
    const facts = { path: edit.path, code: codeAt(linesOf(scene.edit), positions), ...symbol };
    const { request, ...account } = accountOf(scene, facts, commit, (topic) => this.index.texts.rarityOf(topic));
    return { ...provenance(edit, scene, request), path: edit.path, ...account };
  }

  /** The part of an edit around some of its lines. */
  hunksOf(edit: IndexedEdit, positions: readonly number[], context = 2): Hunk[] {
    const scene = this.sceneOf(edit);
    const lines = scene ? linesOf(scene.edit) : [];
    const wanted = new Set(
      positions.flatMap((at) => Array.from({ length: 2 * context + 1 }, (_, step) => at - context + step)),
    );
    const hunks: Hunk[] = [];
    lines.forEach(({ text, isDivider }, at) => {
      if (!wanted.has(at) || isDivider) return;
      if (!wanted.has(at - 1) || (lines[at - 1]?.isDivider ?? true)) hunks.push({ lines: [] });
      hunks.at(-1)?.lines.push(text);
    });
    return hunks;
  }

  sceneOf({ session, turn, key }: IndexedEdit): Scene | undefined {
    const row = this.index.sessions.get(session);
    const conversation = row && this.store.sessions.conversationOf(row);
    const own = conversation?.turns[turn - 1];
    const steps = own?.steps ?? [];
    const step = steps.findIndex((each) => each.key === key);
    const edit = steps[step];
    if (!conversation || !own || edit?.kind !== 'edit') return undefined;
    const before = this.turnsBefore(conversation);
    const turns = [...before.turns, ...branchOf(conversation.turns, own)];
    const sessionOf = (each: Turn): string | undefined => (before.turns.includes(each) ? before.session : undefined);
    return { conversation, turns, at: turns.lastIndexOf(own), step, edit, sessionOf };
  }

  /** The turns of the session that this one continues, or of the one whose agent started it. */
  private turnsBefore(conversation: Conversation): EarlierTurns {
    const { continues, started } = conversation;
    const parent = continues === undefined ? undefined : this.index.sessions.named(continues);
    const turns = parent && this.store.sessions.conversationOf(parent)?.turns.filter(({ time }) => time <= started);
    return turns ? { session: continues, turns: currentTurnsOf(turns) } : this.turnsOfLead(conversation);
  }

  /** A member of an agent team may have a session of its own, which begins with the brief that the lead's session gave. */
  private turnsOfLead({ agent, session, started, turns: [first] }: Conversation): EarlierTurns {
    if (first?.form !== 'brief') return { turns: [] };
    const running = this.index.sessions
      .all()
      .filter(
        (row) =>
          row.agent === agent &&
          row.session !== session &&
          row.started < started &&
          row.ended > started - TEAMMATE_START_MS,
      );
    for (const row of running.slice(-MAX_LEADS)) {
      const turns = this.store.sessions.conversationOf(row)?.turns ?? [];
      const giver = turns.findLast(
        ({ time, steps }) =>
          time <= started && steps.some((step) => step.kind === 'prompt' && step.text === first.prompt),
      );
      if (giver)
        return { session: row.session, turns: branchOf(turns, giver).filter(({ number }) => number <= giver.number) };
    }
    return { turns: [] };
  }
}

/** Some lines of an edit, with the comment above the first. */
function codeAt(lines: readonly { text: string }[], positions: readonly number[]): string {
  let start = positions[0] ?? 0;
  while (/^\+\s*(?:\/\/|\/?\*|#|@)/.test(lines[start - 1]?.text ?? '')) start--;
  return [...lines.slice(start, positions[0]), ...positions.flatMap((at) => lines[at] ?? [])]
    .map(({ text }) => text)
    .join('\n');
}

/** In the order that the index numbers them. */
function linesOf({ hunks }: Edit): { text: string; isDivider: boolean }[] {
  return hunks.flatMap(({ lines }) => [
    ...lines.map((text) => ({ text, isDivider: false })),
    { text: '', isDivider: true },
  ]);
}

function provenance(
  { turn, time }: IndexedEdit,
  { conversation, turns, at }: Scene,
  request: Request | undefined,
): Provenance {
  const { session, agent, owner } = conversation;
  const { asked = null, askedFrom = null, said } = request ?? {};
  return {
    session,
    agent,
    ...(owner !== undefined && { owner }),
    turn,
    ...(turns[at]?.abandoned && { abandoned: true as const }),
    time: new Date(time).toISOString(),
    asked,
    askedFrom,
    said,
  };
}
