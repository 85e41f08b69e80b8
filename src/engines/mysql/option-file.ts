const SERVER_GROUP = /^(mysqld|mariadbd?)(-[\d.]+)?$|^(server|client-server|galera)$/i;

/** The names of the options that a my.cnf gives the server. `skip-x` and the like count as `x` too. */
export function optionsIn(text: string): string[] {
  let forServer = false;
  return text.split('\n').flatMap((line) => {
    const group = /^\s*\[(.*?)\]/.exec(line)?.[1];
    if (group !== undefined) forServer = SERVER_GROUP.test(group.trim());
    const name = /^\s*(?:loose[-_])?(\w[\w.-]*)/.exec(line)?.[1]?.replaceAll('_', '-').toLowerCase();
    return forServer && name ? [...new Set([name, name.replace(/^(skip|enable|disable)-/, '')])] : [];
  });
}
