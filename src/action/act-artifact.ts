import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { Zip, ZipDeflate, ZipPassThrough } from 'fflate';
import { sha256 } from '../base/digest.ts';
import { Failure, messageOf } from '../base/errors.ts';
import { formatDuration } from '../base/format.ts';

const SERVICE = '/twirp/github.actions.results.api.v1.ArtifactService/';
// act's server is on the same machine.
const LONGEST_MS = 15_000;

/** The run and the job, which the token's scope names. */
function backendIds(token: string): Record<string, string> {
  const claims = Buffer.from(token.split('.')[1] ?? '', 'base64url').toString();
  const [, run, job] = /Actions\.Results:([\w-]+):([\w-]+)/.exec(claims) ?? [];
  if (!run || !job) throw new Failure('the runtime token names no run');
  return { workflow_run_backend_id: run, workflow_job_run_backend_id: job };
}

async function request(url: string | URL, init: RequestInit): Promise<string> {
  const response = await fetch(url, init);
  const body = await response.text();
  if (!response.ok) throw new Failure(`the artifact server answered with status ${response.status}`);
  return body;
}

async function upload(name: string, zip: Uint8Array, signal: AbortSignal): Promise<void> {
  const token = process.env.ACTIONS_RUNTIME_TOKEN ?? '';
  const call = async (method: string, fields: object): Promise<Record<string, unknown>> => {
    const answer = await request(new URL(SERVICE + method, process.env.ACTIONS_RESULTS_URL), {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify({ ...backendIds(token), name, ...fields }),
      signal,
    }).then(JSON.parse);
    if (!answer?.ok) throw new Failure(`the artifact server refused ${method}`);
    return answer;
  };
  const created = await call('CreateArtifact', { version: 4 });
  const put = (query: string, body: Uint8Array | string): Promise<string> =>
    request(`${created.signedUploadUrl ?? created.signed_upload_url}&${query}`, { method: 'PUT', body, signal });
  const block = btoa('logzip');
  await put(`comp=block&blockid=${block}`, zip);
  await put('comp=blocklist', `<?xml version="1.0" encoding="utf-8"?><BlockList><Latest>${block}</Latest></BlockList>`);
  const hash = `sha256:${sha256(zip)}`;
  await call('FinalizeArtifact', { size: String(zip.length), hash });
}

/** Only the compressed bytes are held in memory. */
async function zipOf(files: string[]): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const file of files) {
    const entry = file.endsWith('.gz')
      ? new ZipPassThrough(basename(file))
      : new ZipDeflate(basename(file), { level: 1 });
    zip.add(entry);
    for await (const chunk of createReadStream(file)) entry.push(chunk);
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  return Buffer.concat(chunks);
}

/** act's server rejects the `mime_type` that @actions/artifact sends, and a signed URL that was encoded again. */
export async function uploadToAct(name: string, files: string[], timeout: number, signal: AbortSignal): Promise<void> {
  const zip = await zipOf(files);
  const limit = Math.min(timeout, LONGEST_MS);
  const deadline = AbortSignal.timeout(limit);
  try {
    await upload(name, zip, AbortSignal.any([signal, deadline]));
  } catch (error) {
    if (deadline.aborted) throw new Failure(`no answer within ${formatDuration(limit)}`);
    // fetch keeps the reason for a network error in its cause.
    throw error instanceof TypeError && error.cause ? new Failure(messageOf(error.cause)) : error;
  }
}
