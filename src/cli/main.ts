import { setFlagsFromString } from 'node:v8';
import { run } from './program';

// Most commands end before optimised WASM could repay its compilation, and Node would wait for that at exit. So code
// must run some hundred times as long as usual before it is optimised.
setFlagsFromString('--wasm-tiering-budget=500000000');

// `backstory sessions | head` closes the pipe early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

void run(process.argv.slice(2)).then((code) => (process.exitCode = code));
