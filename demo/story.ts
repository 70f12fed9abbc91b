import type { Project } from '../test/support/project';

/** An invented project and the invented sessions that wrote it. No person or agent said any of this. */

const DAY = 86_400;

const README = `# Backstory demo

Everything here is invented: the code, its commits and the agent sessions behind it.

Open src/upload.ts and hover over retryWithBackoff, isRetryable or uploadPhoto.
`;

const UPLOAD = `export async function uploadPhoto(signedUrl: string, photo: Blob): Promise<Response> {
  return fetch(signedUrl, { method: 'PUT', body: photo });
}
`;

const RETRY = `export async function retryWithBackoff(send: () => Promise<Response>): Promise<Response> {
  for (let attempt = 1; ; attempt++) {
    const response = await send();
    if (response.status !== 503 || attempt === 3) return response;
    const delay = 250 * 2 ** attempt * (0.5 + Math.random());
    await new Promise((resolve) => setTimeout(resolve, delay));
  }
}
`;

const RETRYABLE = `function isRetryable({ status }: Response): boolean {
  return status === 429 || (status >= 500 && status !== 501);
}
`;

const THUMBNAIL = `def thumbnail_size(width: int, height: int, longest: int = 320) -> tuple[int, int]:
    scale = min(1.0, longest / max(width, height))
    return max(1, round(width * scale)), max(1, round(height * scale))
`;

export const DEMO_SESSIONS = { retry: 'demo-retry', review: 'demo-review', thumbnails: 'demo-thumbnails' };

/** The arguments of `backstory record`. */
export const DEMO_DECISION = [
  'src/upload.ts#retryWithBackoff',
  ...['--title', 'Try at most three times'],
  ...['--why', 'More would outlast the signed URL.'],
];

export function playDemo(project: Project): void {
  project.write('README.md', README).write('src/upload.ts', UPLOAD);
  project.commit('Upload photos straight to the CDN\n\nGoing through our own server doubled the traffic.');

  project.tick(DAY);
  project
    .claude(DEMO_SESSIONS.retry)
    .title('Retry uploads when the CDN is busy')
    .user('uploads fail whenever the CDN returns a 503, make them retry')
    .say("I'll look at how uploads are sent.")
    .tool('Read', { file_path: project.path('src/upload.ts') })
    .shell('grep -rn uploadPhoto src')
    .add('src/upload.ts', RETRY)
    .say('Now update the caller:')
    .edit(
      'src/upload.ts',
      "fetch(signedUrl, { method: 'PUT', body: photo })",
      "retryWithBackoff(() => fetch(signedUrl, { method: 'PUT', body: photo }))",
    )
    .say(
      'Uploads in `src/upload.ts` now make up to **three** attempts.\n\n' +
        '`retryWithBackoff` adds jitter to its delay, because with a fixed one every client would hit the CDN again in step.',
    );
  project.commit('Retry uploads on 503');

  project.tick(2 * DAY);
  project
    .codex(DEMO_SESSIONS.review)
    .user('review the upload code before the release')
    .shell('cat src/upload.ts')
    .say(
      'Two findings:\n\n1. Large photos are read into memory twice.\n' +
        '2. Only a 503 is retried, though a 429 or a 502 status from the CDN passes just as quickly.\n\nWhich should I fix?',
    )
    .user('2')
    .edit(
      'src/upload.ts',
      '    if (response.status !== 503 || attempt === 3) return response;',
      '    if (!isRetryable(response) || attempt === 3) return response;',
    )
    .edit('src/upload.ts', RETRY.split('\n', 1).join(''), `${RETRYABLE}\n${RETRY.split('\n', 1).join('')}`)
    .say(
      '`isRetryable` leaves out the other 4xx codes, since an expired signature would fail the same way every time.',
    );
  project.commit('Retry on every passing CDN error');

  project.tick(DAY);
  project.write('tools/thumbnails.py', THUMBNAIL);
  project
    .claude(DEMO_SESSIONS.thumbnails)
    .user('panoramas crash the gallery with a thumbnail height of zero')
    .shell(`cat > tools/thumbnails.py <<'EOF'\n${THUMBNAIL}EOF`)
    .say(
      '`thumbnail_size` keeps each side at one pixel or more, because a very wide photo rounded its height down to zero.',
    );
  project.commit('Keep thumbnails at least one pixel high');
}
