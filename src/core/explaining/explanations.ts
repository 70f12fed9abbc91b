import { listFiles } from '../code/file-list';
import { namesPart, resolveTarget, type Target } from '../code/target';
import { notFoundError, storeError, usageError } from '../errors';
import { baseBranch } from '../git/commit-range';
import { MODEL_AGENTS } from '../models/agents';
import { askModel, configuredModel, installedAgents, offerOf } from '../models/model';
import type { ModelChoice, ModelControl, ModelOffer } from '../models/model';
import { noteOfExplanation } from '../notes/keep';
import type { Notes } from '../notes/notes';
import type { Recorded } from '../notes/scribe';
import type { Parts } from '../parts';
import { functionsIn } from '../reports/functions';
import { periodOf } from '../reports/period';
import { changesIn } from '../reports/recent-changes';
import { choose } from '../store/choose';
import { unique } from '../support/collections';
import { statOf } from '../support/files';
import { grouped } from '../text/excerpt';
import { targetTextOf, type Subject } from '../why/answers';
import { subjectOf } from '../why/inquirer';
import type { Basis, Explanation } from '../why/kept-explanations';
import { promptOf, type Question } from './prompt';
import { reasonToReject, verify } from './verify';

export interface ExplainRequest {
  targets: readonly Target[];
  model: ModelChoice;
  /** Asks although an explanation is kept. */
  again?: boolean;
}

export interface ExplainControl extends ModelControl {
  onProgress?: (progress: { share: number; path: string }) => void;
}

export interface Explained extends Subject, Explanation {
  /** It was kept from before, and no model was asked. */
  wasKept: boolean;
}

interface Failure {
  /** There was nothing to ask about, the model gave no answer, or nothing of its answer could be used. */
  cause: 'no-evidence' | 'model' | 'answer';
  reason: string;
}

export interface ExplainReport {
  explained: Explained[];
  failed: ({ target: string } & Failure)[];
  /** How many were not reached, because the user cancelled or the model failed. */
  left: number;
}

type ExplainParts = Pick<Parts, 'workspace' | 'store' | 'files' | 'inquirer' | 'keptExplanations'>;

interface Prepared {
  subject: Subject;
  question: Question;
  basis: Basis;
  kept?: Explanation;
}

/** Each is a call that the user may pay for. */
const MAX_FUNCTIONS = 500;

const consentKeyOf = ({ destination }: ModelOffer): string => `explain: ${destination}`;

/** Has the user's own model explain code from its evidence. This is the share of `Memory` for that. */
export class Explanations {
  constructor(
    private readonly parts: ExplainParts,
    private readonly notes: Pick<Notes, 'record'>,
  ) {}

  /** The model that the environment names, and the agents that could stand in for one. */
  models(): { configured?: ModelOffer; agents: ModelOffer[] } {
    const { env } = this.parts.workspace;
    return { configured: configuredModel(env), agents: installedAgents(env) };
  }

  /** Where nobody can be shown a list: the agent that is named, or the environment's model, or an installed agent. */
  modelToUse(agent?: string): { choice: ModelChoice; isConfigured: boolean } {
    const { configured, agents } = this.models();
    if (agent === undefined && configured) return { choice: configured.choice, isConfigured: true };
    if (agent !== undefined && !MODEL_AGENTS.some((each) => each === agent))
      throw usageError(`"${agent}" is no agent that can be asked; use ${MODEL_AGENTS.join(', ')}.`);
    const choices = agents
      .map(({ choice }) => choice)
      .filter((each) => agent === undefined || ('agent' in each && each.agent === agent));
    const choice = choices.find((each) => !this.consentQuestion(each)) ?? choices[0];
    if (choice) return { choice, isConfigured: false };
    throw usageError(
      agent === undefined
        ? 'There is no model to ask. Install Claude Code, Codex or Gemini CLI, or set BACKSTORY_MODEL_COMMAND, or BACKSTORY_MODEL_URL and BACKSTORY_MODEL.'
        : `The command line of ${agent} is not on the PATH.`,
    );
  }

  /** The question to put to the user first. Undefined if they have agreed to this destination. */
  consentQuestion(model: ModelChoice): string | undefined {
    const offer = offerOf(model);
    return this.parts.store.choices.chosen.consents[consentKeyOf(offer)]
      ? undefined
      : `To explain code, Backstory sends it, with passages from the conversations, commits and documents behind it, to ${offer.destination}. Secrets that it recognises are removed first. It sends only when you ask for an explanation.`;
  }

  agreeTo(model: ModelChoice): Promise<void> {
    const key = consentKeyOf(offerOf(model));
    return choose(this.parts, ({ consents }) => ({ consents: { ...consents, [key]: true } }));
  }

  /** Takes back every consent, and returns where they were to. */
  async revoke(): Promise<string[]> {
    const isOurs = (key: string): boolean => key.startsWith('explain: ');
    const revoked = Object.keys(this.parts.store.choices.chosen.consents).filter(isOurs);
    if (revoked.length > 0)
      await choose(this.parts, ({ consents }) => ({
        consents: Object.fromEntries(Object.entries(consents).filter(([key]) => !isOurs(key))),
      }));
    return revoked.map((key) => key.replace('explain: ', ''));
  }

  /** The functions in a folder, or those that this branch and the uncommitted work changed. Undefined for any other target. */
  async functionsOf({ target, changed }: { target?: Target; changed?: boolean }): Promise<Target[] | undefined> {
    const { workspace, store } = this.parts;
    const path = workspace.relativePath(target?.path ?? '');
    const isFolder = !(target && namesPart(target)) && statOf(workspace.absolutePath(path))?.isDirectory();
    if (!changed && !isFolder) return undefined;
    const isInScope = workspace.scopeOf([path]);
    const isWanted = (each: string): boolean => isInScope(each) && !store.choices.exclusions.excludesPath(each);
    const files = changed ? [] : await functionsIn(workspace, (await listFiles(workspace)).filter(isWanted));
    const places = changed
      ? (await this.changedFunctions()).filter((place) => isWanted(place.path))
      : files.flatMap(({ functions }) => functions.map(({ place }) => place));
    if (places.length > MAX_FUNCTIONS)
      throw usageError(
        `That is ${grouped(places.length)} functions, and one run explains at most ${MAX_FUNCTIONS}. Name a smaller folder.`,
      );
    return places.map(({ path: file, start, end }) => ({ path: file, around: { start, end } }));
  }

  /** Every word that would be sent. Nothing is, for code of which nothing is known. */
  async prompts(targets: readonly Target[]): Promise<string[]> {
    const prompts: string[] = [];
    for (const target of targets) {
      const { question } = await this.prepare(target);
      if (question.passages.length > 0) prompts.push(promptOf(question));
    }
    return prompts;
  }

  /** The explanation that is kept for the code as it is now. */
  async kept(target: Target): Promise<Explained | undefined> {
    const { subject, kept } = await this.prepare(target);
    return kept && { ...subject, ...kept, wasKept: true };
  }

  async keepAsNote(target: Target): Promise<Recorded> {
    const { kept, question } = await this.prepare(target);
    if (!kept) throw notFoundError(`There is no explanation of ${question.target} as it is now.`);
    return this.notes.record(target, noteOfExplanation(kept));
  }

  /** A model that fails ends the run, as it would fail for the rest too. What was explained before that is kept. */
  async explain({ targets, model, again }: ExplainRequest, control: ExplainControl = {}): Promise<ExplainReport> {
    const offer = offerOf(model);
    const isNamedByUser = offer.destination === configuredModel(this.parts.workspace.env)?.destination;
    if (!isNamedByUser && this.consentQuestion(model))
      throw usageError(`Nothing was sent: you have not agreed to ${offer.destination}.`);
    const report: ExplainReport = { explained: [], failed: [], left: targets.length };
    for (const [at, target] of targets.entries()) {
      if (control.signal?.aborted) break;
      const prepared = await this.prepare(target);
      const { subject, question, kept } = prepared;
      control.onProgress?.({ share: at / targets.length, path: question.target });
      const wasKept = kept !== undefined && !again;
      const outcome = wasKept ? kept : await this.ask(prepared, offer, control);
      if (!outcome) break;
      report.left--;
      if ('text' in outcome) report.explained.push({ ...subject, ...outcome, wasKept });
      else report.failed.push({ target: question.target, ...outcome });
      if (report.failed.at(-1)?.cause === 'model') break;
    }
    return report;
  }

  /** Keeps what can be verified of the model's answer. Undefined if the user cancelled. */
  private async ask(
    { subject, question, basis }: Prepared,
    offer: ModelOffer,
    control: ModelControl,
  ): Promise<Explanation | Failure | undefined> {
    const { workspace, store, keptExplanations } = this.parts;
    if (question.passages.length === 0)
      return {
        cause: 'no-evidence',
        reason: 'No transcript, commit or document speaks of this code, so nothing was sent.',
      };
    const reply = await askModel(offer, promptOf(question), workspace.env, control);
    if (!reply || 'failure' in reply) return reply && { cause: 'model', reason: reply.failure };
    const answer = (await store.choices.redactor())(reply.answer);
    const verdict = verify(answer, question);
    if (!verdict?.text) return { cause: 'answer', reason: reasonToReject(answer, verdict, offer.name) };

    const { text, citations } = verdict;
    const explanation = { text, citations, model: offer.name, time: new Date().toISOString() };
    const sessions = unique(question.passages.flatMap(({ conversation }) => conversation?.session ?? []));
    // A session may have been forgotten while the model was at work.
    await store.read((index) => {
      if (sessions.every((session) => index.sessions.named(session)))
        keptExplanations.keep(subject, { explanation, basis, sessions });
    });
    return explanation;
  }

  private async prepare(target: Target): Promise<Prepared> {
    const { files, inquirer, store, keptExplanations } = this.parts;
    const place = await resolveTarget(files, target);
    if (store.choices.exclusions.excludesPath(place.file.path))
      throw notFoundError(`${place.file.path} is excluded from Backstory, so it is not sent to a model.`);
    const [subject, redactor] = [subjectOf(place), await store.choices.redactor()];
    const { quotations, code, caller, basis } = await inquirer.evidence(place);
    const passages = quotations.map((each) => ({ ...each, text: redactor(each.text) }));
    const question = {
      target: targetTextOf(subject, place.isWholeFile),
      code: redactor(code),
      caller: caller?.symbol.qualifiedName,
      passages,
    };
    return { subject, question, basis, kept: keptExplanations.of(subject, basis) };
  }

  private async changedFunctions(): Promise<Subject[]> {
    const { workspace } = this.parts;
    if (!(await workspace.git.head()))
      throw storeError('Git cannot tell what has changed here, as there is no commit.');
    const period = await periodOf(
      workspace.git,
      (await baseBranch(workspace.git)) ? {} : { range: 'HEAD..HEAD' },
      'branch',
    );
    return [...(await changesIn(workspace, period, { withFunctions: true })).functions.keys()];
  }
}
