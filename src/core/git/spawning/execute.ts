import { execFile } from 'node:child_process';

const LIMITS = { maxBuffer: 256 << 20, timeout: 60_000 };

export interface GitCall {
  cwd: string;
  env: NodeJS.ProcessEnv;
  args: string[];
  input: string;
}

/** Undefined if git fails. */
export function execute({ cwd, env, args, input }: GitCall): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const options = { cwd, env, ...LIMITS, windowsHide: true, encoding: 'buffer' } as const;
    const { stdin } = execFile('git', args, options, (error, output) => resolve(error ? undefined : output));
    // Git may exit before it has read all, and its exit code then tells.
    stdin?.on('error', () => undefined).end(input);
  });
}
