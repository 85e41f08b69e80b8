import { type Account, REPLICATES, type ServiceRules, type Stated, take } from '../service.ts';

function account({ variable, command: given }: Stated): Account {
  const command = [...given];
  // dbrig's server has all of these.
  for (const name of ['--replSet', '--keyFile', '--bind_ip', '--port']) take(command, name);
  for (const name of ['--bind_ip_all', '--auth', '--noauth']) take(command, name, false);
  const [username, password = ''] = [variable('MONGO_INITDB_ROOT_USERNAME'), variable('MONGO_INITDB_ROOT_PASSWORD')];
  return {
    keys: { username, password, database: variable('MONGO_INITDB_DATABASE') },
    env: {},
    own: /^MONGO_INITDB_/,
    command,
  };
}

export const service: ServiceRules = {
  port: 27017,
  server: /^mongod$/,
  data: /^\/data$|^\/data\/(config)?db(\/|$)/,
  clients: /^mongo\w*$/,
  obstacle(line, paths) {
    if (/--(shardsvr|configsvr)\b|--replSet[= ](?!rs0\b)/.test(line)) return REPLICATES;
    const scripted = paths.some((path) => path.startsWith('/docker-entrypoint-initdb.d'));
    return scripted ? "its init scripts could not run in dbrig's replica set" : undefined;
  },
  account,
};
