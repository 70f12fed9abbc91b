import { homedir } from 'node:os';
import { join } from 'node:path';
import { DEFAULT_MODEL } from '../../src/core/semantic/default-model';
import { download, downloadedModel } from '../../src/core/semantic/download';

/** Shared by all runs, so that the model is downloaded once. */
export const MODELS = process.env.BACKSTORY_MODELS || join(homedir(), '.cache', 'backstory-test-models');
export const MODEL_FOLDER = join(MODELS, DEFAULT_MODEL.name);

export async function fetchModel(): Promise<void> {
  const env = { BACKSTORY_MODELS: MODELS, HF_ENDPOINT: process.env.HF_ENDPOINT };
  if (!downloadedModel(DEFAULT_MODEL.name, env)) await download(DEFAULT_MODEL.name, env, { onBytes: () => undefined });
}

/** Gives the enclosing suite the real model, or skips it where the hub cannot be reached. */
export function useModel(): void {
  before(async function () {
    this.timeout(300_000);
    await fetchModel().catch((error: unknown) => {
      if (String(error).includes('checksum')) throw error;
      console.log(`    These need the model. ${String(error)}`);
      this.skip();
    });
  });
}
