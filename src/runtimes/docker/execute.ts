import { once } from 'node:events';
import { type Duplex, Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { type Execution, NoSuchCommand, type Outcome } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import { dockerClient, engineFailure, statusOf } from './client.ts';

const TAIL_BYTES = 64 * 1024;
const NOT_STARTED = /OCI runtime|executable file .*not found/;

function collector(whole: boolean, take?: (chunk: Buffer) => void): { sink: Writable; text(): string } {
  let chunks: Buffer[] = [];
  const sink = new Writable({
    write(chunk, _encoding, done) {
      if (take) take(chunk);
      else chunks.push(chunk);
      if (!whole && chunks.length > 64) chunks = [Buffer.concat(chunks).subarray(-TAIL_BYTES)];
      done();
    },
  });
  return { sink, text: () => Buffer.concat(chunks).toString() };
}

/** Resolves when the command has closed its output. One that ends without reading all its input breaks the pipe. */
async function converse(stream: Duplex, { input, signal }: Execution): Promise<void> {
  const source = Readable.from(input ?? [], { objectMode: false });
  const ended = new Promise((resolve) => stream.on('end', resolve).on('close', resolve).on('error', resolve));
  try {
    if (input) source.pipe(stream);
    await Promise.race([ended, once(source, 'error', { signal }).then(([error]) => Promise.reject(error))]);
  } finally {
    source.destroy();
    stream.destroy();
  }
}

/** The engine closes the output a moment before it records the status. */
async function statusOfCommand(command: Docker.Exec, signal: AbortSignal): Promise<number> {
  for (;;) {
    const { Running, ExitCode } = await command.inspect({ abortSignal: signal });
    if (!Running && ExitCode !== null) return ExitCode;
    await sleep(10, undefined, { signal });
  }
}

/** Runs a command in a container, with the container's user and environment. */
export async function execute(containerId: string, words: string[], how: Execution): Promise<Outcome> {
  const { input, signal, wholeOutput = false, env = {}, terminal } = how;
  const docker = dockerClient();
  const [out, err] = [collector(wholeOutput, how.onOutput), collector(wholeOutput, how.onErrors)];
  try {
    const attach = { AttachStdin: input !== undefined, AttachStdout: true, AttachStderr: true };
    const [Env, Tty] = [Object.entries(env).map((pair) => pair.join('=')), terminal !== undefined];
    const command = await docker
      .getContainer(containerId)
      .exec({ Cmd: words, Env, Tty, ...attach, abortSignal: signal });
    const stream = await command.start({ hijack: true, stdin: true, Tty, abortSignal: signal });
    if (terminal) stream.pipe(out.sink);
    else docker.modem.demuxStream(stream, out.sink, err.sink);
    const resize = (): void =>
      void (terminal && command.resize({ h: terminal.rows, w: terminal.columns }).catch(() => {}));
    resize();
    terminal?.on('resize', resize);
    await converse(stream, how).finally(() => terminal?.off('resize', resize));
    const outcome = { status: await statusOfCommand(command, signal), stdout: out.text(), stderr: err.text() };
    const said = `${outcome.stdout}${outcome.stderr}`.trim();
    if (outcome.status < 126 || !NOT_STARTED.test(said)) return outcome;
    throw new NoSuchCommand(`The container cannot run "${words[0]}": ${said}`, {
      hint: 'No shell reads the command. For pipes or variables, write [sh, -c, "..."].',
    });
  } catch (cause) {
    signal.throwIfAborted();
    if (statusOf(cause) !== 404 && statusOf(cause) !== 409) throw engineFailure('run a command', cause);
    throw new Failure('The container is no longer running.', { hint: '`dbrig logs` shows its log.', cause });
  }
}
