import type { Parcel } from './parcel';
import type { SessionProblem } from './results';
import { ServerError } from './server/connection';

export const BATCH = { bytes: 8 << 20, items: 50 };

export interface Delivery {
  stored: Parcel[];
  skipped: SessionProblem[];
  failed: SessionProblem[];
}

type Send = (items: string) => Promise<{ agent: string; session: string }[]>;

const problem = ({ agent, session }: Parcel, reason: string): SessionProblem => ({ agent, session, reason });

/** Sends parcels in batches that are bounded by UTF-8 bytes and by count. What fails stops nothing else. */
export class Courier {
  readonly delivery: Delivery = { stored: [], skipped: [], failed: [] };
  private batch: Parcel[] = [];
  private bytes = 0;
  /** The server could not be reached twice running, so the rest fail without waiting for it. */
  private outage?: string;

  constructor(private readonly send: Send) {}

  async add(parcel: Parcel): Promise<void> {
    // With its comma or bracket, and one more to close the list.
    const size = Buffer.byteLength(parcel.json) + 1;
    if (size + 1 > BATCH.bytes)
      return void this.delivery.failed.push(problem(parcel, `it is larger than ${BATCH.bytes >> 20} MB`));
    if (this.bytes + size + 1 > BATCH.bytes || this.batch.length === BATCH.items) await this.flush();
    this.batch.push(parcel);
    this.bytes += size;
  }

  async flush(): Promise<void> {
    const { batch } = this;
    [this.batch, this.bytes] = [[], 0];
    if (batch.length > 0) await this.deliver(batch);
  }

  private async deliver(batch: readonly Parcel[], isRetry = false): Promise<void> {
    const { stored, skipped, failed } = this.delivery;
    const fail = (reason: string): void => void failed.push(...batch.map((parcel) => problem(parcel, reason)));
    if (this.outage !== undefined) return fail(this.outage);
    try {
      const refused = await this.send(`[${batch.map(({ json }) => json).join()}]`);
      for (const parcel of batch)
        if (refused.some(({ agent, session }) => agent === parcel.agent && session === parcel.session))
          skipped.push(problem(parcel, 'a teammate has shared it already'));
        else stored.push(parcel);
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      // Storing is idempotent, so a batch whose fate is unknown can go again.
      if (!error.isRefusal) return isRetry ? fail((this.outage = error.reason)) : this.deliver(batch, true);
      if (batch.length === 1) return fail(error.reason);
      for (const parcel of batch) await this.deliver([parcel]);
    }
  }
}
