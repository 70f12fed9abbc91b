import type { Place } from '../code/target';
import { Focus } from '../quoting/focus';
import type { Store } from '../store/store';
import { definedIn, maxBy } from '../support/collections';
import type { Conversation, Step } from '../transcripts/conversation';
import { isTelling, standingIn, type Contribution, type WrittenLine } from './contribution';
import type { Admitted, Conversations } from './conversations';
import { likelyRequestIn, quotesBehind } from './quotes';
import type { Claim, Reader } from './reader';
import type { CodeRecord, Quotes, RecordSource } from './record';
import { typingOf, type Typing } from './typing';

/** A claim, with what its conversation adds. */
interface Finding extends Partial<Admitted> {
  claim: Claim;
  /** Undefined if it is not known which lines the session wrote. */
  lines?: WrittenLine[];
  typing?: Typing;
  isArchived: boolean;
}

const sizeOf = (lines: readonly WrittenLine[] = []): number => lines.filter(isTelling).length;

const editOf = (typing?: Typing): Step | undefined => typing?.scene.turns[typing.scene.at]?.steps[typing.scene.step];

/** One look at the records of some code: it holds each claim against the conversation behind it. */
export class Question {
  private readonly focus: Focus;
  private readonly paidFor = new Set<string>();
  /** By session. Each checkpoint holds it from its beginning, so one transcript often serves many commits. */
  private readonly opened = new Map<string, Admitted>();

  constructor(
    private readonly place: Place,
    private readonly store: Store,
    private readonly conversations: Conversations,
    /** How many bytes of transcripts it may still read. */
    private allowance: number,
  ) {
    const { file, start, end, symbol } = place;
    const code = file.lines.slice(start - 1, end).join('\n');
    this.focus = new Focus({ path: file.path, code, names: symbol && [symbol.name] });
  }

  async recordsOf(reader: Reader, contribution: Contribution): Promise<CodeRecord[]> {
    const found: Finding[] = [];
    for (const claim of await reader.claimsOn(contribution, this.place)) {
      const finding = await this.examine(claim, contribution);
      // A resumed session repeats the edits of the one before it.
      const edit = editOf(finding?.typing);
      const isCopy =
        edit && !Array.isArray(claim.covers) && found.some(({ typing }) => editOf(typing)?.key === edit.key);
      if (finding && !isCopy) found.push(finding);
    }
    const exact = found.filter(({ lines }) => sizeOf(lines) > 0);
    const shown = exact.length > 0 ? exact : found.filter(({ claim }) => claim.covers === 'file');
    const main = maxBy(exact, ({ lines }) => sizeOf(lines));
    const wroteMost = sizeOf(main?.lines) * 2 >= sizeOf(contribution.lines);
    const first = contribution.commit?.introduced && wroteMost ? main : undefined;
    const records: CodeRecord[] = [];
    for (const finding of shown)
      records.push(await this.recordOf(reader.source, finding, contribution, finding === first));
    return records;
  }

  /** Undefined if the user does not want the session. */
  private async examine(claim: Claim, contribution: Contribution): Promise<Finding | undefined> {
    if (this.conversations.isUnwanted(claim)) return undefined;
    const claimed = Array.isArray(claim.covers) ? claim.covers : undefined;
    const findingIn = (conversation: Conversation | undefined, isArchived: boolean): Finding => {
      const own = { ...contribution, lines: claimed ?? contribution.lines };
      const typing = conversation && typingOf(conversation, own, this.place.symbol?.name);
      return { claim, conversation, typing, lines: claimed ?? typing?.lines, isArchived };
    };
    const archived = findingIn(await this.conversations.archived(claim), true);
    // The archive does not say which model was at work, and the record that the session was imported from does.
    if (archived.typing && !archived.conversation?.keptBy) return archived;
    const withModels = (finding: Finding, { models }: Admitted): Finding => ({
      ...(archived.typing ? archived : finding),
      models,
    });
    const known = claimed || claim.session === undefined ? undefined : this.opened.get(claim.session);
    const again = known && findingIn(known.conversation, false);
    if (known && again?.typing) return withModels(again, known);
    for (const held of claim.transcripts) {
      if (!this.paidFor.has(held.key)) {
        if (held.bytes > this.allowance) continue;
        this.allowance -= held.bytes;
        this.paidFor.add(held.key);
      }
      const opened = await this.conversations.open(held);
      if (opened === 'unwanted') return undefined;
      if (!opened) continue;
      const isFuller = opened.conversation.ended > (known?.conversation.ended ?? 0);
      // Only a claim without lines comes with a whole transcript.
      if (claim.session !== undefined && !claimed && isFuller) this.opened.set(claim.session, opened);
      return withModels(findingIn(opened.conversation, false), opened);
    }
    return archived;
  }

  private async recordOf(
    source: RecordSource,
    finding: Finding,
    contribution: Contribution,
    introduced: boolean,
  ): Promise<CodeRecord> {
    const { claim, lines, typing, conversation, models = [], isArchived } = finding;
    const { commit, path } = contribution;
    const turn = typing?.scene.turns[typing.scene.at];
    const edit = editOf(typing);
    const edited = edit?.undated ? undefined : edit?.time;
    const entry = claim.entries.find(({ time = Infinity }) => time >= (edited ?? 0)) ?? claim.entries.at(-1);
    const recorded = Math.min(entry?.time ?? Infinity, commit?.time ?? Infinity);
    const time = edited ?? (Number.isFinite(recorded) ? recorded : 0);
    const inArchive = isArchived && conversation && turn;
    return {
      source,
      scope: lines ? 'lines' : 'file',
      agent: claim.agent ?? (conversation?.agent || null),
      model: (edited ? models.findLast((each) => each.time <= edited)?.model : undefined) ?? entry?.model ?? null,
      session: claim.session ?? null,
      time: new Date(time).toISOString(),
      commit: commit?.hash ?? null,
      path,
      lines: standingIn(lines ?? []),
      introduced,
      ...definedIn({
        id: entry?.id,
        ...(await this.quotesOf(finding, contribution)),
        summary: entry?.summary,
        conversation: inArchive ? { session: conversation.session, turn: turn.number, path } : undefined,
      }),
    };
  }

  private async quotesOf({ typing, conversation }: Finding, contribution: Contribution): Promise<Quotes> {
    const { focus, place } = this;
    if (!typing) return conversation ? likelyRequestIn(conversation, contribution, focus) : {};
    return this.store.read(
      ({ texts }) =>
        quotesBehind(typing, contribution, { symbol: place.symbol, focus, rarityOf: (topic) => texts.rarityOf(topic) }),
      true,
    );
  }
}
