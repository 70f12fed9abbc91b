import assert from 'node:assert/strict';
import { SourceFiles } from '../../../src/core/code/source-file';
import type { Candidate } from '../../../src/core/discovery/listing';
import { takeDatabase } from '../../../src/core/importing/database-intake';
import { Membership } from '../../../src/core/importing/membership';
import { PathMapper } from '../../../src/core/importing/path-mapper';
import { SourceLedger } from '../../../src/core/importing/source-ledger';
import { Store } from '../../../src/core/store/store';
import type { StoredSession } from '../../../src/core/transcripts/agent';
import { Workspace } from '../../../src/core/workspace/workspace';
import { inSandbox } from '../../support/sandbox';

const FILE: Candidate = { path: '/state.vscdb', via: 'discovery', size: 1, modified: 1, created: 1, version: '1' };

describe("An agent's database", () => {
  it(
    "is not asked again for the version of a session that is another project's",
    inSandbox(async ({ root, env }) => {
      const workspace = await Workspace.open({ folder: root, env });
      const store = new Store(workspace.storeFolder);
      const membership = new Membership(workspace, new PathMapper(workspace), new SourceFiles(workspace));
      const ledger = new SourceLedger(store, membership, false);
      const read = (): never => assert.fail('It was read');
      let asked = 0;
      const theirs: StoredSession = {
        id: 'theirs',
        get version() {
          return String(++asked);
        },
        place: () => ({ folder: '/elsewhere' }),
        read,
      };
      const kinds = await store.write(async () => {
        const take = async (): Promise<string> => {
          const intake = {
            ledger,
            index: () => store.index(),
            wanted: () => false,
            keep: read,
            onStep: () => undefined,
          };
          return (await takeDatabase(FILE, { outcome: 'database', stored: [theirs], read, close: read }, intake)).kind;
        };
        return [await take(), await take()];
      });
      store.close();
      assert.deepEqual([kinds, asked], [['elsewhere', 'elsewhere'], 1]);
    }),
  );
});
