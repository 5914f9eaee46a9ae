/** A workspace as the end of a URL: `v2.`, then its JSON, deflated (RFC 1950), in base64url. */
import { PagewalkError } from '../support/errors.js';
import { formatSize } from '../support/format.js';
import { fromBase64, readWorkspace, toBase64, type Workspace } from './workspace.js';

const LINK_VERSION = 2;
/** Of the link, and of the JSON inside it. */
export const MAX_LINK_BYTES = 8 * 2 ** 20;
/** Inflating a little at a time lets the limit stop a link that swells a thousandfold. */
const INFLATE_PIECE = 1024;

function refuse(problem: string): never {
  throw new PagewalkError('data', `this link ${problem}`);
}

/** Throws a `PagewalkError` if the link would be too large to open. */
export async function encodeLink(workspace: Workspace): Promise<string> {
  const json = new Blob([JSON.stringify(workspace)]);
  const deflated = json.stream().pipeThrough(new CompressionStream('deflate'));
  const base64 = toBase64(new Uint8Array(await new Response(deflated).arrayBuffer()));
  if (Math.max(json.size, base64.length + 3) > MAX_LINK_BYTES)
    refuse(`would hold more than the limit of ${formatSize(MAX_LINK_BYTES)}`);
  return `v${LINK_VERSION}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  let offset = 0;
  const pieces = new ReadableStream<BufferSource>({
    pull(controller): void {
      if (offset >= bytes.length) controller.close();
      else controller.enqueue(bytes.subarray(offset, (offset += INFLATE_PIECE)));
    },
  });
  const reader = pieces.pipeThrough(new DecompressionStream('deflate')).getReader();
  const decoder = new TextDecoder();
  let text = '';
  for (let size = 0; ;) {
    const { done, value } = await reader.read();
    if (done) return text + decoder.decode();
    if ((size += value.length) > MAX_LINK_BYTES) {
      await reader.cancel();
      refuse(`holds more than the limit of ${formatSize(MAX_LINK_BYTES)}`);
    }
    text += decoder.decode(value, { stream: true });
  }
}

/** Whether the end of a URL is meant as a link, of any version. */
export function isLink(fragment: string): boolean {
  return /^v\d+\./.test(fragment);
}

/**
 * Throws a `PagewalkError` for anything but a whole link of this version or an earlier one. Code
 * for the host comes out held, whatever the link says.
 */
export async function decodeLink(fragment: string): Promise<Workspace> {
  if (fragment.length > MAX_LINK_BYTES)
    refuse(`is longer than the limit of ${formatSize(MAX_LINK_BYTES)}`);
  const [start, version] =
    /^v(\d{1,9})\./.exec(fragment) ?? refuse('is not one that pagewalk made');
  if (Number(version) < 1 || Number(version) > LINK_VERSION)
    refuse(`has version ${version}, and this pagewalk reads versions 1 to ${LINK_VERSION}`);
  // Mail wraps long lines, and a sentence's punctuation sticks to the end.
  const base64 = fragment.slice(start.length).replace(/%[\da-f]{2}|[^\w-]/gi, '');
  let data: unknown;
  try {
    data = JSON.parse(await inflate(fromBase64(base64.replaceAll('-', '+').replaceAll('_', '/'))));
  } catch (thrown) {
    if (thrown instanceof PagewalkError) throw thrown;
    refuse('is damaged or cut short; copy all of it, or ask for it again');
  }
  const workspace = readWorkspace(data, 'this link');
  for (const file of workspace.files) if (file.role === 'policy') file.held = true;
  return workspace;
}
