import { createHash, generateKeyPair, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { promisify } from 'node:util';
import forge from 'node-forge';
import { TRUST_STORE_PASSWORD } from '../../engines/tls.ts';
import { type Member, memberFile } from '../record/record.ts';

const { pki, md, asn1 } = forge;
const DAY_MS = 86_400_000;

interface Party {
  subject: { name: string; value: string }[];
  key: forge.pki.rsa.PrivateKey;
}

async function partyNamed(value: string): Promise<Party> {
  const { privateKey } = await promisify(generateKeyPair)('rsa', { modulusLength: 2048 });
  const key = pki.privateKeyFromPem(String(privateKey.export({ type: 'pkcs1', format: 'pem' })));
  return { subject: [{ name: 'commonName', value }], key };
}

function issue({ subject, key }: Party, issuer: Party, extensions: object[]): forge.pki.Certificate {
  const certificate = pki.createCertificate();
  certificate.publicKey = pki.setRsaPublicKey(key.n, key.e);
  certificate.serialNumber = `01${randomBytes(15).toString('hex')}`;
  // The engine's clock may be that of a virtual machine.
  certificate.validity = { notBefore: new Date(Date.now() - DAY_MS), notAfter: new Date(Date.now() + 90 * DAY_MS) };
  certificate.setSubject(subject);
  certificate.setIssuer(issuer.subject);
  certificate.setExtensions([...extensions, { name: 'subjectKeyIdentifier' }]);
  certificate.sign(issuer.key, md.sha256.create());
  return certificate;
}

/** A Java key store, of version 2, with one trusted certificate. */
function trustStore(certificate: forge.pki.Certificate): Buffer {
  const der = Buffer.from(asn1.toDer(pki.certificateToAsn1(certificate)).getBytes(), 'binary');
  const number = (value: number, bytes: number): Buffer =>
    Buffer.from(value.toString(16).padStart(bytes * 2, '0'), 'hex');
  const text = (value: string): Buffer[] => [number(value.length, 2), Buffer.from(value)];
  const header = [0xfeedfeed, 2, 1, 2].map((value) => number(value, 4));
  const body = Buffer.concat([
    ...header,
    ...text('dbrig'),
    number(Date.now(), 8),
    ...text('X.509'),
    number(der.length, 4),
    der,
  ]);
  const password = Buffer.from(TRUST_STORE_PASSWORD, 'utf16le').swap16();
  return Buffer.concat([body, createHash('sha1').update(password).update('Mighty Aphrodite').update(body).digest()]);
}

/** Makes an authority, whose key is forgotten at once, and returns the server's files. It fills in `member.caFile`. */
export async function certify(
  member: Member,
  stateDirectory: string,
  names: string[],
): Promise<Record<string, string>> {
  const [authority, server] = await Promise.all([partyNamed(`dbrig ${member.id}`), partyNamed('localhost')]);
  const root = issue(authority, authority, [
    { name: 'basicConstraints', cA: true, critical: true },
    { name: 'keyUsage', keyCertSign: true, critical: true },
  ]);
  // Some clients compare an address with the names alone.
  const altNames = [...new Set(names)].flatMap((name) => [
    ...(isIP(name) ? [{ type: 7, ip: name }] : []),
    ...(isIP(name) === 6 || name.includes('_') ? [] : [{ type: 2, value: name }]),
  ]);
  const leaf = issue(server, authority, [
    { name: 'extKeyUsage', serverAuth: true },
    { name: 'subjectAltName', altNames },
    { name: 'authorityKeyIdentifier', keyIdentifier: root.generateSubjectKeyIdentifier().getBytes() },
  ]);
  member.caFile = memberFile(stateDirectory, member, 'ca.pem');
  writeFileSync(member.caFile, pki.certificateToPem(root));
  writeFileSync(memberFile(stateDirectory, member, 'ca.jks'), trustStore(root));
  return {
    'ca.crt': pki.certificateToPem(root),
    'server.crt': pki.certificateToPem(leaf),
    'server.key': pki.privateKeyToPem(server.key),
  };
}
