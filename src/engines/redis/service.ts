import { type Account, REPLICATES, type ServiceRules, type Stated, take } from '../service.ts';

function account({ file, command: given }: Stated): Account {
  const command = [...given];
  for (const name of ['--bind', '--port']) take(command, name);
  const settings = file(command.find((word) => word.endsWith('.conf')) ?? '');
  const password =
    take(command, '--requirepass') ?? /^\s*requirepass\s+(["']?)(.*?)\1\s*$/m.exec(settings ?? '')?.[2] ?? '';
  return { keys: { password }, env: {}, own: /^$/, command };
}

export const service: ServiceRules = {
  port: 6379,
  server: /^(.*\.conf|(redis|valkey)-server)$/,
  data: /^\/data$/,
  clients: /^(redis|valkey)-\w+$/,
  obstacle: (line) => (/--(cluster-enabled|sentinel|replicaof|slaveof|aclfile)\b/.test(line) ? REPLICATES : undefined),
  account,
};
