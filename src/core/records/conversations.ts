import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { GitCache } from '../git/git-cache';
import { PathMapper } from '../importing/path-mapper';
import type { Store } from '../store/store';
import { toConversation, type Conversation } from '../transcripts/conversation';
import { sanitize } from '../transcripts/sanitize';
import type { SessionEvent } from '../transcripts/session';
import type { Workspace } from '../workspace/workspace';
import type { Claim, HeldTranscript, Transcript } from './reader';

export interface Admitted extends Pick<Transcript, 'models'> {
  conversation: Conversation;
}

const EVENTS_AT_ONCE = 50;

/** The conversations behind records, under the same rules as those in the archive. They are never stored. */
export class Conversations {
  private readonly admitted: GitCache<Admitted | 'unwanted' | undefined>;

  constructor(
    private readonly workspace: Workspace,
    private readonly store: Store,
  ) {
    this.admitted = new GitCache(workspace.git, 40);
  }

  /** The user forgot or excluded the session. A record may not say whose it is. */
  isUnwanted({ session }: Claim): boolean {
    return session !== undefined && this.store.choices.exclusions.excludesId(session);
  }

  archived({ session }: Claim): Promise<Conversation | undefined> {
    return this.store.read((index) => {
      const row = index.sessions.named(session);
      return row && this.store.sessions.conversationOf(row);
    }, true);
  }

  /** Redacted, and without what the user excluded. Undefined if it cannot be read. */
  open(held: HeldTranscript): Promise<Admitted | 'unwanted' | undefined> {
    const { exclusions } = this.store.choices;
    return this.admitted.get(held.key, exclusions.signature, async () => {
      const transcript = await held.read();
      if (!transcript) return undefined;
      const log = exclusions.apply(new PathMapper(this.workspace).withRelativePaths(transcript.log));
      if (!log) return 'unwanted';
      const events: SessionEvent[] = [];
      for (const event of log.events) if (events.push(sanitize(event)) % EVENTS_AT_ONCE === 0) await yieldToOthers();
      return { conversation: toConversation({ ...log, events }), models: transcript.models };
    });
  }
}
