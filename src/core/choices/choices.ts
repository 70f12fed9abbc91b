import { join } from 'node:path';
import * as v from 'valibot';
import { newerFormatError, storeError } from '../errors';
import { redactorFor, type Redactor } from '../privacy/own-patterns';
import { unique } from '../support/collections';
import { replaceFile, statOf, versionOf } from '../support/files';
import { asObject } from '../support/json';
import { RecentCache } from '../support/recent-cache';
import { sideJson } from '../transcripts/side-file';
import { Exclusions } from './exclusions';

export const CHOICES_FORMAT = 1;

const List = v.optional(v.array(v.string()), []);
const SettingsSchema = v.object({
  folders: List,
  disabledAgents: List,
  excludedSessions: List,
  excludedPaths: List,
  secretPatterns: List,
  /** Kinds of content that are not kept: only `thinking`, so far. */
  excludedContent: List,
});
const ChoicesSchema = v.object({
  /** Those given on the command line, and a copy of the editor's, so that each shell obeys both. */
  settings: v.optional(SettingsSchema, {}),
  editorSettings: v.optional(SettingsSchema, {}),
  /** By a session's name in the archive, the keys of its events, which a fork's transcript would bring back. */
  forgotten: v.optional(v.record(v.string(), v.array(v.number())), {}),
  /** The ids of proposed notes that the user does not want. */
  dismissed: List,
  /** The seals of held notes that the user has read and confirmed. */
  released: List,
  /** What may leave the machine, such as `chat`. A refusal is kept too, so that the user is asked once. */
  consents: v.optional(v.record(v.string(), v.boolean()), {}),
  team: v.optional(
    v.object({
      /** Sessions, by their names in the archive, that are not to be shared; and those of them that may be after all. */
      private: List,
      sharedAgain: List,
      /** For each database, how much the user has agreed to send there. */
      agreed: v.optional(v.record(v.string(), v.picklist(['changes', 'whole', 'thinking'])), {}),
    }),
    {},
  ),
});

export type Settings = v.InferOutput<typeof SettingsSchema>;
export type Chosen = v.InferOutput<typeof ChoicesSchema>;

/** What the user has decided for a workspace. No rebuild touches it. */
export class Choices {
  private readonly path: string;
  private readonly cache = new RecentCache<{ chosen: Chosen; settings: Settings; exclusions: Exclusions }>(1);

  constructor(storeFolder: string) {
    this.path = join(storeFolder, 'choices.json');
  }

  get chosen(): Chosen {
    return this.current().chosen;
  }

  /** The command line's and the editor's together. */
  get settings(): Settings {
    return this.current().settings;
  }

  get exclusions(): Exclusions {
    return this.current().exclusions;
  }

  redactor(): Promise<Redactor> {
    return redactorFor(this.settings.secretPatterns);
  }

  /** Only as the store's writer. */
  update(changes: Partial<Chosen>): void {
    replaceFile(this.path, `${JSON.stringify({ format: CHOICES_FORMAT, ...this.chosen, ...changes })}\n`, 'private');
  }

  private current(): { chosen: Chosen; settings: Settings; exclusions: Exclusions } {
    return this.cache.get('', versionOf(this.path), () => {
      const chosen = this.read();
      const both = (name: keyof Settings): string[] =>
        unique([...chosen.settings[name], ...chosen.editorSettings[name]]);
      const settings = {
        folders: both('folders'),
        disabledAgents: both('disabledAgents'),
        excludedSessions: both('excludedSessions'),
        excludedPaths: both('excludedPaths'),
        secretPatterns: both('secretPatterns'),
        excludedContent: both('excludedContent'),
      };
      return { chosen, settings, exclusions: new Exclusions(settings, chosen.forgotten) };
    });
  }

  private read(): Chosen {
    const stored = statOf(this.path) ? sideJson(this.path) : {};
    if (Number(asObject(stored).format) > CHOICES_FORMAT) throw newerFormatError(this.path);
    const parsed = v.safeParse(ChoicesSchema, stored);
    if (parsed.success) return parsed.output;
    // Going on without it would bring back what the user had forgotten or excluded.
    throw storeError(
      `${this.path} is damaged. It lists what you forgot or excluded: mend it, or delete it to start anew.`,
    );
  }
}
