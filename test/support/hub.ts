import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { MODEL_FOLDER } from './model';

export interface Hub {
  url: string;
  /** The files that were fetched, without their model and revision. */
  fetched: string[];
  /** What happens to the weights on their way. */
  fault?: 'altered' | 'cut off';
}

/** A model hub on loopback that serves the real model under any name but `nobody/nothing`. */
export async function withHub(use: (hub: Hub) => Promise<void>): Promise<void> {
  const hub: Hub = { url: '', fetched: [] };
  const server = createServer(({ url = '', method }, response) => {
    const name = /\/resolve\/\w+\/([\w/]+\.\w+)$/.exec(url)?.[1] ?? 'none';
    if (url.includes('nobody/nothing') || !fs.existsSync(join(MODEL_FOLDER, name)))
      return void response.writeHead(404).end();
    const bytes = fs.readFileSync(join(MODEL_FOLDER, name));
    const isWeights = name.endsWith('.onnx');
    const hash = isWeights ? createHash('sha256') : createHash('sha1').update(`blob ${bytes.length}\0`);
    response.writeHead(200, { etag: `"${hash.update(bytes).digest('hex')}"`, 'content-length': bytes.length });
    if (method === 'HEAD') return void response.end();
    hub.fetched.push(name);
    if (isWeights && hub.fault === 'cut off') response.write(bytes.subarray(0, 1000), () => response.destroy());
    else response.end(isWeights && hub.fault ? bytes.fill(0, 5000, 5010) : bytes);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  hub.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  try {
    await use(hub);
  } finally {
    server.close().closeAllConnections();
  }
}
