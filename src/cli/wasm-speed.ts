import { setFlagsFromString } from 'node:v8';

/** Most commands end before optimised WASM could repay its compilation, and Node would wait for that at exit. */
export const startWasmQuickly = (): void => setFlagsFromString('--liftoff-only');

/** For what is loaded from now on: a server lives long, and a model runs three times as fast. */
export const optimiseWasm = (): void =>
  setFlagsFromString('--no-liftoff-only --wasm-tier-up --wasm-dynamic-tiering --wasm-tiering-budget=100000000');
