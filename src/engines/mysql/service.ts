import { type Account, defined, type ServiceRules, type Stated } from '../service.ts';

function accountOf({ variable }: Stated, prefixes = ['MYSQL']): Account {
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

export const mysqlService: ServiceRules = {
  port: 3306,
  portVariable: 'MYSQL_TCP_PORT',
  server: /^(mysqld|mariadbd)$/,
  data: /^\/var\/lib\/mysql(\/|$)/,
  clients: /^(mysql(admin|dump)?|mariadb)$/,
  account: (stated) => accountOf(stated),
};

export const mariadbService: ServiceRules = {
  ...mysqlService,
  account(stated) {
    const account = accountOf(stated, ['MARIADB', 'MYSQL']);
    // Scripts read either name.
    const twins = Object.entries(account.env).map(([name, value]) => [name.replace('MYSQL', 'MARIADB'), value]);
    return { ...account, env: { ...account.env, ...Object.fromEntries(twins) } };
  },
};
