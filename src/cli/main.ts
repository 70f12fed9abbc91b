import { loadProgram } from './start';

// `backstory sessions | head` closes the pipe early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

void loadProgram()
  .run(process.argv.slice(2))
  .then((code) => (process.exitCode = code));
