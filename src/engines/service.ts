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

/** How a Compose service or an entry of a `services:` block describes a server of one engine. */
export interface ServiceRules {
  port: number;
  /** A variable that moves the server to another port. */
  portVariable?: string;
  /** Match the names of the server's executable, and of the other programs of its image. */
  server: RegExp;
  clients: RegExp;
  /** Matches the paths at which services mount the server's data. */
  data: RegExp;
  /** For an image without init scripts: matches the command line of a second service that runs some, and ends. */
  seeding?: RegExp;
  /** Why a service with this command line and these mounted paths must run as it is. */
  obstacle?(line: string, paths: string[]): string | undefined;
  account(stated: Stated): Account;
}

export const REPLICATES = 'its command sets up replication or accounts of its own';

export const defined = (values: Record<string, string | undefined>): Record<string, string> =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value)) as Record<string, string>;

/** Takes an option, with its value if it has one, out of a command. */
export function take(command: string[], name: string, valued = true): string | undefined {
  const at = command.findIndex((word) => word === name || word.startsWith(`${name}=`) || word.startsWith(`${name} `));
  if (at === -1) return undefined;
  const [word = '', value] = command.splice(at, valued && command[at] === name ? 2 : 1);
  return value ?? word.slice(name.length + 1);
}
