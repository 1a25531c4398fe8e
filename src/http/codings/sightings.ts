/** Something is kept from its second coming, so that what is seen once pushes nothing out. */
export class Sightings {
  private readonly checksums = new Uint32Array(16_384);

  isFirst(checksum: number): boolean {
    const slot = checksum % this.checksums.length;
    const first = this.checksums[slot] !== checksum;
    this.checksums[slot] = checksum;
    return first;
  }
}
