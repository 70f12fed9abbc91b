import { runGit } from './spawning/run-git';

const FIXED_OPTIONS = [
  '--literal-pathspecs',
  '--no-pager',
  ...['core.quotepath=off', 'core.fsmonitor=false', 'log.showSignature=false', 'i18n.logOutputEncoding=UTF-8'].flatMap(
    (setting) => ['-c', setting],
  ),
];
const FIXED_ENVIRONMENT = {
  GIT_OPTIONAL_LOCKS: '0',
  GIT_TERMINAL_PROMPT: '0',
  // A partial clone would fetch what it lacks. Git from before May 2024 knows only the second way to stop that.
  GIT_NO_LAZY_FETCH: '1',
  GIT_ALLOW_PROTOCOL: 'none',
};

/** Runs git, read-only. Git only ever adds evidence, so a failure is no error: the answer is undefined. */
export class Git {
  /** How many runs have failed. An answer that was worked out while this grew may lack something, and is not kept. */
  failures = 0;

  constructor(
    private readonly root: string,
    private readonly enabled: boolean,
  ) {}

  bytes(...args: string[]): Promise<Buffer | undefined> {
    return this.piped('', ...args);
  }

  /** With text on its standard input. */
  async piped(input: string, ...args: string[]): Promise<Buffer | undefined> {
    // No name in git can hold a NUL, and no argument can pass one.
    if (!this.enabled || args.some((arg) => arg.includes('\0'))) return undefined;
    const env = { ...process.env, ...FIXED_ENVIRONMENT };
    const output = await runGit({ cwd: this.root, env, args: [...FIXED_OPTIONS, ...args], input });
    if (!output) this.failures++;
    return output;
  }

  async text(...args: string[]): Promise<string | undefined> {
    return (await this.bytes(...args))?.toString().replace(/\n$/, '');
  }

  head(): Promise<string | undefined> {
    return this.text('rev-parse', '--verify', '--quiet', 'HEAD');
  }

  commitCalled(name: string): Promise<string | undefined> {
    return this.text('rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`);
  }

  userName(): Promise<string | undefined> {
    return this.text('config', 'user.name');
  }

  async rootCommit(): Promise<string | undefined> {
    return (await this.text('rev-list', '--max-parents=0', '--first-parent', 'HEAD')) || undefined;
  }
}
