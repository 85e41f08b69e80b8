/** What a service says about its server, in the image's own terms. */
export interface Stated {
  /** The value of a variable, or the content of the file that its `_FILE` form names. */
  variable(name: string): string | undefined;
  /** The text of a file that is mounted at this path. */
  file(path: string): string | undefined;
  command: string[];
}

export interface Account {
  keys: { database?: string; username?: string; password?: string; 'admin-password'?: string };
  /** The variables that the first boot gets, in place of those that `own` matches. */
  env: Record<string, string>;
  own: RegExp;
  bootPassword?: string | undefined;
  command?: string[];
}

const defined = (values: Record<string, string | undefined>): Record<string, string> =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value)) as Record<string, string>;

/** Takes an option, with its value if it has one, out of a command. */
function take(command: string[], name: string, valued = true): string | undefined {
  const at = command.findIndex((word) => word === name || word.startsWith(`${name}=`) || word.startsWith(`${name} `));
  if (at === -1) return undefined;
  const [word = '', value] = command.splice(at, valued && command[at] === name ? 2 : 1);
  return value ?? word.slice(name.length + 1);
}

function postgres({ variable }: Stated): Account {
  const [user, database] = [variable('POSTGRES_USER'), variable('POSTGRES_DB')];
  const password =
    variable('POSTGRES_PASSWORD') || (variable('POSTGRES_HOST_AUTH_METHOD') === 'trust' ? '' : undefined);
  return {
    keys: { username: user || 'postgres', database: database || user || 'postgres', password },
    env: defined({ POSTGRES_USER: user, POSTGRES_DB: database }),
    own: /^POSTGRES_(USER|PASSWORD|DB)(_FILE)?$/,
    bootPassword: password,
  };
}

function mysql({ variable }: Stated, prefixes = ['MYSQL']): Account {
  const either = (name: string): string | undefined =>
    prefixes.map((prefix) => variable(`${prefix}_${name}`)).find(Boolean);
  const open = either('ALLOW_EMPTY_PASSWORD') ?? either('ALLOW_EMPTY_ROOT_PASSWORD');
  const root = either('RANDOM_ROOT_PASSWORD') ? undefined : (either('ROOT_PASSWORD') ?? (open && ''));
  const [user, password, database] = [either('USER'), either('PASSWORD'), either('DATABASE')];
  // The images make the user only where it has a password.
  const hasUser = user && user !== 'root' && password;
  return {
    keys: {
      database,
      ...(hasUser ? { username: user, password, 'admin-password': root } : { username: 'root', password: root }),
    },
    env: defined({ MYSQL_DATABASE: database, ...(hasUser && { MYSQL_USER: user, MYSQL_PASSWORD: password }) }),
    own: /^(MYSQL|MARIADB)_(ROOT_HOST|RANDOM_ROOT_PASSWORD|ROOT_PASSWORD|\w+_FILE|(USER|PASSWORD|DATABASE))$/,
    bootPassword: root,
  };
}

function mongodb({ variable, command: given }: Stated): Account {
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

function redis({ file, command: given }: Stated): Account {
  const command = [...given];
  for (const name of ['--bind', '--port']) take(command, name);
  const settings = file(command.find((word) => word.endsWith('.conf')) ?? '');
  const password =
    take(command, '--requirepass') ?? /^\s*requirepass\s+(["']?)(.*?)\1\s*$/m.exec(settings ?? '')?.[2] ?? '';
  return { keys: { password }, env: {}, own: /^$/, command };
}

export const ACCOUNTS: Record<string, ((stated: Stated) => Account) | undefined> = {
  postgres,
  mysql,
  mariadb: (stated) => {
    const account = mysql(stated, ['MARIADB', 'MYSQL']);
    // Scripts read either name.
    const twins = Object.entries(account.env).map(([name, value]) => [name.replace('MYSQL', 'MARIADB'), value]);
    return { ...account, env: { ...account.env, ...Object.fromEntries(twins) } };
  },
  mongodb,
  redis,
};
