import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { literal } from '../../sql/quoting/mysql.ts';
import type { Native, Product, Site } from '../native.ts';
import { account, renewalSql, TEMPORARY_FILES } from './renewal.ts';
import { defaultsFor, settingArguments } from './server-options.ts';
import { timeZoneSql } from './time-zones.ts';

/** Creates the system tables, then runs `sql`, with no server listening. */
type Initialise = (site: Site, options: string[], sql: string) => Promise<void>;

/** Keeps the machine's my.cnf out. It must be the first argument. */
const NO_DEFAULTS = '--no-defaults';
// The X protocol, if settings turn it on, has an address of its own.
const LOOPBACK_ONLY = ['--bind-address=127.0.0.1', '--loose-mysqlx-bind-address=127.0.0.1'];
// A named default zone cannot be looked up before the zones are loaded.
const NO_NAMED_ZONE = '--default-time-zone=SYSTEM';

function administratorSql(password: string): string {
  return [
    `ALTER USER ${account('root', 'localhost')} IDENTIFIED BY ${literal(password)};\n`,
    `CREATE USER ${account('root')} IDENTIFIED BY ${literal(password)};\n`,
    `GRANT ALL ON *.* TO ${account('root')} WITH GRANT OPTION;\n`,
  ].join('');
}

/** Ubuntu's AppArmor profile lets the server write to the temporary folders, but not to /dev/shm. */
function isConfined(executable: string): boolean {
  try {
    return /^[^#\n]*\{/m.test(readFileSync(`/etc/apparmor.d/usr.sbin.${executable}`, 'utf8'));
  } catch {
    return false;
  }
}

function nativeOf(product: Omit<Product, 'majorLength'>, initialise: Initialise): Native {
  return {
    products: [{ ...product, majorLength: 2, versionArguments: [NO_DEFAULTS, '--version'] }],
    usualPort: 3306,
    haltSignal: 'KILL',
    restart: { stopSignal: 'STOP', discard: TEMPORARY_FILES },
    needsDisk: () => isConfined(product.executables[0] ?? ''),

    async prepare({ spec, password, bootPassword, restored }, site) {
      const options = [
        `--datadir=${site.dataDirectory}`,
        `--socket=${join(site.privateDirectory, 'socket')}`,
        `--pid-file=${join(site.privateDirectory, site.mark)}`,
        // The built-in folder may not exist, or may belong to the machine's own server.
        `--secure-file-priv=${site.privateDirectory}`,
        // As in the images. A client on 127.0.0.1 would otherwise match the accounts of localhost.
        '--skip-name-resolve',
        ...defaultsFor(spec).map(({ argument }) => argument),
        ...settingArguments(spec),
      ];
      const command = [site.server, NO_DEFAULTS, ...LOOPBACK_ONLY, `--port=${site.port}`, ...options];
      if (restored) {
        const file = site.write('renewal.sql', renewalSql(spec, password));
        return { command: [...command, `--init-file=${file}`] };
      }
      await initialise(site, [...options, NO_NAMED_ZONE], administratorSql(bootPassword) + (await timeZoneSql(site)));
      return { command };
    },
  };
}

export const mysql = nativeOf(
  {
    image: 'mysql',
    title: 'MySQL',
    executables: ['mysqld'],
    folders: ['/usr/libexec', '/usr/local/mysql/bin', '/opt/homebrew/opt/mysql*/bin', '/usr/local/opt/mysql*/bin'],
    version: /^(?!.*-MariaDB).* Ver (\d+\.\d+\.\d+)/,
    packages: (major) => `version ${major} of mysql-server (apt) or mysql (Homebrew)`,
  },
  async (site, options, sql) => {
    const file = site.write('first-boot.sql', sql);
    await site.run([site.server, NO_DEFAULTS, '--initialize-insecure', ...options, `--init-file=${file}`]);
  },
);

export const mariadb = nativeOf(
  {
    image: 'mariadb',
    title: 'MariaDB',
    executables: ['mariadbd', 'mysqld'],
    folders: ['/usr/libexec', '/usr/local/mysql/bin', '/opt/homebrew/opt/mariadb*/bin', '/usr/local/opt/mariadb*/bin'],
    version: / Ver (\d+\.\d+\.\d+)\S*-MariaDB/,
    packages: (major) => `version ${major} of mariadb-server (apt) or mariadb (Homebrew)`,
  },
  async (site, options, sql) => {
    const script = site.tool('mariadb-install-db', 'mysql_install_db');
    if (!script) {
      throw new Failure(`${site.server} has no mariadb-install-db beside it.`, { hint: 'Install the whole server.' });
    }
    // The script splits its arguments at blanks. --force skips its look-up of the machine's name.
    const whole = options.filter((option) => !/\s/.test(option));
    await site.run([
      script,
      NO_DEFAULTS,
      '--force',
      '--skip-test-db',
      '--auth-root-authentication-method=socket',
      ...whole,
    ]);
    // Accounts cannot be changed in a bootstrap until the grant tables have been read.
    await site.run([site.server, NO_DEFAULTS, '--bootstrap', ...options], `FLUSH PRIVILEGES;\n${sql}`);
  },
);
