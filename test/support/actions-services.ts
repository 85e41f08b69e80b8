import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { strFromU8, unzipSync } from 'fflate';
import { loopback } from './loopback.ts';

const claims = { scp: 'Actions.Example Actions.Results:1:1' };
const TOKEN = [{ alg: 'none' }, claims, 'unsigned']
  .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
  .join('.');
const SIGNATURE = 'sig=c2lnbmVkIQ==';

interface Blob {
  id: number;
  /** A cache entry's key, or an artifact's name. */
  key: string;
  /** Empty for an artifact. */
  version: string;
  blocks: Map<string, Buffer>;
  content: Buffer;
  complete: boolean;
  expires?: string;
}

type Answer = [status: number, body?: object, headers?: Record<string, string | number>];

/**
 * The cache and artifact services. `github` speaks cache v2 and stores blobs as Azure does. `act` speaks cache v1,
 * refuses fields that act does not know, and stores only blocks sent to the exact signed URL.
 */
export async function actionsServices(flavour: 'github' | 'act' = 'github') {
  const blobs: Blob[] = [];
  const urlOf = (blob: Blob) => `${server.url}/account/container/${blob.id}?${SIGNATURE}`;
  const named = (key: string, version = '') => blobs.find((blob) => blob.key === key && blob.version === version);

  function reserve(key: string, version = '') {
    if (named(key, version)) return undefined;
    blobs.push({ id: blobs.length + 1, key, version, blocks: new Map(), content: Buffer.alloc(0), complete: false });
    return blobs.at(-1);
  }

  function find([key, ...prefixes]: string[], version: string) {
    const usable = blobs.filter((blob) => blob.complete && blob.version === version);
    const byPrefix = prefixes.map((prefix) => usable.findLast((blob) => blob.key.startsWith(prefix)));
    return usable.find((blob) => blob.key === key) ?? byPrefix.find(Boolean);
  }

  function complete(blob: Blob | undefined, size: unknown, body: object): Answer {
    if (blob?.content.length !== Number(size)) return [400, { msg: 'wrong size' }];
    blob.complete = true;
    return [200, body];
  }

  function twirp(method: string, body): Answer {
    const taken: Answer = [409, { code: 'already_exists', msg: 'already exists' }];
    if (method === 'GetCacheEntryDownloadURL') {
      const blob = find([body.key, ...(body.restore_keys ?? [])], body.version);
      return [200, blob ? { ok: true, signed_download_url: urlOf(blob), matched_key: blob.key } : { ok: false }];
    }
    if (method === 'CreateCacheEntry') {
      const blob = reserve(body.key, body.version);
      return blob ? [200, { ok: true, signed_upload_url: urlOf(blob) }] : taken;
    }
    if (method === 'FinalizeCacheEntryUpload') {
      return complete(named(body.key, body.version), body.size_bytes, { ok: true, entry_id: '1' });
    }
    if (body.workflow_run_backend_id !== '1' || body.workflow_job_run_backend_id !== '1') return [400, {}];
    if (method === 'CreateArtifact') {
      if (flavour === 'act' && 'mime_type' in body) return [500];
      const blob = reserve(body.name);
      if (!blob) return taken;
      blob.expires = body.expires_at;
      return [200, { ok: true, [flavour === 'act' ? 'signedUploadUrl' : 'signed_upload_url']: urlOf(blob) }];
    }
    const blob = named(body.name);
    const hash = createHash('sha256')
      .update(blob?.content ?? '')
      .digest('hex');
    return body.hash === `sha256:${hash}` ? complete(blob, body.size, { ok: true, artifact_id: '1' }) : [400, {}];
  }

  function cacheV1(method: string, url: URL, body: Buffer, range = ''): Answer {
    const blob = blobs[Number(url.pathname.split('/').at(-1)) - 1];
    if (method === 'GET') {
      const found = find(url.searchParams.get('keys').split(','), url.searchParams.get('version'));
      return found ? [200, { cacheKey: found.key, archiveLocation: urlOf(found) }] : [204];
    }
    if (method === 'PATCH') {
      blob.blocks.set(/\d+/.exec(range)[0], body);
      return [204];
    }
    const { key, version, size } = JSON.parse(body.toString());
    if (!blob) return reserve(key, version) ? [201, { cacheId: blobs.length }] : [409, { message: 'already exists' }];
    blob.content = Buffer.concat([...blob.blocks].sort(([a], [b]) => Number(a) - Number(b)).map(([, block]) => block));
    return complete(blob, size, {});
  }

  function storage(method: string, url: URL, body: Buffer, range = ''): Answer {
    const blob = blobs[Number(url.pathname.split('/').at(-1)) - 1];
    if (flavour === 'act' && !url.search.includes(SIGNATURE)) return [401];
    if (method !== 'PUT') {
      const [first = 0, last = blob.content.length] = range.match(/\d+/g)?.map(Number) ?? [];
      const content = blob.content.subarray(first, last + 1);
      return [range ? 206 : 200, content, { 'content-length': content.length, etag: `"${blob.id}"` }];
    }
    const part = url.searchParams.get('comp');
    if (part === 'block') blob.blocks.set(url.searchParams.get('blockid'), body);
    else if (part === 'blocklist') {
      blob.content = Buffer.concat(
        [...body.toString().matchAll(/<Latest>(.*?)</g)].map(([, id]) => blob.blocks.get(id)),
      );
    } else if (flavour === 'github') blob.content = body;
    return [201];
  }

  const server = await loopback(async (request, response) => {
    const url = new URL(request.url, server.url);
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    const [, area, , method] = url.pathname.split('/');
    let answer: Answer;
    if (area === 'account') answer = storage(request.method, url, body, request.headers['x-ms-range']);
    else if (request.headers.authorization !== `Bearer ${TOKEN}`) answer = [401, {}];
    else if (area === 'twirp') answer = twirp(method, JSON.parse(body.toString()));
    else answer = cacheV1(request.method, url, body, request.headers['content-range']);
    const [status, content, headers] = answer;
    response.writeHead(status, headers);
    response.end(Buffer.isBuffer(content) ? content : JSON.stringify(content));
  });

  const common = {
    ACTIONS_RUNTIME_TOKEN: TOKEN,
    ACTIONS_RESULTS_URL: `${server.url}/`,
    ACTIONS_CACHE_URL: `${server.url}/`,
  };
  return {
    ...server,
    /** What the runner sets for an action. */
    env: { ...common, ...(flavour === 'act' ? { ACT: 'true' } : { ACTIONS_CACHE_SERVICE_V2: 'true' }) },
    /** The cache's entries, oldest first. A test may damage their `content`. */
    entries: () => blobs.filter((blob) => blob.complete && blob.version),
    artifacts: () =>
      blobs
        .filter((blob) => blob.complete && !blob.version)
        .map(({ key, content, expires }) => {
          const files = Object.entries(unzipSync(content)).map(([name, bytes]) => [name, strFromU8(bytes)]);
          return { name: key, expires, files: Object.fromEntries(files) as Record<string, string> };
        }),
  };
}
