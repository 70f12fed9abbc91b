import { setFlagsFromString } from 'node:v8';

/**
 * Most commands end before optimised WASM could repay its compilation, and Node would wait for that at exit. Inlining
 * costs an import a sixth of its processor time, on the core that its reader needs.
 */
export const compileForCommand = (): void => setFlagsFromString('--liftoff-only --no-turbo-inlining');

/** For what is loaded from now on: a server lives long, and a model runs three times as fast. */
export const compileForLongRun = (): void =>
  setFlagsFromString(
    '--turbo-inlining --no-liftoff-only --wasm-tier-up --wasm-dynamic-tiering --wasm-tiering-budget=100000000',
  );
