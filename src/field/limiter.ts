/** How many beacons are taken in a minute. One sender cannot use up the room of all. */

const [perSender, inAll] = [60, 12_000];

export class Limiter {
  private minute = 0;
  private total = 0;
  /** It is emptied each minute, and has at most one entry for each beacon that was taken. */
  private readonly senders = new Map<string, number>();

  takes(address: string): boolean {
    const minute = Math.floor(Date.now() / 60_000);
    if (minute !== this.minute) {
      [this.minute, this.total] = [minute, 0];
      this.senders.clear();
    }
    // One IPv6 network is one sender.
    const sender = address.includes('.')
      ? address.slice(0, 45)
      : address.split(':', 4).join().slice(0, 20);
    const count = this.senders.get(sender) ?? 0;
    if (count >= perSender || this.total >= inAll) return false;
    this.senders.set(structuredClone(sender), count + 1);
    this.total++;
    return true;
  }
}
