/** Lets a cache keep a thing only when it is seen again, so that one-off things evict nothing. */
export class Sightings {
  private readonly checksums = new Uint32Array(16_384);

  isFirst(checksum: number): boolean {
    const slot = checksum % this.checksums.length;
    const first = this.checksums[slot] !== checksum;
    this.checksums[slot] = checksum;
    return first;
  }
}
