/** Where the runtime puts the certificates and the key, readable by all. */
export const TLS_SOURCE = '/etc/dbrig-tls';
/** Where the server reads them. No capture holds this folder. */
export const TLS_FOLDER = '/tmp/.dbrig-tls';

/** Shell commands that give the server's account its own copy: PostgreSQL refuses a key that others can read. */
export function takeKey(user: string): string {
  return `mkdir -p ${TLS_FOLDER} && cp ${TLS_SOURCE}/* ${TLS_FOLDER} && chmod 600 ${TLS_FOLDER}/*
[ "$(id -u)" != 0 ] || chown -R ${user} ${TLS_FOLDER}\n`;
}

/** Connector/J reads only Java's own stores. This one lies beside the authority's file, and holds no secret. */
export const trustStoreOf = (caFile: string): string => caFile.replace(/pem$/, 'jks');
export const TRUST_STORE_PASSWORD = 'changeit';
