/** Limits the beacons accepted in a minute, so that one sender cannot crowd out the others. */

const [perSender, inAll] = [60, 12_000];

/** One IPv6 network is one sender, however its address is written. */
function senderOf(address: string): string {
  if (address.includes('.')) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.match(/[^:]+/g) ?? []);
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return [...head, ...zeros, ...tail]
    .slice(0, 4)
    .map((group) => parseInt(group, 16))
    .join();
}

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
    const sender = senderOf(address.slice(0, 45));
    const count = this.senders.get(sender) ?? 0;
    if (count >= perSender || this.total >= inAll) return false;
    this.senders.set(structuredClone(sender), count + 1);
    this.total++;
    return true;
  }
}
