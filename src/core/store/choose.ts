import type { Chosen } from '../choices/choices';
import type { Workspace } from '../workspace/workspace';
import type { Store } from './store';

/** For choices that the index does not depend on. It waits for an import that is running. */
export async function choose(
  { workspace, store }: { workspace: Workspace; store: Store },
  change: (chosen: Chosen) => Partial<Pick<Chosen, 'dismissed' | 'released' | 'consents' | 'team'>>,
): Promise<void> {
  await store.write(async () => {
    await workspace.remember();
    store.choices.update(change(store.choices.chosen));
  });
}
