import type { Command } from 'commander';
import { interruption } from '../base/interruption.ts';
import { memberNamed, readyRig, withTargetFlags } from './target.ts';

async function run(words: string[], command: Command): Promise<void> {
  const member = memberNamed(readyRig(command), command.opts().name);
  const { runClient } = await import('../rig/connect/client.ts');
  const { stdin, stdout, stderr, env } = process;
  const terminal = stdin.isTTY && stdout.isTTY ? stdout : undefined;
  if (terminal) stdin.setRawMode(true);
  try {
    process.exitCode = await runClient(member, words, {
      signal: interruption(),
      input: stdin,
      onOutput: (chunk) => stdout.write(chunk),
      onErrors: (chunk) => stderr.write(chunk),
      env: terminal ? { TERM: env.TERM ?? 'xterm' } : {},
      terminal,
    });
  } finally {
    if (terminal && !stdin.destroyed) stdin.setRawMode(false);
    stdin.destroy();
  }
}

export function addExec(program: Command): void {
  withTargetFlags(program.command('exec'))
    .description("run a program of the server's image, logged in")
    .argument('<command...>', 'the program and its arguments, after --')
    .passThroughOptions()
    .action((words, _options, command) => run(words, command));
}

export function addShell(program: Command): void {
  withTargetFlags(program.command('shell'))
    .description("open the engine's interactive client")
    .action((_options, command) => run([], command));
}
