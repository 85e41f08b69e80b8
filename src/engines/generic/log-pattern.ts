/** Text stands for itself, unless it is a regular expression between slashes. */
export function logPattern(text: string): RegExp {
  const [, source, flags = ''] = /^\/(.+)\/(i?)$/s.exec(text) ?? [];
  return new RegExp(source ?? text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'), `gm${flags}`);
}
