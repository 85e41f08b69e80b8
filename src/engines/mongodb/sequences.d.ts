// The driver's only way to send documents as bytes. Its version is pinned, and the package declares no types for this.
declare module 'mongodb/lib/cmap/commands.js' {
  export class DocumentSequence {
    constructor(field: string);
    push(document: object, bytes: Uint8Array): number;
  }
}
