import type { ImportReport } from '../../../core/importing/importer';
import type { Memory } from '../../../core/memory';
import type { WorkspaceOptions } from '../../../core/workspace/workspace';

export type MemoryAddress = Omit<WorkspaceOptions, 'env'>;

export interface ThreadOptions {
  /** It gives way to everything else on the machine. */
  isBackground?: boolean;
}

type Facet = 'notes' | 'briefings' | 'lessons' | 'proposals' | 'setup' | 'trust' | 'semantic' | 'team' | 'explanations';
type MethodsOf<Owner extends Facet> = {
  [Name in keyof Memory[Owner] & string as `${Owner}.${Name}`]: Memory[Owner][Name];
};

/** The methods whose arguments and results can cross between threads as they are. */
type Queries = Omit<Memory, 'watch' | 'close' | 'forAgent' | Facet> &
  MethodsOf<'notes'> &
  MethodsOf<'briefings'> &
  MethodsOf<'lessons'> &
  MethodsOf<'proposals'> &
  MethodsOf<'setup'> &
  MethodsOf<'trust'> &
  MethodsOf<'semantic'> &
  MethodsOf<'team'> &
  MethodsOf<'explanations'>;
export type Query = keyof Queries;
export type Question<Name extends Query> = Parameters<Queries[Name]>;
export type Answer<Name extends Query> = Awaited<ReturnType<Queries[Name]>>;

/** The methods that take long. Their last argument reports progress and cancels, and is made anew in the worker. */
export type Job =
  'import' | 'semantic.enable' | 'semantic.catchUp' | 'team.plan' | 'team.push' | 'team.pull' | 'explanations.explain';
export type JobArguments<Name extends Job> =
  Required<Question<Name>> extends [infer Request, unknown] ? [Request | undefined] : [];
export interface Progress {
  /** From 0 to 1. */
  share: number;
  path?: string;
}
export interface JobControl {
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
  /** Only the extension's own thread can reach the editor's models. */
  askEditorModel?: (prompt: string) => Promise<string>;
}

export interface WorkerFunctions {
  ask(address: MemoryAddress, name: Query, args: unknown[]): Promise<unknown>;
  run(address: MemoryAddress, name: Job, args: unknown[], job: number): Promise<unknown>;
  watch(address: MemoryAddress, poll: boolean, job: number): Promise<void>;
  refresh(job: number): void;
  /** Stops a job or a watch. */
  cancel(job: number): void;
  close(address: MemoryAddress): Promise<void>;
}

export interface EditorFunctions {
  progress(job: number, progress: Progress): void;
  imported(job: number, report: ImportReport, hasChanged: boolean): void;
  askEditorModel(job: number, prompt: string): Promise<string>;
  failed(job: number, message: string): void;
}
