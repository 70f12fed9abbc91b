import { createBirpc } from 'birpc';
import { execute } from './execute';

/** A small process that starts git for a large one. It ends with its parent. */

const functions = { execute };
export type SpawnerFunctions = typeof functions;

createBirpc<object, SpawnerFunctions>(functions, {
  post: (message: object) => process.send?.(message),
  on: (listener) => process.on('message', listener),
});
process.on('disconnect', () => process.exit());
