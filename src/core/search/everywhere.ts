import { basename } from 'node:path';
import { causeOf, usageError } from '../errors';
import { closeParts, partsForAgent, partsOf, type Parts } from '../parts';
import { Workspace } from '../workspace/workspace';
import { mergeResults } from './merging';
import type { SearchRequest, SearchResults } from './request';
import { Searcher } from './searcher';

/** Searches the user's other workspaces along with this one. They stay open for the next search. */
export class Everywhere {
  private readonly opened = new Map<string, Promise<{ parts: Parts; searcher: Searcher }>>();

  constructor(
    private readonly parts: Parts,
    private readonly here: Searcher,
  ) {}

  async search(request: SearchRequest): Promise<SearchResults> {
    const { workspace, agent } = this.parts;
    if (agent !== undefined && workspace.env.BACKSTORY_AGENTS_SEE_ALL !== '1')
      throw usageError(
        "An agent may search the user's other workspaces only if the user sets BACKSTORY_AGENTS_SEE_ALL=1.",
      );
    const own = await this.here.search(request);
    const all = [own];
    for (const options of workspace.others()) {
      const place = { id: options.workspaceId, name: basename(options.folder), folder: options.folder };
      try {
        const { results, mode, activity } = await (await this.open(options)).searcher.search(request);
        all.push({ results: results.map((hit) => ({ ...hit, workspace: place })), mode, activity });
      } catch (error) {
        this.opened.delete(place.id);
        all.push({ results: [], mode: own.mode, caveat: `${place.name} was not searched: ${causeOf(error)}` });
      }
    }
    return mergeResults(all, request.limit);
  }

  close(): void {
    for (const opening of this.opened.values())
      opening.then(
        ({ parts }) => closeParts(parts),
        () => undefined,
      );
    this.opened.clear();
  }

  private open(options: ReturnType<Workspace['others']>[number]): Promise<{ parts: Parts; searcher: Searcher }> {
    const { agent } = this.parts;
    const opening =
      this.opened.get(options.workspaceId) ??
      Workspace.open(options).then((workspace) => {
        const parts = agent === undefined ? partsOf(workspace) : partsForAgent(partsOf(workspace), agent);
        return { parts, searcher: new Searcher(parts) };
      });
    this.opened.set(options.workspaceId, opening);
    return opening;
  }
}
