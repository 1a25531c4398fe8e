/** Lets a cache keep a thing only when it is seen again, so that one-off things evict nothing. */
export class Sightings {
  private readonly checksums: Uint32Array;

  /** A thing is forgotten after about as many others as there are slots. */
  constructor(slots = 16_384) {
    this.checksums = new Uint32Array(slots);
  }

  isFirst(checksum: number): boolean {
    const slot = checksum % this.checksums.length;
    const first = this.checksums[slot] !== checksum;
    this.checksums[slot] = checksum;
    return first;
  }
}
