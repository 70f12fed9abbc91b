import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { BackstoryError, causeOf, notFoundError, storeError } from '../errors';
import { bytesOf, replaceFile } from '../support/files';
import { sha256Of } from '../text/sha256';
import type { Environment } from '../transcripts/agent';
import { DEFAULT_MODEL } from './default-model';
import { modelIn, modelsFolderOf, POOLING_FILE, TOKENIZER_FILES, WEIGHT_FILES, type Model } from './model';

export interface DownloadControl {
  onBytes: (done: number, total: number) => void;
  signal?: AbortSignal;
}

interface RemoteFile {
  name: string;
  url: string;
  /** SHA-256, or for a small file the SHA-1 that git gives it. */
  checksum: string;
}

const HUB = 'https://huggingface.co';
const SILENCE_MS = 60_000;
/** More does not fit into WASM's memory beside the runtime. */
const MAX_BYTES = 1 << 30;

function isIntact(bytes: Buffer, checksum: string): boolean {
  if (checksum.length === 64) return sha256Of(bytes) === checksum;
  return createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === checksum;
}

/** Undefined if the hub has no such file. The checksum comes with the hub's own answer, not from where it redirects to. */
async function lookUp(base: string, name: string, signal?: AbortSignal): Promise<RemoteFile | undefined> {
  const url = `${base}/resolve/main/${name}`;
  const patience = AbortSignal.any([AbortSignal.timeout(SILENCE_MS), ...(signal ? [signal] : [])]);
  const ask = (redirect: 'manual' | 'follow'): Promise<Response> =>
    fetch(url, { method: 'HEAD', redirect, signal: patience, headers: { 'accept-encoding': 'identity' } });
  let response = await ask('manual');
  if (response.headers.has('location') && !response.headers.has('x-linked-etag')) response = await ask('follow');
  const { status, headers } = response;
  if ([401, 403, 404].includes(status)) return undefined;
  if (status >= 400) throw new Error(`the server answered ${status}`);
  const checksum = /\b(?:[\da-f]{64}|[\da-f]{40})\b/.exec(
    headers.get('x-linked-etag') ?? headers.get('etag') ?? '',
  )?.[0];
  if (!checksum) throw new Error(`the server gives no checksum for ${name}`);
  return { name, url, checksum };
}

async function filesOf(base: string, name: string, signal?: AbortSignal): Promise<RemoteFile[]> {
  if (name === DEFAULT_MODEL.name)
    return Object.entries(DEFAULT_MODEL.files).map(([file, checksum]) => ({
      name: file,
      url: `${base}/resolve/${DEFAULT_MODEL.revision}/${file}`,
      checksum,
    }));
  let weights: RemoteFile | undefined;
  for (const file of WEIGHT_FILES) weights ??= await lookUp(base, file, signal);
  const others = weights
    ? await Promise.all([...TOKENIZER_FILES, POOLING_FILE].map((file) => lookUp(base, file, signal)))
    : [];
  if (!weights || !others[0] || !others[1])
    throw notFoundError(`${base} is no public model with ONNX weights and a tokenizer.json.`);
  return [weights, ...others.flatMap((file) => file ?? [])];
}

async function bytesFrom({ url, name }: RemoteFile, { onBytes, signal }: DownloadControl): Promise<Buffer> {
  const stalled = new AbortController();
  const timer = setTimeout(() => stalled.abort(new Error('the server has stopped answering')), SILENCE_MS);
  try {
    const response = await fetch(url, { signal: AbortSignal.any([stalled.signal, ...(signal ? [signal] : [])]) });
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status} for ${name}`);
    const chunks: Uint8Array[] = [];
    let done = 0;
    for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
      timer.refresh();
      chunks.push(chunk);
      if ((done += chunk.length) > MAX_BYTES) throw new Error(`${name} is larger than 1 GB`);
      onBytes(done, Math.max(done, Number(response.headers.get('content-length'))));
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(timer);
  }
}

/** The model, if it lies in the models' folder already. The default one must also be intact. */
export function downloadedModel(name: string, env: Environment): Model | undefined {
  const model = modelIn(join(modelsFolderOf(env), name), name);
  const pinned = name === DEFAULT_MODEL.name ? Object.entries(DEFAULT_MODEL.files) : [];
  return pinned.every(([file, hash]) => model?.files[file] === hash) ? model : undefined;
}

/** Fetches what is missing or damaged. No file is kept that does not have the checksum it should. */
export async function download(name: string, env: Environment, control: DownloadControl): Promise<Model> {
  const [base, folder] = [`${(env.HF_ENDPOINT || HUB).replace(/\/+$/, '')}/${name}`, join(modelsFolderOf(env), name)];
  const files: Model['files'] = {};
  try {
    // The weights come last, so that a folder with weights is a whole one.
    for (const file of (await filesOf(base, name, control.signal)).reverse()) {
      const kept = bytesOf(join(folder, file.name));
      const onBytes = WEIGHT_FILES.includes(file.name) ? control.onBytes : (): void => undefined;
      const bytes = kept && isIntact(kept, file.checksum) ? kept : await bytesFrom(file, { ...control, onBytes });
      if (!isIntact(bytes, file.checksum))
        throw new Error(`${file.name} arrived with the wrong checksum, and was not kept`);
      if (bytes !== kept) replaceFile(join(folder, file.name), bytes, 'shared');
      files[file.name] = sha256Of(bytes);
    }
  } catch (error) {
    if (error instanceof BackstoryError) throw error;
    const cause = causeOf(error instanceof Error && error.cause ? error.cause : error);
    throw storeError(`Cannot download ${base}: ${cause}. A folder that holds the model can be named instead.`);
  }
  return { name, folder, files };
}
